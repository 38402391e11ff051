bnb_test(certificate bnb::mapf)

if(BNB_VERIFY)
  add_executable(test-certificate-cases cases.cpp)
  target_link_libraries(test-certificate-cases PRIVATE bnb::cbs)
  target_include_directories(test-certificate-cases PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/mapf/src)
  target_compile_options(test-certificate-cases PRIVATE ${BNB_TEST_OPTIMIZATION})

  set(built ${PROJECT_BINARY_DIR}/mapf/proof)
  add_test(NAME certificate-proof COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/proof ${PROJECT_SOURCE_DIR}/mapf/proof ${built})
  add_test(NAME certificate-agreement
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/agreement ${built} $<TARGET_FILE:test-certificate-cases>)
  set_tests_properties(certificate-proof certificate-agreement PROPERTIES LABELS coq)
endif()
