# Has Coq check the proof, extracts the checker, and builds bnb-verify from it. This folder needs nothing else of the
# project, so it also builds alone: cmake -S mapf/proof -B FOLDER
cmake_minimum_required(VERSION 3.22)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(bnb-verify NONE)
endif()
find_program(COQC coqc REQUIRED)
find_program(OCAMLOPT ocamlopt REQUIRED)

# Each file needs only those before it.
file(STRINGS _CoqProject files REGEX "\\.v$")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS _CoqProject)
foreach(file IN LISTS files)
  configure_file(${file} ${file} COPYONLY)
  set(outputs ${file}o)
  if(file STREQUAL Extract.v)
    list(APPEND outputs extracted.ml extracted.mli)
  endif()
  add_custom_command(OUTPUT ${outputs} COMMAND ${COQC} -Q . Mapf ${file}
                     DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/${file} ${before} COMMENT "Checking ${file}")
  set(before ${CMAKE_CURRENT_BINARY_DIR}/${file}o)
endforeach()

set(sources text.ml movingai.ml certificate_file.ml hints.ml verdict.ml main.ml)
foreach(file checked.ml ${sources})
  configure_file(program/${file} ${file} COPYONLY)
  list(APPEND copies ${CMAKE_CURRENT_BINARY_DIR}/${file})
endforeach()
# All warnings but those against idioms: wildcard patterns, constructors that their type decides, and no interface file.
set(warnings -strict-sequence -w +a-4-40-41-42-70 $<$<BOOL:${BNB_WERROR}>:-warn-error$<SEMICOLON>+a>)
set(program ${PROJECT_BINARY_DIR}/bin/bnb-verify)
add_custom_command(OUTPUT ${program}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/bin
  COMMAND ${OCAMLOPT} -inline 100 -w -a -c checked.ml extracted.mli extracted.ml
  COMMAND ${OCAMLOPT} -inline 100 "${warnings}" checked.ml extracted.cmx ${sources} -o ${program}
  DEPENDS ${copies} ${CMAKE_CURRENT_BINARY_DIR}/extracted.ml COMMAND_EXPAND_LISTS VERBATIM COMMENT "Building bnb-verify")
add_custom_target(bnb-verify-program ALL DEPENDS ${program})
if(BNB_INSTALL OR PROJECT_NAME STREQUAL bnb-verify)
  install(PROGRAMS ${program} TYPE BIN)
endif()
