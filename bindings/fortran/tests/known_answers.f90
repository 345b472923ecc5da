! Prints the exact probabilities of the truss and the wall, from the formulas at the top of those examples.
program known_answers
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp)

  print "(2es12.3)", truss(), wall()

contains

  !> The mean and variance of the logarithm of a lognormal input.
  function log_moments(mean, sd)
    real(dp), intent(in) :: mean, sd
    real(dp) :: log_moments(2)

    log_moments(2) = log(1 + (sd/mean)**2)
    log_moments(1) = log(mean) - log_moments(2)/2
  end function log_moments

  real(dp) function upper_tail(threshold, mean, variance)
    real(dp), intent(in) :: threshold, mean, variance

    upper_tail = erfc((threshold - mean)/sqrt(2*variance))/2
  end function upper_tail

  !> Given the areas, the sag is lognormal. The trapezoidal rule sums over their normal scores.
  real(dp) function truss()
    real(dp), parameter :: step = 0.25_dp
    real(dp) :: modulus(2), chord(2), diagonal(2), load(2), u, v, compliance
    integer :: i, j

    modulus = log_moments(2.1e11_dp, 2.1e10_dp)
    chord = log_moments(2.0e-3_dp, 2.0e-4_dp)
    diagonal = log_moments(1.0e-3_dp, 1.0e-4_dp)
    load = log_moments(5.0e4_dp, 7.5e3_dp)
    truss = 0
    do i = -40, 40
      do j = -40, 40
        u = i*step
        v = j*step
        compliance = 552/exp(chord(1) + sqrt(chord(2))*u) + 36*sqrt(2.0_dp)/exp(diagonal(1) + sqrt(diagonal(2))*v)
        truss = truss + step**2*exp(-(u**2 + v**2)/2)/(2*pi)* &
                upper_tail(log(0.15_dp/compliance), load(1) - modulus(1), load(2) + modulus(2))
      end do
    end do
  end function truss

  real(dp) function wall()
    real(dp) :: conductivity(2), capacity(2), flux(2), time(2)

    conductivity = log_moments(1.4_dp, 0.14_dp)
    capacity = log_moments(2.0e6_dp, 1.0e5_dp)
    flux = log_moments(2.0e4_dp, 3.0e3_dp)
    time = log_moments(600.0_dp, 90.0_dp)
    wall = upper_tail(log(600*sqrt(pi)/2), flux(1) + (time(1) - conductivity(1) - capacity(1))/2, &
                      flux(2) + (time(2) + conductivity(2) + capacity(2))/4)
  end function wall
end program known_answers
