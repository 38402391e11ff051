find_package(TBB REQUIRED)
add_test(NAME mistakes COMMAND_EXPAND_LISTS
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/first-errors ${CMAKE_CXX_COMPILER} -I${PROJECT_SOURCE_DIR}/bnb/include
                 "-I$<JOIN:$<TARGET_PROPERTY:TBB::tbb,INTERFACE_INCLUDE_DIRECTORIES>,;-I>")
# It runs none of this build's code, so a sanitizer build may skip it.
set_tests_properties(mistakes PROPERTIES LABELS packaging)
