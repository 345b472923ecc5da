# librareprob_mpi: a client of the public header, so that the core library does not link MPI.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(rareprob_mpi SHARED ${sources})
add_library(rareprob::mpi ALIAS rareprob_mpi)
set_target_properties(rareprob_mpi PROPERTIES
  EXPORT_NAME mpi
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})
rareprob_limit_exports(rareprob_mpi)
rareprob_look_beside_itself(rareprob_mpi)
target_compile_definitions(rareprob_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_include_directories(rareprob_mpi PRIVATE ..)
target_link_libraries(rareprob_mpi PUBLIC rareprob MPI::MPI_C)

# A component, so that it is a package of its own.
install(TARGETS rareprob_mpi EXPORT rareprob_mpi COMPONENT mpi)
install(FILES "${PROJECT_SOURCE_DIR}/include/rareprob_mpi.h" TYPE INCLUDE COMPONENT mpi)
install(EXPORT rareprob_mpi NAMESPACE rareprob:: FILE rareprob-mpi-targets.cmake DESTINATION "${package_directory}"
  COMPONENT mpi)
install(FILES rareprob-mpi.cmake DESTINATION "${package_directory}" COMPONENT mpi)
configure_file(rareprob-mpi.pc.in rareprob-mpi.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/rareprob-mpi.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig"
  COMPONENT mpi)
