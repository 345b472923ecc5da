cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES C)

find_package(rareprob REQUIRED COMPONENTS mpi)
add_executable(in_c cluster.c)
target_link_libraries(in_c PRIVATE rareprob::mpi)

if(EXISTS "${PROJECT_SOURCE_DIR}/cluster.f90")
  enable_language(Fortran)
  find_package(MPI REQUIRED COMPONENTS Fortran)
  add_executable(in_fortran cluster.f90)
  target_link_libraries(in_fortran PRIVATE rareprob::mpi_fortran MPI::MPI_Fortran)
endif()
