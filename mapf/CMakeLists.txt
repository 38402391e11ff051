find_package(Boost 1.74 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
bnb_library(mapf ${sources})
target_link_libraries(bnb_mapf PUBLIC Boost::headers)
