find_package(TBB REQUIRED)

bnb_library(bnb)
target_link_libraries(bnb_bnb INTERFACE TBB::tbb)

bnb_library(testing)
target_link_libraries(bnb_testing INTERFACE bnb::bnb)

if(BNB_PROGRAMS)
  file(GLOB text_sources CONFIGURE_DEPENDS src/text/*.cpp)
  bnb_library(text ${text_sources})
endif()
