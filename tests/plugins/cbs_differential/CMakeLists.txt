# A program of its own, as it replaces operator new.
bnb_test(cbs-differential bnb::cbs bnb::checkpoint bnb::testing failing_allocator)
target_include_directories(test-cbs-differential PRIVATE ${PROJECT_SOURCE_DIR}/mapf/src
                                                         ${PROJECT_SOURCE_DIR}/plugins/cbs/src)
if(BNB_FUZZ)
  # Fewer instances, with an infeasible one among them.
  set_tests_properties(cbs-differential PROPERTIES ENVIRONMENT "BNB_SEED=75;BNB_INSTANCES=25")
endif()
