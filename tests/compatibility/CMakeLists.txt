# What was released must go on working: the files of each format, and programs written against each release.
find_package(nlohmann_json REQUIRED)
set(BNB_TEST_OPTIMIZATION -O0)
bnb_test(compatibility bnb::app bnb::checkpoint bnb::testing bnb::cbs bnb::knapsack)
add_dependencies(test-compatibility bnb-cbs bnb-knapsack)
target_compile_definitions(test-compatibility PRIVATE PROGRAM="$<TARGET_FILE:bnb-cbs>"
                           KNAPSACK="$<TARGET_FILE:bnb-knapsack>" STORED="${CMAKE_CURRENT_SOURCE_DIR}/format-1"
                           STORED_0_2="${CMAKE_CURRENT_SOURCE_DIR}/release-0.2"
                           READ_BY_0_2="${CMAKE_CURRENT_SOURCE_DIR}/release-0.2-readings")

if(BNB_PYTHON)
  add_test(NAME python-compatibility COMMAND ${BNB_PYTHON_EXECUTABLE} -m pytest -q -p no:cacheprovider
                                             ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python-compatibility PROPERTIES LABELS python ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;OPENBLAS_NUM_THREADS=1")
endif()
