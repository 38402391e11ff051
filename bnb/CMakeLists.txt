find_package(TBB REQUIRED)

bnb_library(bnb)
target_link_libraries(bnb_bnb INTERFACE TBB::tbb)
