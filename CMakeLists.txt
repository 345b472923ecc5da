cmake_minimum_required(VERSION 3.22)

# The header is the one place that states the version.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/rareprob.h)
file(STRINGS include/rareprob.h version REGEX "^#define RAREPROB_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE "^.* " "")
list(JOIN version "." version)

project(rareprob
  VERSION ${version}
  DESCRIPTION "Rare failure probabilities from few runs of a costly model"
  LANGUAGES C CXX)

option(RAREPROB_GSL "Take special functions from GSL, which is under the GPL; if OFF, from Boost.Math" ON)
option(RAREPROB_PRIVATE_BLAS "Hold a private copy of OpenBLAS and LAPACKE, which no host's BLAS can disturb" ON)
option(RAREPROB_EXAMPLES "Build the examples" OFF)
option(RAREPROB_TESTS "Build the tests, if CMocka is there" OFF)
option(RAREPROB_MPI "Build librareprob_mpi, if MPI is there" ${PROJECT_IS_TOP_LEVEL})
if(PROJECT_IS_TOP_LEVEL OR CMAKE_Fortran_COMPILER_LOADED)
  set(fortran_by_default ON)
else()
  set(fortran_by_default OFF)
endif()
option(RAREPROB_FORTRAN "Build the Fortran binding, if a Fortran compiler is there" ${fortran_by_default})
option(RAREPROB_WERROR "Treat compiler warnings as errors" OFF)
set(RAREPROB_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
  endif()
endif()

include(GNUInstallDirs)
include(src/packaging/flags.cmake)
include(src/packaging/linux.cmake)
include(src/packaging/dependencies.cmake)
include(src/packaging/units.cmake)

# Compiled once, for both libraries and the unit tests.
rareprob_find_units()
add_library(rareprob_objects OBJECT ${units})
set_target_properties(rareprob_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(rareprob_objects PRIVATE "-include${PROJECT_SOURCE_DIR}/src/packaging/exports.h")
target_include_directories(rareprob_objects PUBLIC include src)
target_link_libraries(rareprob_objects PUBLIC rareprob_dependencies)
set_property(SOURCE "${PROJECT_BINARY_DIR}/units/UnifiedSource-numeric.cpp" PROPERTY COMPILE_DEFINITIONS
  RAREPROB_GSL=$<BOOL:${RAREPROB_GSL}> ${rareprob_blas_names})
if(RAREPROB_SANITIZE AND CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # Clang takes many minutes to put these checks in unrolled loops.
  set_source_files_properties(${vector_units} PROPERTIES COMPILE_OPTIONS
    "-O2;-fno-sanitize=address,undefined,fuzzer-no-link")
elseif(RAREPROB_SANITIZE MATCHES "address")
  # These checks would keep vectors out of the registers, and make the loops many times slower to compile
  # and to run. Every access to their arrays is still checked.
  set_source_files_properties(${vector_units} PROPERTIES COMPILE_OPTIONS
    "-O2;-fno-sanitize=null,alignment,object-size,pointer-overflow;-fno-sanitize-address-use-after-scope")
endif()

add_library(rareprob SHARED $<TARGET_OBJECTS:rareprob_objects>)
set_target_properties(rareprob PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
rareprob_limit_exports(rareprob)
target_link_libraries(rareprob PRIVATE rareprob_dependencies)

add_library(rareprob_static STATIC $<TARGET_OBJECTS:rareprob_objects> ${rareprob_blas_object})
set_target_properties(rareprob_static PROPERTIES OUTPUT_NAME rareprob)
target_link_libraries(rareprob_static INTERFACE ${rareprob_static_link_flags})

foreach(library rareprob rareprob_static)
  add_library(rareprob::${library} ALIAS ${library})
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()

include(src/packaging/install.cmake)

if(RAREPROB_MPI AND NOT RAREPROB_SANITIZE)
  find_package(MPI QUIET COMPONENTS C)
  if(MPI_C_FOUND)
    add_subdirectory(src/mpi)
  else()
    message(STATUS "No librareprob_mpi: it needs MPI (libopenmpi-dev)")
  endif()
endif()

if(RAREPROB_FORTRAN AND NOT RAREPROB_SANITIZE)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    add_subdirectory(bindings/fortran)
  else()
    message(STATUS "No Fortran binding: it needs a Fortran compiler (gfortran)")
    unset(CMAKE_Fortran_COMPILER CACHE)  # so that the next configuration looks again
  endif()
endif()

if(RAREPROB_EXAMPLES OR RAREPROB_TESTS)
  add_subdirectory(docs/examples)
endif()
if(RAREPROB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(src/packaging/debian.cmake)
endif()
