bnb_python_package(mapf bnb/mapf cbs binding.cpp closures.cpp module.cpp plans.cpp)
target_link_libraries(bnb_python_cbs PRIVATE bnb::cbs_app)
target_include_directories(bnb_python_cbs PRIVATE ../app)
