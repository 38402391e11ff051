find_package(nlohmann_json REQUIRED)
bnb_test(cbs-app nlohmann_json::nlohmann_json)
add_dependencies(test-cbs-app bnb-cbs)
target_compile_definitions(test-cbs-app PRIVATE PROGRAM="$<TARGET_FILE:bnb-cbs>")
