# Finds what the library is built on. Defines the target rareprob_dependencies; rareprob_static_link_flags, which a
# program must add to librareprob.a; and rareprob_blas_object, the private copy of OpenBLAS if there is one.

add_library(rareprob_dependencies INTERFACE)
set(rareprob_static_link_flags "")
set(missing "")

macro(rareprob_require name package header library)
  find_path(RAREPROB_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  if(NOT "${library}" STREQUAL "")
    find_library(RAREPROB_${name}_LIBRARY ${library})
  endif()

  if(NOT RAREPROB_${name}_INCLUDE_DIR OR RAREPROB_${name}_LIBRARY MATCHES "-NOTFOUND$")
    string(APPEND missing "  ${name} (on Debian: apt install ${package})\n")
  else()
    target_include_directories(rareprob_dependencies SYSTEM INTERFACE "${RAREPROB_${name}_INCLUDE_DIR}")
  endif()
endmacro()

macro(rareprob_link name library)
  target_link_libraries(rareprob_dependencies INTERFACE "${RAREPROB_${name}_LIBRARY}")
  cmake_path(GET RAREPROB_${name}_LIBRARY PARENT_PATH directory)
  if(NOT directory IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    list(APPEND rareprob_static_link_flags "-L${directory}")
  endif()
  list(APPEND rareprob_static_link_flags -l${library})
endmacro()

if(RAREPROB_GSL)
  rareprob_require(GSL libgsl-dev gsl/gsl_version.h gsl)  # not FindGSL nor gsl.pc, which bring gslcblas
endif()
rareprob_require(LAPACKE liblapacke-dev lapacke.h lapacke lapacke)
rareprob_require(OpenBLAS libopenblas-dev openblas_config.h openblas openblas-pthread openblas)
rareprob_require(Highway libhwy-dev hwy/highway.h hwy)
rareprob_require(NLopt libnlopt-dev nlopt.h nlopt)
rareprob_require(nlohmann_json nlohmann-json3-dev nlohmann/json.hpp "")
rareprob_require(Boost libboost-dev boost/random/detail/sobol_table.hpp "")

if(missing)
  message(FATAL_ERROR "rareprob needs:\n${missing}"
                      "Install them, or give their place in CMAKE_PREFIX_PATH.")
endif()

# ---- Versions ----

function(rareprob_refuse_old name found oldest)
  message(FATAL_ERROR "rareprob needs ${name} ${oldest} or later, but ${RAREPROB_${name}_INCLUDE_DIR} has ${found}. "
                      "Install a later one, give its place in CMAKE_PREFIX_PATH, and start a new build folder.")
endfunction()

set(highway_version "")
foreach(header highway.h base.h)  # the version has moved from one to the other
  if(EXISTS "${RAREPROB_Highway_INCLUDE_DIR}/hwy/${header}")
    file(STRINGS "${RAREPROB_Highway_INCLUDE_DIR}/hwy/${header}" lines REGEX "^#define HWY_(MAJOR|MINOR|PATCH) ")
    list(APPEND highway_version ${lines})
  endif()
endforeach()
list(TRANSFORM highway_version REPLACE "^.* " "")
list(JOIN highway_version "." highway_version)
if(highway_version VERSION_LESS 1.0.3)
  rareprob_refuse_old(Highway "version '${highway_version}'" 1.0.3)
endif()

# Its header does not say its version.
file(STRINGS "${RAREPROB_NLopt_INCLUDE_DIR}/nlopt.h" lines REGEX nlopt_algorithm_from_string)
if(NOT lines)
  rareprob_refuse_old(NLopt "one without nlopt_algorithm_from_string" 2.7)
endif()

# ---- The instruction sets that the vector kernels are compiled for ----

# The kernels keep vectors in structs, which those of SVE and RISC-V, having no size, do not allow. The variants of
# AVX-512 and NEON that are left out add nothing for doubles. Each set that is listed costs compile time.
set(vector_targets HWY_SCALAR HWY_EMU128 HWY_AVX2 HWY_NEON)
if(highway_version VERSION_GREATER_EQUAL 1.0.4)
  list(APPEND vector_targets HWY_SSE2 HWY_NEON_WITHOUT_AES)
endif()
if(NOT RAREPROB_SANITIZE)
  list(APPEND vector_targets HWY_SSE4 HWY_AVX3)
endif()
# For AVX-512, Highway before 1.4 asks for the feature evex512, which Clang 22 has dropped.
if(highway_version VERSION_LESS 1.4 AND CMAKE_CXX_COMPILER_ID STREQUAL Clang
   AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22)
  list(REMOVE_ITEM vector_targets HWY_AVX3)
endif()
list(JOIN vector_targets "|" vector_targets)
target_compile_definitions(rareprob_dependencies INTERFACE "HWY_DISABLED_TARGETS=~(${vector_targets})")

# ---- Linking ----

# BLAS and LAPACK have the same names in every implementation, and whatever the width of their integers. Were they
# linked as shared libraries, the loader could give our calls to the host's, or the host's calls to ours. So the
# library holds a copy of its own under other names. numeric/private_blas.cpp has the functions that are REDIRECTED.
set(rareprob_blas_object "")
if(RAREPROB_PRIVATE_BLAS)
  set(archives "")
  foreach(library IN ITEMS "${RAREPROB_LAPACKE_LIBRARY}" "${RAREPROB_OpenBLAS_LIBRARY}")
    cmake_path(REPLACE_EXTENSION library .a)
    if(EXISTS "${library}")  # some builds of OpenBLAS hold LAPACKE
      list(APPEND archives "${library}")
    endif()
  endforeach()
  set(blas_functions LAPACKE_dpotrf_work LAPACKE_dpstrf_work LAPACKE_dsyev_work cblas_dtrmm)
  rareprob_seal_archives("${PROJECT_BINARY_DIR}/private_blas.o" ARCHIVES ${archives} PREFIX private_blas_
    FUNCTIONS ${blas_functions} REDIRECTED getenv exit __assert_fail)
  if(sealed)
    set(rareprob_blas_object "${PROJECT_BINARY_DIR}/private_blas.o")
  else()
    message(WARNING "There are no static libraries of OpenBLAS and LAPACKE beside ${RAREPROB_OpenBLAS_LIBRARY}, so "
      "the shared ones are linked. A host's own BLAS may then slow rareprob, or crash it if its integers have 64 "
      "bits. Install the static libraries, or accept this with -DRAREPROB_PRIVATE_BLAS=OFF.")
  endif()
endif()
if(rareprob_blas_object)
  target_link_libraries(rareprob_dependencies INTERFACE "${rareprob_blas_object}")
  list(TRANSFORM blas_functions REPLACE ".+" "\\0=private_blas_\\0" OUTPUT_VARIABLE rareprob_blas_names)
  rareprob_find_fortran_runtime("${rareprob_blas_object}")
  if(fortran_runtime)
    rareprob_link(FortranRuntime ${fortran_runtime})
  endif()
else()
  rareprob_link(LAPACKE lapacke)
  rareprob_link(OpenBLAS openblas)
endif()

if(RAREPROB_GSL)
  rareprob_link(GSL gsl)
endif()
rareprob_link(Highway hwy)
rareprob_link(NLopt nlopt)

find_package(Threads REQUIRED)
target_link_libraries(rareprob_dependencies INTERFACE Threads::Threads)

# A C or Fortran compiler does not add the C++ runtime.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "c\\+\\+")
list(TRANSFORM cxx_runtime PREPEND -l)
list(APPEND rareprob_static_link_flags ${cxx_runtime} -lm -pthread)
