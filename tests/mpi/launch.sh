#!/usr/bin/env bash
# Usage: launch.sh RANKS PROGRAM [ARGUMENT...]. Starts it on this machine, whatever its cores and the user.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_mpi_yield_when_idle=1
# Shared memory alone, and no remote shell.
export OMPI_MCA_plm=isolated OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_btl_vader_single_copy_mechanism=none HWLOC_COMPONENTS=-opencl,-gl
# libxml2 divides by zero as it starts, inside MPI_Init, and one test traps that.
export HWLOC_LIBXML=0
exec mpirun --oversubscribe --bind-to none -n "$@"
