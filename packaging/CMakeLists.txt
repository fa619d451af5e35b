# What is installed besides the programs and the library, and the Debian package of it all.

foreach(program heapcheck heapcheck-solve)
  configure_file(man/${program}.1.in ${program}.1 @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${program}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  # bash and fish load a completion by the name of its command.
  install(FILES completion/heapcheck.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES completion/${program}.fish
          DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endforeach()

# Debian's zsh searches site-functions only below /usr/local, and vendor-completions below /usr.
install(CODE "
  set(folder site-functions)
  if(CMAKE_INSTALL_PREFIX STREQUAL /usr AND EXISTS /etc/debian_version)
    set(folder vendor-completions)
  endif()
  file(INSTALL \"${CMAKE_CURRENT_SOURCE_DIR}/completion/heapcheck.zsh\" RENAME _heapcheck
       DESTINATION \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DATADIR}/zsh/\${folder}\")")

install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_DATADIR}/cmake/heapcheck)
configure_package_config_file(heapcheck-config.cmake.in heapcheck-config.cmake
  INSTALL_DESTINATION ${config_folder} PATH_VARS CMAKE_INSTALL_BINDIR
  NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(heapcheck-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/heapcheck-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/heapcheck-config-version.cmake
              ${PROJECT_SOURCE_DIR}/integrations/cmake/Heapcheck.cmake
        DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "heapcheck" CACHE STRING "The maintainer that the package names")
set(CPACK_PACKAGE_DESCRIPTION
    "heapcheck reads ordinary C with short contracts in comments. It proves each
contract for heaps of every size, or shows a small heap on which the code fails.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# No linker knows that heapcheck runs clang, or that users' code needs the C library's headers.
get_directory_property(llvm DIRECTORY ${PROJECT_SOURCE_DIR}/frontend DEFINITION LLVM_MAJOR)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang-${llvm}, libc6-dev")
include(CPack)
