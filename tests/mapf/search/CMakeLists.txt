bnb_test(search bnb::mapf)
target_include_directories(test-search PRIVATE ${PROJECT_SOURCE_DIR}/mapf/src)
