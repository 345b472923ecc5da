! Assertions. A failure is printed, and the program goes on to `finish`.
module checks
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int64
  use rareprob, only: rareprob_problem, rareprob_study
  implicit none
  private
  public :: check, check_close, check_error, check_holds, finish, same_bits, normal_problem, real_of, integer_of

  !> Given to a call that should fail, and then read by check_error.
  integer, public :: stat = 0
  character(len=600), public :: errmsg = ""
  integer :: passed = 0, failures = 0

contains

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(len=*), intent(in) :: what

    if (condition) then
      passed = passed + 1
    else
      failures = failures + 1
      write (error_unit, "(2a)") "FAILED: ", what
    end if
  end subroutine check

  subroutine check_close(found, exact, tolerance, what)
    real(dp), intent(in) :: found, exact, tolerance
    character(len=*), intent(in) :: what
    character(len=100) :: numbers

    write (numbers, "(2(a, es14.6))") ": ", found, " for ", exact
    call check(abs(found - exact) <= tolerance, what//trim(numbers))
  end subroutine check_close

  subroutine check_error(status, words)
    integer, intent(in) :: status
    character(len=*), intent(in) :: words

    call check(stat == status .and. index(errmsg, words) > 0, "an error with '"//words//"', not: "//trim(errmsg))
    stat = -1
    errmsg = ""
  end subroutine check_error

  !> The 95% interval is narrow, and holds the exact value once stretched to some four standard errors.
  subroutine check_holds(study, exact, what)
    type(rareprob_study), intent(in) :: study
    real(dp), intent(in) :: exact
    character(len=*), intent(in) :: what
    real(dp) :: width

    width = real_of(study, "upper") - real_of(study, "lower")
    call check(width < 0.5_dp*exact, what//": a narrow interval")
    call check_close(real_of(study, "probability"), exact, width, what)
  end subroutine check_holds

  elemental logical function same_bits(a, b)
    real(dp), intent(in) :: a, b

    same_bits = transfer(a, 0_int64) == transfer(b, 0_int64)
  end function same_bits

  real(dp) function real_of(study, name)
    type(rareprob_study), intent(in) :: study
    character(len=*), intent(in) :: name

    call study%get(name, real_of)
  end function real_of

  integer function integer_of(study, name)
    type(rareprob_study), intent(in) :: study
    character(len=*), intent(in) :: name

    call study%get(name, integer_of)
  end function integer_of

  !> Standard normal inputs a, b and so on; the event is g > threshold.
  type(rareprob_problem) function normal_problem(inputs, threshold) result(problem)
    integer, intent(in) :: inputs
    real(dp), intent(in) :: threshold
    integer :: i

    call problem%create()
    do i = 1, inputs
      call problem%add_input(achar(iachar("a") + i - 1), "normal(mean,sd)", [0.0_dp, 1.0_dp])
    end do
    call problem%set_event(">", threshold)
  end function normal_problem

  subroutine finish()
    print "(i0, a, i0, a)", passed, " checks passed, ", failures, " failed"
    if (failures > 0) error stop 1
  end subroutine finish
end module checks
