! Times monte_carlo on a trivial model through the Fortran module. Prints the best CPU seconds of three runs, and
! the probability. The argument is max_calls.
module sum_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: sum_each_point

contains

  subroutine sum_each_point(x, y, code)
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(inout) :: y(:, :)
    integer, intent(inout) :: code

    y(1, :) = sum(x, 1)
    code = 0
  end subroutine sum_each_point
end module sum_model

program binding_speed
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rareprob, only: rareprob_problem, rareprob_study
  use sum_model, only: sum_each_point
  implicit none
  type(rareprob_problem) :: problem
  character(len=32) :: text
  real(dp) :: max_calls, seconds(3), probability
  integer :: i, stat

  call get_command_argument(1, text)
  read (text, *, iostat=stat) max_calls
  if (stat /= 0) error stop "usage: binding_speed MAX_CALLS"

  call problem%create()
  do i = 1, 10
    write (text, "(a, i0)") "x", i
    call problem%add_input(text, "normal(mean,sd)", [0.0_dp, 1.0_dp])
  end do
  call problem%set_event(">=", 9.0_dp)

  call time_study(1000.0_dp, seconds(1))
  do i = 1, size(seconds)
    call time_study(max_calls, seconds(i))
  end do
  call problem%free()
  print "(es12.6, es24.16)", minval(seconds), probability

contains

  subroutine time_study(calls, seconds)
    real(dp), intent(in) :: calls
    real(dp), intent(out) :: seconds
    type(rareprob_study) :: study
    real(dp) :: start

    call cpu_time(start)
    call study%create(problem, "monte_carlo")
    call study%set("seed", 1)
    call study%set("target_cov", 0)
    call study%set("max_calls", calls)
    call study%run_batch(sum_each_point)
    call study%get("probability", probability)
    call cpu_time(seconds)
    seconds = seconds - start
    call study%free()
  end subroutine time_study
end program binding_speed
