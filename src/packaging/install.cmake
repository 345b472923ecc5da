# What `cmake --install` gives: both libraries, the header, rareprob.pc and a CMake package.

include(CMakePackageConfigHelpers)

install(TARGETS rareprob rareprob_static EXPORT rareprob)
install(FILES include/rareprob.h TYPE INCLUDE)

set(package_directory "${CMAKE_INSTALL_LIBDIR}/cmake/rareprob")
install(EXPORT rareprob NAMESPACE rareprob:: FILE rareprob-targets.cmake DESTINATION "${package_directory}")
write_basic_package_version_file(rareprob-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES src/packaging/rareprob-config.cmake "${PROJECT_BINARY_DIR}/rareprob-config-version.cmake"
  DESTINATION "${package_directory}")

# rareprob.pc finds the prefix from its own place, so it holds for `--install --prefix` and after a move.
if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
else()
  file(RELATIVE_PATH up "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/")
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
endif()
cmake_path(APPEND pc_libdir "\${prefix}" "${CMAKE_INSTALL_LIBDIR}")
cmake_path(APPEND pc_includedir "\${prefix}" "${CMAKE_INSTALL_INCLUDEDIR}")
list(JOIN rareprob_static_link_flags " " pc_private_libs)
configure_file(rareprob.pc.in rareprob.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/rareprob.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
