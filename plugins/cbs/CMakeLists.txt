file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
bnb_library(cbs ${sources})
target_link_libraries(bnb_cbs PUBLIC bnb::bnb bnb::mapf bnb::text)
