if(TARGET bnb::knapsack)
  bnb_test(parallel bnb::testing bnb::knapsack)
endif()
