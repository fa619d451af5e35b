include(${PROJECT_SOURCE_DIR}/cmake/Llvm.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

heapcheck_component(frontend USES contract program PkgConfig::JANSSON ${LIBCLANG} ${LIBLLVM}
                                  ${CMAKE_DL_LIBS})
heapcheck_embed(frontend heapcheck_library_models model/library.models)
heapcheck_embed(frontend heapcheck_library_prototypes model/library.prototypes)
target_include_directories(frontend SYSTEM PRIVATE ${LLVM_INCLUDE_DIR})
target_compile_definitions(frontend
                           PUBLIC HEAPCHECK_CLANG="${CLANG}" HEAPCHECK_LIBCLANG="${LIBCLANG}"
                           PRIVATE HEAPCHECK_CLANG_RESOURCES="${CLANG_RESOURCES}"
                                   HEAPCHECK_LLVM_VERSION=${LLVM_MAJOR})
