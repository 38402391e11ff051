bnb_test(cbs-files bnb::cbs)
