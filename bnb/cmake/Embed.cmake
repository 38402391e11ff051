# bnb_embed(TARGET FILE...) turns each text file into a string literal that the target's sources can include:
#
#   constexpr std::string_view script =
#   #include "plan.js.inc"
#       ;
#
# A change to a file is picked up by the next build. Compilers take literals of up to 65,535 bytes.
function(bnb_embed target)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}.embedded)
  foreach(file IN LISTS ARGN)
    get_filename_component(path "${file}" ABSOLUTE)
    get_filename_component(name "${file}" NAME)
    file(READ "${path}" text)
    file(CONFIGURE OUTPUT "${folder}/${name}.inc" CONTENT "R\"bnb_embedded(@text@)bnb_embedded\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  endforeach()
  target_include_directories(${target} PRIVATE "${folder}")
endfunction()
