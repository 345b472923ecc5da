! How likely is a footbridge to sag by more than 15 cm? A finite-element code that keeps its own loop: it asks the
! study for a case, solves it with LAPACK, and tells the answer.
!     gfortran truss.f90 $(pkg-config --cflags --libs rareprob-fortran) -llapack
!
!        2---4---6---8--10--12       A Warren truss, 24 m by 2 m, with the same load on each upper node.
!       / \ / \ / \ / \ / \ / \      Virtual work gives the sag of node 7 as
!      1---3---5---7---9--11--13         load / modulus * (552 / chord_area + 36 sqrt(2) / diagonal_area),
!      ^                       o     and quadrature over that the probability 4.918e-4.
module warren_truss
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: solve

  integer, parameter :: nodes = 13, freedoms = 2*nodes, middle_node = 7
  ! Node n moves by freedom 2n - 1 to the right, and by 2n upwards.
  integer, parameter :: supports(3) = [1, 2, freedoms]

  interface
    subroutine dposv(uplo, n, nrhs, a, lda, b, ldb, info)
      import :: dp
      implicit none
      character(len=1), intent(in) :: uplo
      integer, intent(in) :: n, nrhs, lda, ldb
      real(dp), intent(inout) :: a(lda, n), b(ldb, nrhs)
      integer, intent(out) :: info
    end subroutine dposv
  end interface

contains

  !> `info` is LAPACK's: 0 if the stiffness matrix could be factored.
  subroutine solve(modulus, chord_area, diagonal_area, load, sag, info)
    real(dp), intent(in) :: modulus, chord_area, diagonal_area, load
    real(dp), intent(out) :: sag
    integer, intent(out) :: info
    real(dp) :: stiffness(freedoms, freedoms), displacement(freedoms)
    integer :: node, i

    stiffness = 0
    do node = 1, nodes - 1
      call add_bar(stiffness, node, node + 1, modulus*diagonal_area)
      if (node + 2 <= nodes) call add_bar(stiffness, node, node + 2, modulus*chord_area)
    end do
    do i = 1, size(supports)
      stiffness(supports(i), :) = 0
      stiffness(:, supports(i)) = 0
      stiffness(supports(i), supports(i)) = 1
    end do

    ! dposv replaces the forces by the displacements.
    displacement = 0
    displacement(4::4) = -load
    call dposv("L", freedoms, 1, stiffness, freedoms, displacement, freedoms, info)
    sag = -displacement(2*middle_node)
  end subroutine solve

  pure function position(node)
    integer, intent(in) :: node
    real(dp) :: position(2)

    position = 2.0_dp*[node - 1, mod(node - 1, 2)]
  end function position

  pure subroutine add_bar(stiffness, first, second, rigidity)
    real(dp), intent(inout) :: stiffness(:, :)
    integer, intent(in) :: first, second
    real(dp), intent(in) :: rigidity
    real(dp) :: axis(2), stretch(4)
    integer :: ends(4), j

    axis = position(second) - position(first)
    stretch = [-axis, axis]/norm2(axis)
    ends = [2*first - 1, 2*first, 2*second - 1, 2*second]
    do j = 1, 4
      stiffness(ends, ends(j)) = stiffness(ends, ends(j)) + rigidity/norm2(axis)*stretch*stretch(j)
    end do
  end subroutine add_bar
end module warren_truss

program truss
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use rareprob, only: rareprob_problem, rareprob_study
  use warren_truss, only: solve
  implicit none
  type(rareprob_problem) :: bridge
  type(rareprob_study) :: study
  character(len=:), allocatable :: report
  real(dp) :: x(4), sag, probability, lower, upper
  integer(int64) :: id
  integer :: count, info

  call bridge%create()
  call bridge%add_input("modulus", "lognormal(mean,sd)", [2.1e11_dp, 2.1e10_dp])
  call bridge%add_input("chord_area", "lognormal(mean,sd)", [2.0e-3_dp, 2.0e-4_dp])
  call bridge%add_input("diagonal_area", "lognormal(mean,sd)", [1.0e-3_dp, 1.0e-4_dp])
  call bridge%add_input("load", "lognormal(mean,sd)", [5.0e4_dp, 7.5e3_dp])
  call bridge%set_event(">", 0.15_dp)

  call study%create(bridge, "auto")
  call bridge%free()
  call study%set("max_calls", 200)
  call study%set("on_failed_call", "event")  ! a truss that cannot be solved has collapsed

  do
    call study%ask(x, id, count)
    if (count == 0) exit
    call solve(x(1), x(2), x(3), x(4), sag, info)
    if (info /= 0) sag = ieee_value(sag, ieee_quiet_nan)
    call study%tell(id, sag)
  end do

  call study%get("report", report)
  call study%get("probability", probability)
  call study%get("lower", lower)
  call study%get("upper", upper)
  call study%free()
  print "(a)", report, "The probability and its 95% interval:"
  print "(3es12.4)", probability, lower, upper
end program truss
