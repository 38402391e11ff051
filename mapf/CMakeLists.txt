find_package(Boost 1.74 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
bnb_library(mapf ${sources})
target_link_libraries(bnb_mapf PUBLIC Boost::headers)
target_link_libraries(bnb_mapf PRIVATE EXPAT::EXPAT nlohmann_json::nlohmann_json)
