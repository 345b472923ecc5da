! Workers of two ranks step a chain, whose answers have two numbers; one of them fails once.
module shared_walk
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use mpi_f08, only: mpi_allreduce, mpi_comm, mpi_comm_size, mpi_double_precision, mpi_sum
  use rareprob_mpi, only: rareprob_mpi_model
  implicit none
  private

  type, extends(rareprob_mpi_model), public :: walk
    integer(int64) :: bad_id = 0
  contains
    procedure :: evaluate
  end type walk

contains

  subroutine evaluate(self, ids, x, y, worker, code)
    class(walk), intent(inout) :: self
    integer(int64), intent(in) :: ids(:)
    real(real64), intent(in) :: x(:, :)
    real(real64), intent(inout) :: y(:, :)
    integer, intent(in) :: worker
    integer, intent(inout) :: code
    real(real64) :: halves(size(ids)), steps(size(ids))
    integer :: ranks

    call mpi_comm_size(mpi_comm(worker), ranks)
    if (ranks /= 2 .or. any(ids == self%bad_id)) then
      code = 9
      return
    end if
    halves = x(1, :)/2
    call mpi_allreduce(halves, steps, size(ids), mpi_double_precision, mpi_sum, mpi_comm(worker))
    y(1, :) = x(3, :) + steps
    y(2, :) = y(1, :)
  end subroutine evaluate
end module shared_walk

program groups
  use, intrinsic :: iso_fortran_env, only: real64
  use mpi_f08, only: mpi_comm_rank, mpi_comm_world, mpi_finalize, mpi_init
  use rareprob, only: rareprob_error_callback, rareprob_problem, rareprob_study
  use rareprob_mpi, only: rareprob_mpi_run
  use shared_walk, only: walk
  implicit none
  real(real64), parameter :: exact = 1.3499e-3_real64  ! of 4 steps, beyond 6
  type(rareprob_problem) :: problem
  type(rareprob_study) :: study
  type(walk) :: model
  character(len=200) :: message
  real(real64) :: probability, cov
  integer :: rank, stat

  call mpi_init()
  call mpi_comm_rank(mpi_comm_world, rank)
  if (rank == 0) then
    call problem%create()
    call problem%add_input("step", "normal(mean,sd)", [0.0_real64, 1.0_real64])
    call problem%set_chain(4, [0.0_real64])
    call problem%set_event(">", 6.0_real64)
    call study%create(problem, "particle_system")
    call study%set("max_calls", 40000)
    call problem%free()
  end if

  model%bad_id = 77
  call rareprob_mpi_run(study, model, mpi_comm_world%mpi_val, ranks_per_worker=2, stat=stat, errmsg=message)
  if (stat /= rareprob_error_callback .or. index(message, "returned 9") == 0) error stop "the failure was not told"
  model%bad_id = 0
  call rareprob_mpi_run(study, model, mpi_comm_world%mpi_val, ranks_per_worker=2)

  if (rank == 0) then
    call study%get("probability", probability)
    call study%get("cov", cov)
    if (cov > 0.2_real64 .or. abs(probability/exact - 1) > 4*cov) error stop "the probability is wrong"
    call study%free()
  end if
  call mpi_finalize()
end program groups
