bnb_test(text bnb::text)
