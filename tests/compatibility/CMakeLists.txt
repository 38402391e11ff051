find_package(nlohmann_json REQUIRED)
bnb_test(compatibility nlohmann_json::nlohmann_json)
add_dependencies(test-compatibility bnb-cbs)
target_compile_definitions(test-compatibility PRIVATE PROGRAM="$<TARGET_FILE:bnb-cbs>"
                                                      STORED="${CMAKE_CURRENT_SOURCE_DIR}/format-1")
