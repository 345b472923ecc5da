# `cpack` makes the Debian packages rareprob and, if it was built, rareprob-mpi.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The rareprob developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS "${PROJECT_BINARY_DIR}")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_PACKAGE_DESCRIPTION "Libraries, headers and the files for pkg-config and CMake.")

set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME rareprob)
# Only a static link needs these.
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_RECOMMENDS
  "g++, libgsl-dev, libopenblas-dev, liblapacke-dev, libhwy-dev, libnlopt-dev")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "rareprob (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS mpi-default-dev)

include(CPack)
