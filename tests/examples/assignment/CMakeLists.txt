bnb_test(assignment bnb::cbs bnb::testing)
target_include_directories(test-assignment PRIVATE ${examples} ${PROJECT_SOURCE_DIR}/mapf/src)

add_executable(choose-the-goals ${examples}/assignment.cpp)
target_link_libraries(choose-the-goals PRIVATE bnb::cbs)
target_compile_options(choose-the-goals PRIVATE -O0)
add_test(NAME choose-the-goals COMMAND choose-the-goals)
set_tests_properties(choose-the-goals PROPERTIES PASS_REGULAR_EXPRESSION "^optimal 16\n")
