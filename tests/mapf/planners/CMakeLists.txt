bnb_test(planners bnb::mapf)
target_include_directories(test-planners PRIVATE ${PROJECT_SOURCE_DIR}/mapf/src)
