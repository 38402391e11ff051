bnb_test(check bnb::bnb)

add_executable(test-check-traces traces.cpp)
target_link_libraries(test-check-traces PRIVATE bnb::bnb)
target_compile_options(test-check-traces PRIVATE ${BNB_TEST_OPTIMIZATION})

# These two need Coq and OCaml. `ctest -LE coq` leaves them out.
set(proof ${PROJECT_SOURCE_DIR}/bnb/proof)
add_test(NAME check-proof COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/proof ${proof})
add_test(NAME check-agreement COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/agreement ${proof} $<TARGET_FILE:test-check-traces>)
set_tests_properties(check-proof check-agreement PROPERTIES LABELS coq)
