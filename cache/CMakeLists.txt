pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3>=3.31)
pkg_check_modules(BLAKE2 REQUIRED IMPORTED_TARGET GLOBAL libb2)
heapcheck_component(cache USES support solver PkgConfig::SQLITE PkgConfig::BLAKE2)

list(TRANSFORM components REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS ${patterns})
set(version_file ${CMAKE_CURRENT_BINARY_DIR}/engine_version.c)
set(version_script ${PROJECT_SOURCE_DIR}/cmake/EngineVersion.cmake)
add_custom_command(OUTPUT ${version_file}
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFOLDERS=${components}"
                           -DOUTPUT=${version_file} -P ${version_script}
                   DEPENDS ${engine_sources} ${version_script} VERBATIM)
target_sources(cache PRIVATE ${version_file})
