bnb_test(knapsack bnb::knapsack bnb::testing)
