find_package(TBB REQUIRED)

bnb_library(bnb)
target_link_libraries(bnb_bnb INTERFACE TBB::tbb)

if(BNB_PROGRAMS)
  file(GLOB text_sources CONFIGURE_DEPENDS src/text/*.cpp)
  bnb_library(text ${text_sources})
endif()
