# Finds what the library is built on. Defines the target rareprob_dependencies, and
# rareprob_static_link_flags: what a program must add to librareprob.a.

add_library(rareprob_dependencies INTERFACE)
set(rareprob_static_link_flags "")
set(missing "")

macro(rareprob_require name package header library)
  find_path(RAREPROB_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  if(NOT "${library}" STREQUAL "")
    find_library(RAREPROB_${name}_LIBRARY ${library})
  endif()

  if(NOT RAREPROB_${name}_INCLUDE_DIR OR RAREPROB_${name}_LIBRARY MATCHES "-NOTFOUND$")
    string(APPEND missing "  ${name} (on Debian and Ubuntu: apt install ${package})\n")
  else()
    target_include_directories(rareprob_dependencies SYSTEM INTERFACE "${RAREPROB_${name}_INCLUDE_DIR}")
  endif()

  if(RAREPROB_${name}_LIBRARY)
    target_link_libraries(rareprob_dependencies INTERFACE "${RAREPROB_${name}_LIBRARY}")
    cmake_path(GET RAREPROB_${name}_LIBRARY PARENT_PATH directory)
    if(NOT directory IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND rareprob_static_link_flags "-L${directory}")
    endif()
    list(APPEND rareprob_static_link_flags -l${library})
  endif()
endmacro()

# Not FindGSL nor gsl.pc: they bring gslcblas, which would take the CBLAS calls from OpenBLAS.
rareprob_require(GSL libgsl-dev gsl/gsl_version.h gsl)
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

find_package(Threads REQUIRED)
target_link_libraries(rareprob_dependencies INTERFACE Threads::Threads)

# A C or Fortran compiler does not add the C++ runtime.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "c\\+\\+")
list(TRANSFORM cxx_runtime PREPEND -l)
list(APPEND rareprob_static_link_flags ${cxx_runtime} -lm -pthread)
