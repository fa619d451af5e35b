# Finds one LLVM installation with its libclang and its clang, which must all match: we read with
# the libraries the bitcode that the program writes.
#
# It is the newest that we support, or the one of -DHEAPCHECK_LLVM=16 or -DHEAPCHECK_LLVM=PREFIX.
# Sets CLANG, CLANG_RESOURCES, LIBCLANG, LIBLLVM, LLVM_INCLUDE_DIR and LLVM_MAJOR.

set(HEAPCHECK_LLVM "" CACHE STRING "The LLVM to use: a version from 16 to 19, or a prefix")

function(heapcheck_try_llvm prefix)
  if(NOT EXISTS ${prefix}/bin/clang OR NOT EXISTS ${prefix}/include/clang-c/Index.h
     OR NOT EXISTS ${prefix}/include/llvm-c/Core.h)
    return()
  endif()
  execute_process(COMMAND ${prefix}/bin/clang -dumpversion OUTPUT_VARIABLE version)
  execute_process(COMMAND ${prefix}/bin/clang -print-resource-dir OUTPUT_VARIABLE resources
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  string(REGEX MATCH "^1[6-9]" major "${version}")
  file(GLOB libclang ${prefix}/lib/libclang.so ${prefix}/lib64/libclang.so)
  file(GLOB libllvm ${prefix}/lib/libLLVM.so ${prefix}/lib64/libLLVM.so)
  if(major AND libclang AND libllvm)
    list(GET libclang 0 libclang)
    list(GET libllvm 0 libllvm)
    # The links belong to development packages, which a machine that only runs heapcheck lacks.
    file(REAL_PATH ${libclang} libclang)
    file(REAL_PATH ${libllvm} libllvm)
    set(CLANG ${prefix}/bin/clang PARENT_SCOPE)
    set(CLANG_RESOURCES ${resources} PARENT_SCOPE)
    set(LIBCLANG ${libclang} PARENT_SCOPE)
    set(LIBLLVM ${libllvm} PARENT_SCOPE)
    set(LLVM_INCLUDE_DIR ${prefix}/include PARENT_SCOPE)
    set(LLVM_MAJOR ${major} PARENT_SCOPE)
  endif()
endfunction()

if(IS_ABSOLUTE "${HEAPCHECK_LLVM}")
  set(prefixes ${HEAPCHECK_LLVM})
elseif(HEAPCHECK_LLVM)
  set(prefixes /usr/lib/llvm-${HEAPCHECK_LLVM} /usr/lib64/llvm${HEAPCHECK_LLVM})
else()
  set(prefixes "")
  foreach(major 19 18 17 16)
    list(APPEND prefixes /usr/lib/llvm-${major} /usr/lib64/llvm${major} /usr/lib/llvm${major})
  endforeach()
  list(APPEND prefixes /usr/local /usr)
endif()

foreach(prefix ${prefixes})
  if(NOT LLVM_MAJOR)
    heapcheck_try_llvm(${prefix})
  endif()
endforeach()
if(NOT LLVM_MAJOR)
  message(FATAL_ERROR "No LLVM 16 to 19 with clang and libclang was found. On Debian, install "
                      "clang-19, libclang-19-dev and llvm-19-dev; or give -DHEAPCHECK_LLVM=PREFIX.")
endif()
message(STATUS "Using LLVM ${LLVM_MAJOR}: ${CLANG}")
