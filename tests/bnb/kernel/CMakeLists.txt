bnb_test(kernel bnb::testing)
