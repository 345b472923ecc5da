# The Fortran module and the entry points for Fortran 77, as one library. It is static, and so adds nothing to what
# a program must find when it starts.

configure_file(src/version.f90.in version.f90 @ONLY)
file(GLOB sources CONFIGURE_DEPENDS src/*.f90)
list(APPEND sources "${CMAKE_CURRENT_BINARY_DIR}/version.f90")

set(built_modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
set(module_directory "${CMAKE_INSTALL_LIBDIR}/rareprob/fortran")
# Not the include folder itself: pkg-config drops -I/usr/include, which gfortran does not search.
set(include_directory "${CMAKE_INSTALL_INCLUDEDIR}/rareprob")
set(source_directory "${CMAKE_INSTALL_DATADIR}/rareprob/fortran")

add_library(rareprob_fortran STATIC src/rareprob_fortran.f90 f77/entry_points.c)
add_library(rareprob::fortran ALIAS rareprob_fortran)
set_source_files_properties(src/rareprob_fortran.f90 PROPERTIES OBJECT_DEPENDS "${sources}" Fortran_PREPROCESS OFF)
set_target_properties(rareprob_fortran PROPERTIES
  EXPORT_NAME fortran
  Fortran_MODULE_DIRECTORY "${built_modules}"
  POSITION_INDEPENDENT_CODE ON)
target_include_directories(rareprob_fortran
  PRIVATE "${CMAKE_CURRENT_BINARY_DIR}"
  INTERFACE "$<BUILD_INTERFACE:${built_modules};${CMAKE_CURRENT_SOURCE_DIR}/f77>"
            "$<INSTALL_INTERFACE:${module_directory}>" "$<INSTALL_INTERFACE:${include_directory}>")
target_link_libraries(rareprob_fortran PUBLIC rareprob)

install(TARGETS rareprob_fortran EXPORT rareprob)
install(DIRECTORY "${built_modules}/" DESTINATION "${module_directory}" FILES_MATCHING PATTERN "*.mod")
install(FILES f77/rareprob.inc DESTINATION "${include_directory}")
install(FILES ${sources} DESTINATION "${source_directory}")

cmake_path(APPEND pc_module_directory "\${prefix}" "${module_directory}")
cmake_path(APPEND pc_include_directory "\${prefix}" "${include_directory}")
cmake_path(APPEND pc_source_directory "\${prefix}" "${source_directory}")
configure_file(rareprob-fortran.pc.in rareprob-fortran.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/rareprob-fortran.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

configure_package_config_file(rareprob-fortran.cmake.in rareprob-fortran.cmake
  INSTALL_DESTINATION "${package_directory}" PATH_VARS source_directory
  NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/rareprob-fortran.cmake" DESTINATION "${package_directory}")
