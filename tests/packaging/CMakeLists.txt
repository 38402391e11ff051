if(BNB_INSTALL AND TARGET bnb-cbs)
  foreach(way installed fetched deb)
    add_test(NAME packaging-${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume ${way} ${PROJECT_SOURCE_DIR}
             ${PROJECT_BINARY_DIR})
    set_tests_properties(packaging-${way} PROPERTIES LABELS packaging SKIP_RETURN_CODE 77
                         ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
  endforeach()
endif()
