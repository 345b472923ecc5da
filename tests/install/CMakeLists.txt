# The library as others get it: installed, packaged, and built from its sources.

set(environment
  "SOURCE_DIR=${PROJECT_SOURCE_DIR}" "BUILD_DIR=${PROJECT_BINARY_DIR}" "LIBDIR=${CMAKE_INSTALL_LIBDIR}"
  "CMAKE=${CMAKE_COMMAND}" "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}")

set(names header layers missing_dependencies subproject)
# With an absolute directory, an installation would not stay inside the test's scratch prefix.
if(NOT IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}" AND NOT IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}")
  list(APPEND names docs exports find_package pkg_config)
endif()
foreach(name IN LISTS names)
  rareprob_add_test(install ${name} bash "${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh")
  set_tests_properties(install.${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

# Never built here: this gives the linters their compiler flags.
add_library(installed_host OBJECT EXCLUDE_FROM_ALL host/host.c host/names.c)
target_link_libraries(installed_host PRIVATE rareprob)
