! Each kind of callback, as a procedure and as an object that does the same.
module callbacks
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use rareprob, only: rareprob_law, rareprob_model, rareprob_progress, rareprob_rng, rareprob_sampler, rareprob_study
  implicit none
  private
  public :: total, totals, first_input, upper_tail, exponential, draw_uniform, move_uniform, stop_at_once, walk

  !> factor * sum(x). It returns `code` instead of answering point number `last` + 1.
  type, extends(rareprob_model), public :: scaled_total
    real(dp) :: factor = 1
    integer :: calls = 0, last = huge(1), code = 0
  contains
    procedure :: evaluate
  end type scaled_total

  !> Park and Miller's.
  type, extends(rareprob_rng), public :: lehmer
    integer(int64) :: state = 1
  contains
    procedure :: generate
  end type lehmer

  type, extends(rareprob_law), public :: exponential_law
    real(dp) :: mean = 1
  contains
    procedure :: quantile
  end type exponential_law

  type, extends(rareprob_sampler), public :: uniform_sampler
    integer :: draws = 0, moves = 0
  contains
    procedure :: draw, move
  end type uniform_sampler

  type, extends(rareprob_progress), public :: call_watcher
    integer :: calls = 0
  contains
    procedure :: update
  end type call_watcher

contains

  real(dp) function upper_tail(z)
    real(dp), intent(in) :: z

    upper_tail = erfc(z/sqrt(2.0_dp))/2
  end function upper_tail

  real(dp) function total(x)
    real(dp), intent(in) :: x(:)

    total = sum(x)
  end function total

  real(dp) function first_input(x)
    real(dp), intent(in) :: x(:)

    first_input = x(1)
  end function first_input

  subroutine totals(x, y, code)
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(inout) :: y(:, :)
    integer, intent(inout) :: code

    y(1, :) = sum(x, 1)
    code = 0
  end subroutine totals

  !> A step of a random walk. The state is the position, and a count of the steps.
  subroutine walk(x, y, code)
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(inout) :: y(:, :)
    integer, intent(inout) :: code

    y(1, :) = x(3, :) + x(1, :)
    y(2, :) = y(1, :)
    y(3, :) = x(4, :) + 1
    if (any(nint(y(3, :)) /= nint(x(2, :)))) code = 1
  end subroutine walk

  subroutine evaluate(self, x, y, code)
    class(scaled_total), intent(inout) :: self
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(inout) :: y(:, :)
    integer, intent(inout) :: code
    integer :: i

    do i = 1, size(x, 2)
      if (self%calls == self%last) then
        code = self%code
        return
      end if
      self%calls = self%calls + 1
      y(1, i) = self%factor*sum(x(:, i))
    end do
  end subroutine evaluate

  subroutine generate(self, uniform, code)
    class(lehmer), intent(inout) :: self
    real(dp), intent(out) :: uniform(:)
    integer, intent(inout) :: code
    integer :: i

    do i = 1, size(uniform)
      self%state = mod(48271*self%state, 2147483647_int64)
      uniform(i) = real(self%state, dp)/2147483647
    end do
    if (self%state == 0) code = 5
  end subroutine generate

  subroutine exponential(below, above, x, code)
    real(dp), intent(in) :: below(:), above(:)
    real(dp), intent(out) :: x(:)
    integer, intent(inout) :: code

    x = merge(below, -log(above), below < 1.0e-8_dp)
    code = 0
  end subroutine exponential

  subroutine quantile(self, below, above, x, code)
    class(exponential_law), intent(inout) :: self
    real(dp), intent(in) :: below(:), above(:)
    real(dp), intent(out) :: x(:)
    integer, intent(inout) :: code

    call exponential(below, above, x, code)
    x = self%mean*x
    if (self%mean < 0) code = 3
  end subroutine quantile

  subroutine draw_uniform(seed, x, code)
    integer, intent(in) :: seed
    real(dp), intent(out) :: x(:, :)
    integer, intent(inout) :: code
    type(lehmer) :: rng
    integer :: i

    rng%state = seed
    do i = 1, size(x, 2)
      call rng%generate(x(:, i), code)
    end do
  end subroutine draw_uniform

  !> A symmetric step around the torus.
  subroutine move_uniform(seed, step, x, code)
    integer, intent(in) :: seed
    real(dp), intent(in) :: step
    real(dp), intent(inout) :: x(:, :)
    integer, intent(inout) :: code
    real(dp) :: shift(size(x, 1), size(x, 2))

    call draw_uniform(seed, shift, code)
    x = modulo(x + step*(shift - 0.5_dp), 1.0_dp)
  end subroutine move_uniform

  subroutine draw(self, seed, x, code)
    class(uniform_sampler), intent(inout) :: self
    integer, intent(in) :: seed
    real(dp), intent(out) :: x(:, :)
    integer, intent(inout) :: code

    self%draws = self%draws + 1
    call draw_uniform(seed, x, code)
  end subroutine draw

  subroutine move(self, seed, step, x, code)
    class(uniform_sampler), intent(inout) :: self
    integer, intent(in) :: seed
    real(dp), intent(in) :: step
    real(dp), intent(inout) :: x(:, :)
    integer, intent(inout) :: code

    self%moves = self%moves + 1
    call move_uniform(seed, step, x, code)
  end subroutine move

  subroutine update(self, study, code)
    class(call_watcher), intent(inout) :: self
    type(rareprob_study), intent(in) :: study
    integer, intent(inout) :: code

    call study%get("calls", self%calls, stat=code)
  end subroutine update

  subroutine stop_at_once(study, code)
    type(rareprob_study), intent(in) :: study
    integer, intent(inout) :: code

    call study%save("from_progress.study")
    code = 9
  end subroutine stop_at_once
end module callbacks
