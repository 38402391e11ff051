find_package(nlohmann_json REQUIRED)
bnb_test(cbs-app nlohmann_json::nlohmann_json)
add_dependencies(test-cbs-app bnb-cbs)
target_compile_definitions(test-cbs-app PRIVATE PROGRAM="$<TARGET_FILE:bnb-cbs>")
if(BNB_VERIFY)
  add_test(NAME cbs-extracted-checker COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/extracted-checker ${PROJECT_BINARY_DIR}/bin
                                              ${PROJECT_SOURCE_DIR}/docs/examples)
  set_tests_properties(cbs-extracted-checker PROPERTIES LABELS coq)
endif()
