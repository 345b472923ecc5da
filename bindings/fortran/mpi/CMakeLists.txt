# The module rareprob_mpi. It calls no MPI itself, and so needs no MPI for Fortran to be built.

set(built_modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
add_library(rareprob_mpi_fortran STATIC rareprob_mpi.f90)
add_library(rareprob::mpi_fortran ALIAS rareprob_mpi_fortran)
set_target_properties(rareprob_mpi_fortran PROPERTIES
  EXPORT_NAME mpi_fortran
  Fortran_MODULE_DIRECTORY "${built_modules}"
  POSITION_INDEPENDENT_CODE ON)
target_include_directories(rareprob_mpi_fortran INTERFACE "$<BUILD_INTERFACE:${built_modules}>")
target_link_libraries(rareprob_mpi_fortran PUBLIC rareprob_fortran PRIVATE rareprob_mpi)

install(TARGETS rareprob_mpi_fortran EXPORT rareprob_mpi COMPONENT mpi)
install(DIRECTORY "${built_modules}/" DESTINATION "${module_directory}" COMPONENT mpi FILES_MATCHING PATTERN "*.mod")
install(FILES rareprob_mpi.f90 DESTINATION "${source_directory}" COMPONENT mpi)
configure_file(rareprob-mpi-fortran.pc.in rareprob-mpi-fortran.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/rareprob-mpi-fortran.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig"
  COMPONENT mpi)
