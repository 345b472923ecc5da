! Each kind of law and of model, against an exact answer.
module problem_tests
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use callbacks, only: draw_uniform, exponential, exponential_law, first_input, move_uniform, scaled_total, total, &
                       uniform_sampler, upper_tail, walk
  use checks, only: check, check_close, check_error, check_holds, errmsg, normal_problem, real_of, same_bits, stat
  use rareprob, only: rareprob_error_argument, rareprob_error_callback, rareprob_error_name, rareprob_error_order, &
                      rareprob_problem, rareprob_study
  implicit none
  private
  public :: test_problems

contains

  subroutine test_problems()
    call test_inputs()
    call test_correlation()
    call test_log_weight()
    call test_sampler()
    call test_chain()
    call test_levels()
  end subroutine test_problems

  type(rareprob_study) function study_of(problem, method, max_calls) result(study)
    type(rareprob_problem), intent(in) :: problem
    character(len=*), intent(in) :: method
    integer, intent(in) :: max_calls

    call study%create(problem, method)
    call study%set("max_calls", max_calls)
  end function study_of

  subroutine test_inputs()
    type(rareprob_problem) :: problem
    type(exponential_law) :: law
    real(dp) :: mean, sd, one, two(2)

    call problem%create()
    call problem%add_input("flat    ", "uniform(lower,upper)  ", [2.0_dp, 6.0_dp])
    call problem%input_moments("flat", mean, sd)
    call check_close(mean, 4.0_dp, 1.0e-12_dp, "a mean")
    call check_close(sd, 4/sqrt(12.0_dp), 1.0e-12_dp, "an sd")
    call problem%input_cdf("flat", "<=", [3.0_dp, 4.0_dp], two)
    call check(all(abs(two - [0.25_dp, 0.5_dp]) < 1.0e-12_dp), "a cdf")
    call problem%input_quantile("flat", ">", [0.25_dp, 0.5_dp], two)
    call check(all(abs(two - [5, 4]) < 1.0e-12_dp), "quantiles")

    call problem%add_custom_input("plain", exponential)
    call problem%input_cdf("plain", ">", 5.0_dp, one)
    call check_close(one, exp(-5.0_dp), 1.0e-3_dp*exp(-5.0_dp), "a quantile subroutine")
    law%mean = 3
    call problem%add_custom_input("object", law)
    call problem%input_quantile("object", ">", exp(-2.0_dp), one)
    call check_close(one, 6.0_dp, 1.0e-3_dp, "a law object")

    law%mean = -1
    call problem%add_custom_input("refusing", law, stat, errmsg)
    call check_error(rareprob_error_callback, "3")
    call problem%add_input("misspelt", "normla(mean,sd)", two, stat, errmsg)
    call check_error(rareprob_error_name, "normal")
    call problem%input_cdf("flat", "<=", [3.0_dp], two, stat, errmsg)
    call check_error(rareprob_error_argument, "size(probability) is 2, but size(x) is 1")
    call problem%input_quantile("flat", "<=", [0.5_dp], two, stat, errmsg)
    call check_error(rareprob_error_argument, "size(x) is 2")
    call problem%free()
  end subroutine test_inputs

  subroutine test_correlation()
    real(dp), parameter :: matrix(2, 2) = reshape([1.0_dp, 0.8_dp, 0.8_dp, 1.0_dp], [2, 2]), pi = acos(-1.0_dp)
    type(rareprob_problem) :: problem
    type(rareprob_study) :: studies(2)
    real(dp), allocatable :: pearson(:), spearman(:)

    problem = normal_problem(2, 3.0_dp)
    call problem%set_correlation(matrix(:, :1), stat, errmsg)
    call check_error(rareprob_error_argument, "size(matrix, 2) is 1")
    call problem%set_correlation(matrix)
    studies(1) = study_of(problem, "monte_carlo", 10000)
    call problem%set_spearman(merge(1.0_dp, 6/pi*asin(matrix/2), matrix > 0.9_dp))
    studies(2) = study_of(problem, "monte_carlo", 10000)
    call studies(1)%run(total)
    call studies(2)%run(total)
    call check_holds(studies(1), upper_tail(3/sqrt(3.6_dp)), "a correlation")
    call studies(1)%get("values", pearson)
    call studies(2)%get("values", spearman)
    call check(all(abs(pearson - spearman) < 1.0e-9_dp), "the rank correlation of the same copula")
    call studies%free()
    call problem%free()
  end subroutine test_correlation

  !> The weight exp(c x) moves the mean of a standard normal input to c.
  subroutine test_log_weight()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: studies(5)
    type(scaled_total), target :: twice
    integer :: i

    twice%factor = 2
    problem = normal_problem(1, 3.0_dp)
    call problem%set_log_weight(first_input)
    studies(1) = study_of(problem, "subset", 8000)
    call problem%set_log_weight(twice)
    studies(2) = study_of(problem, "subset", 8000)
    call problem%set_log_weight()
    studies(3) = study_of(problem, "subset", 20000)
    call problem%free()

    do i = 1, 2
      call studies(i)%save("weighted.study")
      call studies(i + 3)%load("weighted.study")
    end do
    call studies(4)%run(total, stat, errmsg)
    call check_error(rareprob_error_order, "log_weight")
    call studies(4)%set_log_weight(first_input)
    call studies(5)%set_log_weight(twice)
    do i = 1, 5
      call studies(i)%run(total)
    end do
    call check_holds(studies(1), upper_tail(2.0_dp), "a log-weight, after its problem has changed")
    call check_holds(studies(2), upper_tail(1.0_dp), "a log-weight object, after its problem has gone")
    call check_holds(studies(3), upper_tail(3.0_dp), "a log-weight that was removed")
    do i = 1, 2
      call check(same_bits(real_of(studies(i), "probability"), real_of(studies(i + 3), "probability")), &
                 "a log-weight that is given again")
    end do
    call studies%free()
  end subroutine test_log_weight

  !> Two uniform numbers add up to more than 1.8 with the probability 0.02.
  subroutine test_sampler()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: studies(5)
    type(uniform_sampler), target :: sampler, later
    integer :: i

    call problem%create()
    call problem%set_event(">", 1.8_dp)
    call problem%set_sampler(2, draw_uniform, move_uniform)
    studies(1) = study_of(problem, "subset", 10000)
    call problem%set_sampler(2, sampler)
    studies(2) = study_of(problem, "subset", 10000)
    call problem%set_sampler(2, draw_uniform)
    studies(5) = study_of(problem, "monte_carlo", 10000)
    call problem%free()

    call studies(1)%save("sampled.study")
    call studies(3)%load("sampled.study")
    call studies(3)%set_sampler(draw_uniform, move_uniform)
    call studies(4)%load("sampled.study")
    call studies(4)%set_sampler(later)
    do i = 1, 5
      call studies(i)%run(total)
    end do
    call check_holds(studies(1), 0.02_dp, "a sampler")
    call check_holds(studies(5), 0.02_dp, "a sampler without a move")
    do i = 2, 4
      call check(same_bits(real_of(studies(i), "probability"), real_of(studies(1), "probability")), "one sampler")
    end do
    call check(all([sampler%draws, sampler%moves, later%draws, later%moves] > 0), "the objects themselves are called")
    call studies%free()
  end subroutine test_sampler

  subroutine test_chain()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: studies(3)
    real(dp) :: x(4, 100), y(3, 100)
    integer(int64) :: ids(100)
    integer :: count, code

    problem = normal_problem(1, 5.0_dp)
    call problem%set_chain(4, [1.0_dp, 0.0_dp])
    studies(1) = study_of(problem, "particle_system", 30000)
    studies(2) = study_of(problem, "particle_system", 30000)
    call studies(1)%run(total, stat, errmsg)
    call check_error(rareprob_error_argument, "answer_size is 3; give run_batch")
    call studies(1)%run_batch(walk)
    call check_holds(studies(1), upper_tail(2.0_dp), "a chain")

    code = 0
    do
      call studies(2)%ask(x, ids, count)
      if (count == 0) exit
      call walk(x(:, :count), y(:, :count), code)
      call studies(2)%tell(ids(1), y(:, 1))
      call studies(2)%tell(ids(2:count), y(:, 2:count))
    end do
    call check(same_bits(real_of(studies(1), "probability"), real_of(studies(2), "probability")), "a chain by tell")

    ! A symmetric walk stays below its start for 4 steps with the probability 70/256 (Sparre Andersen).
    call problem%set_chain_watch("any_step")
    call problem%set_event(">", 1.0_dp)
    studies(3) = study_of(problem, "monte_carlo", 10000)
    call studies(3)%run_batch(walk)
    call check_holds(studies(3), 1 - 70.0_dp/256, "any step of a chain")
    call studies%free()
    call problem%free()
  end subroutine test_chain

  !> The sum of a point is its input and its level, so the finest of three levels has the mean 2.
  subroutine test_levels()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: study

    problem = normal_problem(1, 0.0_dp)
    call problem%set_levels([1.0_dp, 10.0_dp, 100.0_dp])
    call problem%set_expectation()
    study = study_of(problem, "multilevel", 10000)
    call study%run(total)
    call check_close(real_of(study, "mean"), 2.0_dp, 0.05_dp, "levels")
    call study%free()
    call problem%free()
  end subroutine test_levels
end module problem_tests
