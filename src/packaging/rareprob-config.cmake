# What find_package(rareprob) reads. A component is an optional target: rareprob::fortran or rareprob::mpi.
cmake_policy(PUSH)
cmake_policy(VERSION 3.5...3.22)

include("${CMAKE_CURRENT_LIST_DIR}/rareprob-targets.cmake")

set(rareprob_fortran_FOUND FALSE)
string(CONCAT rareprob_fortran_REMEDY "It was built without Fortran. Install a Fortran compiler (on Debian: "
  "apt install gfortran), then build and install rareprob again with -DRAREPROB_FORTRAN=ON.")
include("${CMAKE_CURRENT_LIST_DIR}/rareprob-fortran.cmake" OPTIONAL)

set(rareprob_mpi_FOUND FALSE)
string(CONCAT rareprob_mpi_REMEDY "It was built without MPI. Install MPI (on Debian: apt install "
  "libopenmpi-dev), then build and install rareprob again with -DRAREPROB_MPI=ON.")
include("${CMAKE_CURRENT_LIST_DIR}/rareprob-mpi.cmake" OPTIONAL)

foreach(rareprob_component IN LISTS rareprob_FIND_COMPONENTS)
  if(rareprob_FIND_REQUIRED_${rareprob_component} AND NOT rareprob_${rareprob_component}_FOUND)
    set(rareprob_FOUND FALSE)
    set(rareprob_NOT_FOUND_MESSAGE
      "rareprob cannot offer the component `${rareprob_component}`. ${rareprob_${rareprob_component}_REMEDY}")
  endif()
endforeach()

cmake_policy(POP)
