! How likely is a river to top its dyke in a given year? The answer is 7.41e-4.
!
! The model is the flood case of OpenTURNS' use cases, with a low dyke.
!     gfortran flood.f90 $(pkg-config --cflags --libs rareprob-fortran)
module river_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: freeboard

contains

  !> The height of the dyke's crest above the water, in m. `x` has the inputs in the order in which they were added.
  real(dp) function freeboard(x)
    real(dp), intent(in) :: x(:)
    real(dp) :: slope, depth

    associate (flow => x(1), strickler => x(2), bed_downstream => x(3), bed_upstream => x(4), width => x(5), &
               length => x(6), bank_level => x(7), dyke_height => x(8))
      slope = (bed_upstream - bed_downstream)/length
      depth = (flow/(strickler*width*sqrt(slope)))**0.6_dp
      freeboard = bank_level + dyke_height - (bed_downstream + depth)
    end associate
  end function freeboard
end module river_model

program flood
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rareprob, only: rareprob_estimate, rareprob_problem, rareprob_result
  use river_model, only: freeboard
  implicit none
  character(len=*), parameter :: uniform = "uniform(lower,upper)", triangular = "triangular(lower,mode,upper)"
  type(rareprob_problem) :: river
  type(rareprob_result) :: result

  call river%create()
  call river%add_input("flow", "gumbel(location,scale,lower)", [1013.0_dp, 558.0_dp, 0.0_dp])
  call river%add_input("strickler", "normal(mean,sd,lower)", [30.0_dp, 7.5_dp, 0.0_dp])
  call river%add_input("bed_downstream", uniform, [49.0_dp, 51.0_dp])
  call river%add_input("bed_upstream", uniform, [54.0_dp, 56.0_dp])
  call river%add_input("width", triangular, [295.0_dp, 300.0_dp, 305.0_dp])
  call river%add_input("length", triangular, [4990.0_dp, 5000.0_dp, 5010.0_dp])
  call river%add_input("bank_level", triangular, [55.0_dp, 55.5_dp, 56.0_dp])
  call river%add_input("dyke_height", uniform, [2.0_dp, 4.0_dp])
  call river%set_event("<=", 0.0_dp)

  call rareprob_estimate(river, freeboard, result, max_calls=200, seed=1)
  call river%free()

  print "(a)", result%report, "The probability and its 95% interval:"
  print "(3es24.16)", result%estimate, result%lower, result%upper
end program flood
