bnb_test(formats bnb::mapf)
