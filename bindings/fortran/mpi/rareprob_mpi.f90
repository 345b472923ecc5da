!> A study on a cluster: see rareprob_mpi.h. A communicator is an integer, as in `use mpi`; with `use mpi_f08` it
!> is the component MPI_VAL.
module rareprob_mpi
  use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_funloc, c_funptr, c_int32_t, c_int64_t, c_loc, c_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rareprob, only: rareprob_ok, rareprob_study
  use rareprob_errors, only: refuse
  use rareprob_texts, only: text_at
  implicit none
  private
  public :: rareprob_mpi_run, rareprob_mpi_model_fn

  !> A model that carries its own data.
  type, abstract, public :: rareprob_mpi_model
  contains
    procedure(model_binding), deferred :: evaluate
  end type rareprob_mpi_model

  ! `code` arrives as 0. Any other value ends the run, on every rank, with rareprob_error_callback.
  abstract interface
    !> y(:, i), which arrives as NaN, is the answer to the point x(:, i). All ranks of `worker` are called.
    subroutine rareprob_mpi_model_fn(ids, x, y, worker, code)
      import :: int64, real64
      implicit none
      integer(int64), intent(in) :: ids(:)
      real(real64), intent(in) :: x(:, :)
      real(real64), intent(inout) :: y(:, :)
      integer, intent(in) :: worker
      integer, intent(inout) :: code
    end subroutine rareprob_mpi_model_fn

    subroutine model_binding(self, ids, x, y, worker, code)
      import :: int64, rareprob_mpi_model, real64
      implicit none
      class(rareprob_mpi_model), intent(inout) :: self
      integer(int64), intent(in) :: ids(:)
      real(real64), intent(in) :: x(:, :)
      real(real64), intent(inout) :: y(:, :)
      integer, intent(in) :: worker
      integer, intent(inout) :: code
    end subroutine model_binding
  end interface

  type :: model_adapter
    procedure(rareprob_mpi_model_fn), pointer, nopass :: plain => null()
    class(rareprob_mpi_model), pointer :: object => null()
  end type model_adapter

  interface
    integer(c_int32_t) function c_run(study, model, user, communicator, ranks_per_worker) &
      bind(c, name="rareprob_mpi_fortran_run")
      import :: c_funptr, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: model
      integer(c_int32_t), value :: communicator
      integer(c_int64_t), value :: ranks_per_worker
    end function c_run

    type(c_ptr) function c_last_error() bind(c, name="rareprob_mpi_last_error")
      import :: c_ptr
      implicit none
    end function c_last_error
  end interface

  !> Every rank calls it. `study` need be created on rank 0 only.
  interface rareprob_mpi_run
    module procedure run_procedure, run_object
  end interface rareprob_mpi_run

contains

  subroutine run_procedure(study, model, communicator, ranks_per_worker, stat, errmsg)
    type(rareprob_study), intent(inout) :: study
    procedure(rareprob_mpi_model_fn) :: model
    integer, intent(in) :: communicator
    integer, intent(in), optional :: ranks_per_worker
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(model_adapter), target :: adapter

    adapter%plain => model
    call run_adapter(study, adapter, communicator, ranks_per_worker, stat, errmsg)
  end subroutine run_procedure

  subroutine run_object(study, model, communicator, ranks_per_worker, stat, errmsg)
    type(rareprob_study), intent(inout) :: study
    class(rareprob_mpi_model), intent(inout), target :: model
    integer, intent(in) :: communicator
    integer, intent(in), optional :: ranks_per_worker
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(model_adapter), target :: adapter

    adapter%object => model
    call run_adapter(study, adapter, communicator, ranks_per_worker, stat, errmsg)
  end subroutine run_object

  subroutine run_adapter(study, adapter, communicator, ranks_per_worker, stat, errmsg)
    type(rareprob_study), intent(inout) :: study
    type(model_adapter), intent(inout), target :: adapter
    integer, intent(in) :: communicator
    integer, intent(in), optional :: ranks_per_worker
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: ranks
    integer :: status

    ranks = 1
    if (present(ranks_per_worker)) ranks = ranks_per_worker
    status = c_run(study%c_handle(), c_funloc(call_model), c_loc(adapter), int(communicator, c_int32_t), ranks)
    if (present(stat)) stat = status
    if (status /= rareprob_ok) call refuse(status, text_at(c_last_error()), stat, errmsg)
  end subroutine run_adapter

  integer(c_int32_t) function call_model(count, point_size, answer_size, ids, x, y, worker, user) bind(c, name="")
    integer(c_int64_t), value :: count, point_size, answer_size
    integer(c_int64_t), intent(in) :: ids(count)
    real(c_double), intent(in) :: x(point_size, count)
    real(c_double), intent(inout) :: y(answer_size, count)
    integer(c_int32_t), value :: worker
    type(c_ptr), value :: user
    type(model_adapter), pointer :: adapter
    integer :: code

    call c_f_pointer(user, adapter)
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%evaluate(ids, x, y, int(worker), code)
    else
      call adapter%plain(ids, x, y, int(worker), code)
    end if
    call_model = int(code, c_int32_t)
  end function call_model
end module rareprob_mpi
