cmake_minimum_required(VERSION 3.22)
project(bnb VERSION 0.0.0 DESCRIPTION "Branch and bound with free node selection" LANGUAGES CXX)

option(BNB_PROGRAMS "Build bnb::app, bnb::mapf and the plugins (needs Boost)" ${PROJECT_IS_TOP_LEVEL})
option(BNB_TESTS "Build the tests, examples and benchmarks (needs doctest)" OFF)
option(BNB_WERROR "Treat warnings in this project's own code as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_CXX_EXTENSIONS OFF)
  # Directory options are not usage requirements, so users inherit none of them.
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare $<$<BOOL:${BNB_WERROR}>:-Werror>)
  # GCC 12 sees overlapping copies in std::string concatenation where there are none (its bug 105329).
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(GNUInstallDirs)
include(bnb/cmake/Library.cmake)
include(bnb/cmake/Embed.cmake)

add_subdirectory(bnb)
if(BNB_PROGRAMS)
  add_subdirectory(mapf)
  add_subdirectory(plugins/cbs)
  add_subdirectory(plugins/knapsack)
endif()
if(BNB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
