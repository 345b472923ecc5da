# Under a real mpirun, on this machine only.

if(NOT TARGET rareprob_mpi)
  if(RAREPROB_NO_SKIPS)
    message(FATAL_ERROR "The tests need MPI (libopenmpi-dev)")
  endif()
  rareprob_add_test(mpi all "${CMAKE_COMMAND}" -E echo "SKIPPED: the build has no MPI (apt install libopenmpi-dev)")
  set_tests_properties(mpi.all PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)
  return()
endif()

add_executable(mpi_run run.c throwing_model.cpp)
target_link_libraries(mpi_run PRIVATE test_support rareprob::mpi)
foreach(ranks 1 2 5)
  rareprob_add_test(mpi ranks_${ranks} bash "${CMAKE_CURRENT_SOURCE_DIR}/launch.sh" ${ranks} $<TARGET_FILE:mpi_run>)
  # A rank that went on after a failed assertion would leave the others waiting.
  set_tests_properties(mpi.ranks_${ranks} PROPERTIES ENVIRONMENT CMOCKA_TEST_ABORT=1 TIMEOUT 300)
endforeach()

if(can_install)
  rareprob_add_script_test(mpi installed)
endif()
