set(examples ${PROJECT_SOURCE_DIR}/docs/examples)

bnb_test(examples bnb::testing)
target_include_directories(test-examples PRIVATE ${examples})

add_executable(two-machines ${examples}/machines.cpp)
target_link_libraries(two-machines PRIVATE bnb::bnb)
target_compile_options(two-machines PRIVATE -O0)
add_test(NAME machines COMMAND two-machines)
set_tests_properties(machines PROPERTIES PASS_REGULAR_EXPRESSION "^optimal 6\n$")

add_executable(colour-a-wheel ${examples}/colouring.cpp)
target_link_libraries(colour-a-wheel PRIVATE bnb::bnb)
target_compile_options(colour-a-wheel PRIVATE -O0)
add_test(NAME colouring COMMAND colour-a-wheel)
set_tests_properties(colouring PROPERTIES PASS_REGULAR_EXPRESSION "^feasible 6 >= .*\noptimal 4 >= 4\n$")

add_subdirectory(${examples}/salesman salesman)
target_compile_options(salesman-test PRIVATE ${BNB_TEST_OPTIMIZATION})
add_test(NAME salesman COMMAND salesman-test)

if(TARGET bnb::app)
  add_executable(weigh-parcels ${examples}/table.cpp)
  target_link_libraries(weigh-parcels PRIVATE bnb::text)
  add_test(NAME table COMMAND weigh-parcels ${examples}/parcels.csv)
  set_tests_properties(table PROPERTIES PASS_REGULAR_EXPRESSION "^7\n$")

  add_executable(salesman-selectors ${examples}/selectors/main.cpp)
  target_link_libraries(salesman-selectors PRIVATE bnb::app)
  target_compile_options(salesman-selectors PRIVATE -O0)
  # The packaging test builds the plain program, from outside the checkout.
  set_target_properties(salesman PROPERTIES EXCLUDE_FROM_ALL ON)
  add_test(NAME own-selectors COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/own-selectors $<TARGET_FILE:salesman-selectors>
           ${examples}/salesman/cities.txt)
endif()

add_test(NAME listings COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/listings.cmake)

if(TARGET bnb-cbs)
  add_test(NAME commands COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/commands ${PROJECT_SOURCE_DIR} $<TARGET_FILE_DIR:bnb-cbs>)
  add_executable(plan-a-warehouse ${examples}/library.cpp)
  target_link_libraries(plan-a-warehouse PRIVATE bnb::cbs)
  target_compile_options(plan-a-warehouse PRIVATE -O0)
  add_test(NAME library COMMAND plan-a-warehouse)
  set_tests_properties(library PROPERTIES PASS_REGULAR_EXPRESSION "^optimal 11\noptimal 11\nverified 11\noptimal 11\n$")
  add_subdirectory(assignment)
endif()
