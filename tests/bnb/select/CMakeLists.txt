bnb_test(select bnb::testing)
