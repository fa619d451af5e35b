# How every component is compiled. Each is one static library that names the libraries it may
# use, so a call against the layering fails to link in that folder's unit tests.

# Assertions guard verdicts, so optimised builds keep them.
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")

# The frontend and what it uses also go into a module that is loaded on demand.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)

add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2
                    -Wundef -Wvla -Wwrite-strings)
add_compile_definitions(_GNU_SOURCE HEAPCHECK_VERSION="${PROJECT_VERSION}")
if(HEAPCHECK_WERROR)
  add_compile_options(-Werror)
endif()
if(HEAPCHECK_SANITIZE)
  add_compile_definitions(HEAPCHECK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1 -g)
  add_link_options(-fsanitize=address,undefined)
endif()
if(HEAPCHECK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()

# heapcheck_component(NAME [USES library...]): the library NAME, from the C files below this folder.
# Files called *_main.c are programs and stay out of it, as do folders with a CMakeLists.txt.
function(heapcheck_component name)
  cmake_parse_arguments(ARG "" "" "USES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "_main\\.c$")
  file(GLOB inner_lists */CMakeLists.txt)
  foreach(inner_list ${inner_lists})
    get_filename_component(inner ${inner_list} DIRECTORY)
    file(GLOB_RECURSE inner_sources ${inner}/*.c)
    list(REMOVE_ITEM sources ${inner_sources})
  endforeach()
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARG_USES})
endfunction()
