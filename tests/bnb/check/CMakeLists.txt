bnb_test(check bnb::bnb)
