bnb_test(kernel bnb::bnb)
