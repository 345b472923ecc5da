# The programs of tests/bench/run, and a quick part of the scorecard as tests.

set(programs timed_study watermark walk)
if(TARGET rareprob_mpi)
  list(APPEND programs cluster)
endif()
foreach(program IN LISTS programs)
  add_executable(${program} ${program}.c)
  target_include_directories(${program} PRIVATE "${PROJECT_SOURCE_DIR}/docs/examples")
  target_compile_options(${program} PRIVATE -Wno-unused-parameter)
  target_link_libraries(${program} PRIVATE rareprob m)
endforeach()

if(TARGET rareprob_mpi)
  target_link_libraries(cluster PRIVATE rareprob::mpi)
endif()

# It calls kernels that the shared library does not export.
add_executable(timed_parts EXCLUDE_FROM_ALL timed_parts.cpp)
target_include_directories(timed_parts PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(timed_parts PRIVATE rareprob_static)

rareprob_find_python(python numpy)
if(NOT python)
  return()
endif()
set(scorecard ${python} "${CMAKE_CURRENT_SOURCE_DIR}/scorecard.py" $<TARGET_FILE:rareprob>)

# The full scorecard's targets (21 solved, 92% covered, upper/lower 1.6), less three standard errors of
# these fewer runs.
rareprob_add_test(statistical scorecard_subset ${scorecard}
  --method subset --calls 20000 --seeds 20 --solved 17 --coverage 0.89 --width 1.7)
# auto's targets at 200 calls are 28 solved, 93% covered and 1.30; the median of 3 runs is a rough one.
rareprob_add_test(statistical scorecard_auto ${scorecard}
  --method auto --calls 200 --seeds 3 --solved 28 --coverage 0.93 --width 1.3)
rareprob_add_test(statistical scorecard_auto_disguised ${scorecard}
  --method auto --calls 60 --seeds 3 --factor 1e-6 --shift 1000 --reorder 1 --solved 18 --coverage 0.93)
# last_particle asks for one point at a time, which is slow from Python: 80 runs on a smaller budget.
rareprob_add_test(statistical scorecard_last_particle ${scorecard}
  --method last_particle --calls 5000 --seeds 10 --coverage 0.83 --width 5
  --only RP8 RP22 RP54 R-S four-branch-k6 undamped-oscillator flood-low-dyke lipschitz-1d)
# The same with 240 runs, of which 95% less 3.5 standard errors must hold.
rareprob_add_test(statistical scorecard_last_particle_long ${scorecard}
  --method last_particle --calls 5000 --seeds 30 --coverage 0.9 --width 5
  --only RP8 RP22 RP54 R-S four-branch-k6 undamped-oscillator flood-low-dyke lipschitz-1d)
set_property(TEST statistical.scorecard_auto statistical.scorecard_last_particle_long APPEND PROPERTY LABELS long)
