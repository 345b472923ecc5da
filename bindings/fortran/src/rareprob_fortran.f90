! The whole binding, each module after those that it uses. This is the one file to compile.
!
! gfortran writes the names of sources into its object code. Those of included files have no path, but an `allocate`
! without `stat` would bring in that of this one.
include "version.f90"
include "c.f90"
include "texts.f90"
include "errors.f90"
include "catalog.f90"
include "callbacks.f90"
include "handles.f90"
include "problems.f90"
include "studies.f90"
include "krigings.f90"
include "estimates.f90"
include "rareprob.f90"
