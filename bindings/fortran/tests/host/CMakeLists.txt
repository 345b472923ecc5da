# A project in Fortran alone, which takes the installed module, or compiles the installed source.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES Fortran)

if(PRETENDED_COMPILER)
  set(CMAKE_Fortran_COMPILER_ID ${PRETENDED_COMPILER})
endif()

if(FROM_SOURCE)
  find_package(rareprob REQUIRED)
  add_executable(host host.f90 ${rareprob_FORTRAN_SOURCE})
  target_link_libraries(host PRIVATE rareprob::rareprob)
else()
  find_package(rareprob REQUIRED COMPONENTS fortran)
  add_executable(host host.f90)
  target_link_libraries(host PRIVATE rareprob::fortran)
  add_executable(host77 host77.f)
  target_link_libraries(host77 PRIVATE rareprob::fortran)
endif()
