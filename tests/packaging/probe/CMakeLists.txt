# Asks the installed package for COMPONENTS, and fails unless it defines the EXPECTED targets.
cmake_minimum_required(VERSION 3.22)
project(probe LANGUAGES CXX)

find_package(bnb REQUIRED ${COMPONENTS})
add_executable(probe probe.cpp)
foreach(component IN LISTS EXPECTED)
  if(NOT TARGET bnb::${component})
    message(FATAL_ERROR "bnb::${component} is not defined")
  endif()
  target_link_libraries(probe PRIVATE bnb::${component})
endforeach()
