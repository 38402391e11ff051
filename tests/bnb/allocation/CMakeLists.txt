# A program of its own, as it replaces operator new.
bnb_test(allocation bnb::testing bnb::checkpoint failing_allocator)
