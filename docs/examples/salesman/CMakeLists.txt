cmake_minimum_required(VERSION 3.22)
project(salesman LANGUAGES CXX)

if(BNB_URL)
  include(FetchContent)
  FetchContent_Declare(bnb GIT_REPOSITORY ${BNB_URL} GIT_TAG main)
  FetchContent_MakeAvailable(bnb)
elseif(NOT TARGET bnb::bnb)
  find_package(bnb REQUIRED COMPONENTS app testing)
endif()

add_executable(salesman-test test.cpp)
target_link_libraries(salesman-test PRIVATE bnb::testing)

if(TARGET bnb::app) # FetchContent brings it only with -DBNB_PROGRAMS=ON, as it needs Boost.
  add_executable(salesman main.cpp)
  target_link_libraries(salesman PRIVATE bnb::app)
  target_precompile_headers(salesman PRIVATE <bnb/app/program.hpp> <nlohmann/json.hpp>) # for quicker rebuilds
endif()
