# libFuzzer targets for the readers of users' text: NAME_fuzz.c becomes the program NAME_fuzz.
if(NOT HEAPCHECK_FUZZ)
  return()
endif()

file(GLOB targets CONFIGURE_DEPENDS *_fuzz.c)
foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  foreach(library solver frontend report)
    if(TARGET ${library})
      target_link_libraries(${name} PRIVATE ${library})
    endif()
  endforeach()
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()

target_sources(contract_fuzz PRIVATE ../contract/world.c)
target_link_libraries(contract_fuzz PRIVATE contract)
