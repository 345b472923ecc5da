! The kriging, and the layout of each of its arrays.
module kriging_tests
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use callbacks, only: lehmer, total
  use checks, only: check, check_close, check_error, errmsg, normal_problem, same_bits, stat
  use rareprob, only: rareprob_error_argument, rareprob_error_order, rareprob_kriging, rareprob_problem, &
                      rareprob_random_number, rareprob_study
  implicit none
  private
  public :: test_krigings

  real(dp), parameter :: lower(2) = [0.0_dp, 10.0_dp], upper(2) = [1.0_dp, 12.0_dp]

contains

  subroutine test_krigings()
    call test_fit()
    call test_generators_and_shapes()
    call test_from_study()
  end subroutine test_krigings

  function model(x)
    real(dp), intent(in) :: x(:, :)
    real(dp) :: model(size(x, 2))

    model = sin(3*x(1, :)) + cos(x(2, :))
  end function model

  subroutine test_fit()
    integer, parameter :: path_count = 2000
    type(rareprob_kriging) :: kriging
    character(len=:), allocatable :: kernel
    real(dp) :: x(2, 30), new(2, 3), mean(3), variance(6), matrix(3, 2), one(1, 1), one_mean, one_variance
    real(dp), allocatable :: paths(:, :), points(:, :), ranges(:)
    integer :: runs, i, j

    call kriging%create(2)
    call kriging%set("kernel", "matern52")
    call kriging%set("ranges", [2.0_dp, 0.0_dp])
    call kriging%set("nugget", 1.0e-10_dp)
    call kriging%set("seed", 3)
    call kriging%latin_hypercube(lower, upper, x)
    call check(all([(count(int(30*x(1, :)) == i), i=0, 29)] == 1), "a point in each slice")
    call kriging%fit(x(:, :25), model(x(:, :25)))
    call kriging%add(x(:, 26:), model(x(:, 26:)))

    call kriging%get("size", runs)
    call kriging%get("kernel", kernel)
    call kriging%get("ranges", ranges)
    call kriging%get("points", points)
    call kriging%get("nugget", one_variance)
    call check(runs == 30 .and. kernel == "matern52" .and. all(same_bits(points, x)), "a kriging's results")
    call check(abs(ranges(1) - 2) < 1.0e-12_dp .and. same_bits(one_variance, 1.0e-10_dp), "a kriging's options")

    new = reshape([0.3_dp, 10.5_dp, 0.6_dp, 11.4_dp, 1.2_dp, 12.3_dp], [2, 3])
    call kriging%predict(new, mean)
    call check(all(abs(mean(:2) - model(new(:, :2))) < 0.01_dp), "predictions inside the box")
    call kriging%predict(new, mean, variance(::2))
    call kriging%predict(new(:, 3), one_mean, one_variance)
    call check_close(one_mean, mean(3), 1.0e-9_dp, "the mean at one point")
    call check_close(one_variance, variance(5), 1.0e-6_dp*variance(5), "the variance at one point")

    call kriging%covariance(new, new(:, 2:), matrix)
    call check_close(matrix(3, 2), variance(5), 1.0e-6_dp*variance(5), "a covariance that is a variance")
    do j = 1, 2
      do i = 1, 3
        call kriging%covariance(new(:, i:i), new(:, j + 1:j + 1), one)
        call check_close(matrix(i, j), one(1, 1), 1.0e-6_dp*variance(5), "the layout of a covariance")
      end do
    end do

    allocate (paths(3, path_count))
    call kriging%simulate(new, paths)
    call check(all(abs(sum(paths, 2)/path_count - mean) < 4*sqrt(variance(::2)/path_count)), "the mean of paths")
    call check_close(sum((paths(3, :) - mean(3))**2)/path_count/variance(5), 1.0_dp, 4*sqrt(2.0_dp/path_count), &
                     "the variance of paths")
    call kriging%free()
  end subroutine test_fit

  subroutine test_generators_and_shapes()
    type(rareprob_kriging) :: kriging
    type(lehmer), target :: rng
    real(dp) :: x(2, 5), again(2, 5), y(5), matrix(5, 4)

    call kriging%set("seed", 1, stat, errmsg)
    call check_error(rareprob_error_argument, "never created")
    call kriging%create(2)
    call kriging%set_rng(rng)
    call kriging%latin_hypercube(lower, upper, x)
    rng%state = 1
    call kriging%latin_hypercube(lower, upper, again)
    call check(rng%state /= 1 .and. all(same_bits(x, again)), "a kriging draws from the host's generator")
    rng%state = 1
    call kriging%set_rng(rareprob_random_number)
    call kriging%latin_hypercube(lower, upper, again)
    call kriging%set_rng()
    call kriging%latin_hypercube(lower, upper, again)
    call check(rng%state == 1, "a generator that was replaced")

    call kriging%predict(x, y, stat=stat, errmsg=errmsg)
    call check_error(rareprob_error_order, "fit")
    y = model(x)
    call kriging%fit(transpose(x), y, stat, errmsg)
    call check_error(rareprob_error_argument, "size(x, 1) is 5, but dimension is 2")
    call kriging%add(x, y(:4), stat, errmsg)
    call check_error(rareprob_error_argument, "size(y) is 4, but size(x, 2) is 5")
    call kriging%predict(x, y, matrix(1, :), stat, errmsg)
    call check_error(rareprob_error_argument, "size(variance) is 4")
    call kriging%covariance(x, x, matrix, stat, errmsg)
    call check_error(rareprob_error_argument, "size(matrix, 2) is 4, but size(b, 2) is 5")
    call kriging%simulate(x, matrix(:4, :), stat, errmsg)
    call check_error(rareprob_error_argument, "size(paths, 1) is 4")
    call kriging%latin_hypercube(lower, upper(:1), x, stat, errmsg)
    call check_error(rareprob_error_argument, "size(upper) is 1")
    call kriging%free()
  end subroutine test_generators_and_shapes

  subroutine test_from_study()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: study
    type(rareprob_kriging) :: kriging
    real(dp) :: mean

    problem = normal_problem(2, 1.0_dp)
    call study%create(problem, "monte_carlo")
    call study%set("max_calls", 30)
    call study%run(total)
    call kriging%from_study(study)
    call study%free()
    call problem%free()
    call kriging%predict([0.25_dp, 0.5_dp], mean)
    call check_close(mean, 0.75_dp, 0.01_dp, "a kriging outlives its study")
    call kriging%free()
  end subroutine test_from_study
end module kriging_tests
