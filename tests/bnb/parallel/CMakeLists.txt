if(TARGET bnb::knapsack)
  bnb_test(parallel bnb::testing bnb::knapsack)
endif()

add_executable(planted-race EXCLUDE_FROM_ALL planted_race.cpp)
target_link_libraries(planted-race PRIVATE bnb::bnb)
