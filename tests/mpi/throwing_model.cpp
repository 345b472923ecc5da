#include <stdexcept>

#include "rareprob_mpi.h"

extern "C" int32_t throwing_model(int64_t /*count*/, int64_t /*point_size*/, const int64_t * /*ids*/,
                                  const double * /*x*/, double * /*y*/, MPI_Comm /*worker*/,
                                  void * /*user*/) {
    throw std::runtime_error("no convergence");
}
