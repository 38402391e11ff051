bnb_test(cbs bnb::cbs bnb::testing)
target_include_directories(test-cbs PRIVATE ${PROJECT_SOURCE_DIR}/mapf/src ${PROJECT_SOURCE_DIR}/plugins/cbs/src)
