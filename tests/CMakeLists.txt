# Each file of api/ and unit/ is one CMocka program. Choose among them by label: `ctest -L api`.

find_path(RAREPROB_CMocka_INCLUDE_DIR cmocka.h)
find_library(RAREPROB_CMocka_LIBRARY cmocka)
find_path(RAREPROB_Random123_INCLUDE_DIR Random123/philox.h)
if(NOT RAREPROB_CMocka_INCLUDE_DIR OR NOT RAREPROB_CMocka_LIBRARY OR NOT RAREPROB_Random123_INCLUDE_DIR)
  message(STATUS "No tests: they need CMocka and Random123 (libcmocka-dev, librandom123-dev)")
  return()
endif()

# Runs the command in a scratch directory of its own.
function(rareprob_add_test label name)
  set(scratch "${PROJECT_BINARY_DIR}/scratch/${label}.${name}")
  file(MAKE_DIRECTORY "${scratch}")
  add_test(NAME ${label}.${name} COMMAND ${ARGN} WORKING_DIRECTORY "${scratch}")
  set_tests_properties(${label}.${name} PROPERTIES LABELS ${label} TIMEOUT 900)
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . support "${PROJECT_SOURCE_DIR}/include")
target_include_directories(test_support SYSTEM PUBLIC "${RAREPROB_CMocka_INCLUDE_DIR}")
target_compile_definitions(test_support PUBLIC "RAREPROB_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\"")
target_compile_options(test_support PUBLIC -Wno-unused-parameter)  # CMocka fixes a test's signature
target_link_libraries(test_support PUBLIC "${RAREPROB_CMocka_LIBRARY}" Threads::Threads m)

function(rareprob_add_cmocka_test label source)
  cmake_path(GET source STEM name)
  add_executable(${label}_${name} "${source}")
  target_link_libraries(${label}_${name} PRIVATE test_support ${ARGN})
  rareprob_add_test(${label} ${name} ${label}_${name})
endfunction()

file(GLOB api_sources CONFIGURE_DEPENDS api/*.c)
if(RAREPROB_SANITIZE)
  # Many seeds over the same code are slow and show a sanitizer nothing new; and its allocator ends the
  # process when memory runs out.
  list(FILTER api_sources EXCLUDE REGEX "/(estimators|bad_input_memory)[^/]*$")
endif()
foreach(source IN LISTS api_sources)
  if(source MATCHES "/estimators[^/]*$")
    rareprob_add_cmocka_test(statistical "${source}" rareprob)
  else()
    rareprob_add_cmocka_test(api "${source}" rareprob)
  endif()
endforeach()

add_library(random123 INTERFACE)
target_include_directories(random123 SYSTEM INTERFACE "${RAREPROB_Random123_INCLUDE_DIR}")
file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
foreach(source IN LISTS unit_sources)
  rareprob_add_cmocka_test(unit "${source}" rareprob_objects random123)
endforeach()

add_subdirectory(examples)
if(TARGET rareprob_mpi)
  add_subdirectory(mpi)
endif()
if(NOT RAREPROB_SANITIZE)  # these load the library into programs that have no sanitizer
  add_subdirectory(bench)
  add_subdirectory(install)
endif()
