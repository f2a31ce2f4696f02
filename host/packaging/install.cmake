# The install rules, and the Debian package that cpack makes from them.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/packaging)

# The installed static library names what it needs plainly, so that finding the package searches for nothing else.
set(static_needs ${LLP_DEPS_LDFLAGS} pthread m)
list(TRANSFORM static_needs PREPEND -l REGEX "^[^-/]")
target_link_libraries(llp_static INTERFACE "$<INSTALL_INTERFACE:${static_needs}>")

set_target_properties(llp_shared PROPERTIES EXPORT_NAME llp)
install(TARGETS llp_shared llp_static EXPORT llp_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/llp.h TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/llp)
install(EXPORT llp_targets NAMESPACE llp:: FILE llp-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(${generated}/llp-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES host/packaging/llp-config.cmake ${generated}/llp-config-version.cmake DESTINATION ${package_dir})

# Relative to the .pc file, which then stays right under any prefix.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(pc_private ${static_needs} ${LLP_CUDA_LIBRARIES})
list(TRANSFORM pc_private PREPEND -l REGEX "^[^-/]")
list(JOIN pc_private " " pc_private)
configure_file(host/packaging/llp.pc.in ${generated}/llp.pc @ONLY)
install(FILES ${generated}/llp.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)

foreach(program llp llp-mpi)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()

# The manual page and the completions come from the program's own tables, so they cannot go stale.
if(TARGET llp AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  add_executable(llp_describe host/packaging/describe.c host/packaging/manual.c host/packaging/completion.c)
  target_link_libraries(llp_describe PRIVATE llp_commands)
  set_target_properties(llp_describe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${generated})
  llp_strict(llp_describe)
  add_custom_command(OUTPUT ${generated}/llp.1 ${generated}/llp.bash ${generated}/_llp
                     COMMAND llp_describe DEPENDS llp_describe WORKING_DIRECTORY ${generated} VERBATIM)
  add_custom_target(llp_manual ALL DEPENDS ${generated}/llp.1)
  install(FILES ${generated}/llp.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}/llp.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME llp)
  # Debian's zsh looks only in vendor-completions under /usr, and every zsh in site-functions under /usr/local.
  install(FILES ${generated}/_llp DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
  install(FILES ${generated}/_llp DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The llp project" CACHE STRING "The package's Maintainer field")
  set(CPACK_PACKAGE_DESCRIPTION "Renumbers a graph so that it compresses well, and stores it in the format that
Java WebGraph and webgraph-rs read. Holds the llp program and the C library.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libarchive-dev, libcairo2-dev, libhwloc-dev, libjansson-dev, libxxhash-dev, zlib1g-dev")
  if(TARGET llp-mpi)
    string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", openmpi-bin")
  endif()
  include(CPack)
endif()
