# Each file of api/ and unit/ is one CMocka program. Choose among them by label: `ctest -L api`.

option(RAREPROB_NO_SKIPS "Fail a test that lacks its toolchain, rather than skip it" OFF)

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
  set_tests_properties(${label}.${name} PROPERTIES LABELS ${label} TIMEOUT 3600)
endfunction()

# NAME.sh of the calling folder, which sources install/common.sh.
function(rareprob_add_script_test label name)
  rareprob_add_test(${label} ${name} bash "${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh")
  set_property(TEST ${label}.${name} PROPERTY ENVIRONMENT
    "SOURCE_DIR=${PROJECT_SOURCE_DIR}" "BUILD_DIR=${PROJECT_BINARY_DIR}" "LIBDIR=${CMAKE_INSTALL_LIBDIR}"
    "CMAKE=${CMAKE_COMMAND}" "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}")
  if(NOT RAREPROB_NO_SKIPS)
    set_property(TEST ${label}.${name} PROPERTY SKIP_RETURN_CODE 77)
  endif()
endfunction()

# Sets the variable to a Python that has the module, or to nothing. The one on PATH may not see the system's packages.
function(rareprob_find_python variable module)
  set(${variable} "" PARENT_SCOPE)
  foreach(python python3 /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import ${module}" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(${variable} ${python} -B PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(STATUS "Some tests are left out: they need Python with ${module} (python3-${module})")
endfunction()

# With an absolute directory, an installation would not stay inside a test's scratch prefix.
if(NOT IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}" AND NOT IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}")
  set(can_install ON)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . support "${PROJECT_SOURCE_DIR}/include")
target_include_directories(test_support SYSTEM PUBLIC "${RAREPROB_CMocka_INCLUDE_DIR}")
target_compile_definitions(test_support PUBLIC "RAREPROB_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\""
  PRIVATE RAREPROB_GSL=$<BOOL:${RAREPROB_GSL}>)
target_compile_options(test_support PUBLIC -Wno-unused-parameter)  # CMocka fixes a test's signature
# CMocka 2 deprecates assertions whose successors Debian's 1.1 lacks.
target_compile_options(test_support PUBLIC -Wno-deprecated-declarations)
target_link_libraries(test_support PUBLIC "${RAREPROB_CMocka_LIBRARY}" Threads::Threads m ${CMAKE_DL_LIBS})

function(rareprob_add_cmocka_test label source)
  cmake_path(GET source STEM name)
  add_executable(${label}_${name} "${source}")
  target_link_libraries(${label}_${name} PRIVATE test_support ${ARGN})
  rareprob_add_test(${label} ${name} ${label}_${name})
endfunction()

file(GLOB api_sources CONFIGURE_DEPENDS api/*.c)
if(RAREPROB_SANITIZE)
  # Many seeds over the same code are slow and show a sanitizer nothing new. Its allocator ends the process
  # when memory runs out, it cannot follow a change of stack, and it makes a fork slow.
  list(FILTER api_sources EXCLUDE REGEX "/(estimators|bad_input_memory|coroutines|crashes)[^/]*$")
endif()
foreach(source IN LISTS api_sources)
  if(source MATCHES "/estimators[^/]*$")
    rareprob_add_cmocka_test(statistical "${source}" rareprob)
  else()
    rareprob_add_cmocka_test(api "${source}" rareprob)
  endif()
endforeach()

# A locale with a decimal comma, which a machine need not have.
add_custom_command(OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/comma/LC_NUMERIC"
  COMMAND localedef --inputfile=de_DE --charmap=ISO-8859-1 "${CMAKE_CURRENT_BINARY_DIR}/comma" || true)
target_sources(api_host_state PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/comma/LC_NUMERIC")
target_compile_definitions(api_host_state PRIVATE "LOCALES=\"${CMAKE_CURRENT_BINARY_DIR}\"")

add_library(random123 INTERFACE)
target_include_directories(random123 SYSTEM INTERFACE "${RAREPROB_Random123_INCLUDE_DIR}")
file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
foreach(source IN LISTS unit_sources)
  rareprob_add_cmocka_test(unit "${source}" rareprob_objects random123)
endforeach()

add_subdirectory(examples)
add_subdirectory(fuzz)
if(NOT RAREPROB_SANITIZE)  # these load the library into programs that have no sanitizer
  rareprob_find_python(python cbor2)
  if(python)
    rareprob_add_test(api file_format ${python} "${CMAKE_CURRENT_SOURCE_DIR}/data/read_evaluations.py"
      $<TARGET_FILE:rareprob> "${CMAKE_CURRENT_SOURCE_DIR}/data/saved")
  endif()
  add_subdirectory(bench)
  add_subdirectory(bindings)
  add_subdirectory(install)
  add_subdirectory(mpi)
endif()
