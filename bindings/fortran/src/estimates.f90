! A whole study in one call.
module rareprob_estimates
  use, intrinsic :: iso_c_binding, only: c_associated
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rareprob_c, only: rareprob_ok
  use rareprob_callbacks, only: rareprob_model, rareprob_model_adapter, rareprob_point_fn
  use rareprob_errors, only: message_length, refuse
  use rareprob_problems, only: rareprob_problem
  use rareprob_studies, only: rareprob_study, run_adapter
  implicit none
  private
  public :: rareprob_estimate

  ! By its bits, since ieee_value is no constant.
  real(real64), parameter :: quiet_nan = transfer(int(z"7FF8000000000000", int64), 0.0_real64)

  !> The probability, quantile or mean that was asked for, with its interval. It needs no `free`.
  type, public :: rareprob_result
    real(real64) :: estimate = quiet_nan, lower = quiet_nan, upper = quiet_nan
    integer(int64) :: calls = 0
    character(len=:), allocatable :: warnings, report
  end type rareprob_result

  !> `study` receives the study, also after an error: for its other results, or to go on with.
  interface rareprob_estimate
    module procedure estimate_function, estimate_object
  end interface rareprob_estimate

contains

  recursive subroutine estimate_function(problem, model, result, method, max_calls, target_cov, seed, study, &
                                         stat, errmsg)
    type(rareprob_problem), intent(in) :: problem
    procedure(rareprob_point_fn) :: model
    type(rareprob_result), intent(out) :: result
    character(len=*), intent(in), optional :: method
    integer, intent(in), optional :: max_calls, seed
    real(real64), intent(in), optional :: target_cov
    type(rareprob_study), intent(out), optional :: study
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%point => model
    call estimate(problem, adapter, result, method, max_calls, target_cov, seed, study, stat, errmsg)
  end subroutine estimate_function

  recursive subroutine estimate_object(problem, model, result, method, max_calls, target_cov, seed, study, &
                                       stat, errmsg)
    type(rareprob_problem), intent(in) :: problem
    class(rareprob_model), intent(inout), target :: model
    type(rareprob_result), intent(out) :: result
    character(len=*), intent(in), optional :: method
    integer, intent(in), optional :: max_calls, seed
    real(real64), intent(in), optional :: target_cov
    type(rareprob_study), intent(out), optional :: study
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%object => model
    call estimate(problem, adapter, result, method, max_calls, target_cov, seed, study, stat, errmsg)
  end subroutine estimate_object

  recursive subroutine estimate(problem, adapter, result, method, max_calls, target_cov, seed, study, stat, errmsg)
    type(rareprob_problem), intent(in) :: problem
    type(rareprob_model_adapter), intent(inout) :: adapter
    type(rareprob_result), intent(out) :: result
    character(len=*), intent(in), optional :: method
    integer, intent(in), optional :: max_calls, seed
    real(real64), intent(in), optional :: target_cov
    type(rareprob_study), intent(out), optional :: study
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_study) :: own
    character(len=message_length) :: message
    integer :: status

    if (present(method)) then
      call own%create(problem, method, status, message)
    else
      call own%create(problem, "auto", status, message)
    end if
    if (status == rareprob_ok .and. present(max_calls)) call own%set("max_calls", max_calls, status, message)
    if (status == rareprob_ok .and. present(target_cov)) call own%set("target_cov", target_cov, status, message)
    if (status == rareprob_ok .and. present(seed)) call own%set("seed", seed, status, message)
    if (status == rareprob_ok) call run_adapter(own, adapter, status, message)

    result%warnings = ""
    result%report = ""
    if (c_associated(own%c_handle())) call read_result(own, result, status, message)
    if (present(study)) then
      study = own
    else
      call own%free()
    end if
    if (present(stat)) stat = status
    if (status /= rareprob_ok) call refuse(status, message, stat, errmsg)
  end subroutine estimate

  !> Also after an error, which keeps its status and message.
  subroutine read_result(study, result, status, message)
    type(rareprob_study), intent(in) :: study
    type(rareprob_result), intent(inout) :: result
    integer, intent(inout) :: status
    character(len=*), intent(inout) :: message
    character(len=:), allocatable :: goal, name, prefix
    character(len=message_length) :: problem
    integer :: stat

    call study%get("goal", goal, stat, problem)
    select case (goal)
    case ("event")
      name = "probability"
      prefix = ""
    case ("quantile")
      name = "quantile"
      prefix = "quantile_"
    case default
      name = "mean"
      prefix = "mean_"
    end select
    if (stat == rareprob_ok) call study%get(name, result%estimate, stat, problem)
    if (stat == rareprob_ok) call study%get(prefix//"lower", result%lower, stat, problem)
    if (stat == rareprob_ok) call study%get(prefix//"upper", result%upper, stat, problem)
    if (stat == rareprob_ok) call study%get("calls", result%calls, stat, problem)
    if (stat == rareprob_ok) call study%get("warnings", result%warnings, stat, problem)
    if (stat == rareprob_ok) call study%get("report", result%report, stat, problem)
    if (stat /= rareprob_ok .and. status == rareprob_ok) then
      status = stat
      message = problem
    end if
  end subroutine read_result
end module rareprob_estimates
