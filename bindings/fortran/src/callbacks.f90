! The host's procedures and objects, and the functions through which C calls them.
!
! An adapter holds one procedure or one object, and its address is the `user` of the C callback. So nothing is
! global, and no internal procedure, which would need an executable stack, is passed on.
module rareprob_callbacks
  use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_int32_t, c_int64_t, c_ptr
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  public :: rareprob_point_fn, rareprob_model_fn, rareprob_rng_fn, rareprob_quantile_fn
  public :: rareprob_draw_fn, rareprob_move_fn, rareprob_random_number
  public :: rareprob_call_model, call_rng, call_quantile, call_draw, call_move, is_set, can_move

  !> A model, or a log-weight, that carries its own data.
  type, abstract, public :: rareprob_model
  contains
    procedure(model_binding), deferred :: evaluate
  end type rareprob_model

  type, abstract, public :: rareprob_rng
  contains
    procedure(rng_binding), deferred :: generate
  end type rareprob_rng

  !> The law of one input.
  type, abstract, public :: rareprob_law
  contains
    procedure(quantile_binding), deferred :: quantile
  end type rareprob_law

  type, abstract, public :: rareprob_sampler
  contains
    procedure(draw_binding), deferred :: draw
    procedure(move_binding), deferred :: move
  end type rareprob_sampler

  ! `code` arrives as 0. Any other value ends the call with rareprob_error_callback.
  abstract interface
    !> The value at one point.
    function rareprob_point_fn(x) result(y)
      import :: real64
      implicit none
      real(real64), intent(in) :: x(:)
      real(real64) :: y
    end function rareprob_point_fn

    !> y(:, i), which arrives as NaN, is the answer to the point x(:, i).
    subroutine rareprob_model_fn(x, y, code)
      import :: real64
      implicit none
      real(real64), intent(in) :: x(:, :)
      real(real64), intent(inout) :: y(:, :)
      integer, intent(inout) :: code
    end subroutine rareprob_model_fn

    subroutine model_binding(self, x, y, code)
      import :: rareprob_model, real64
      implicit none
      class(rareprob_model), intent(inout) :: self
      real(real64), intent(in) :: x(:, :)
      real(real64), intent(inout) :: y(:, :)
      integer, intent(inout) :: code
    end subroutine model_binding

    !> Independent uniform numbers of [0, 1].
    subroutine rareprob_rng_fn(uniform, code)
      import :: real64
      implicit none
      real(real64), intent(out) :: uniform(:)
      integer, intent(inout) :: code
    end subroutine rareprob_rng_fn

    subroutine rng_binding(self, uniform, code)
      import :: rareprob_rng, real64
      implicit none
      class(rareprob_rng), intent(inout) :: self
      real(real64), intent(out) :: uniform(:)
      integer, intent(inout) :: code
    end subroutine rng_binding

    !> Each x with P(input <= x) = below. `above` is 1 - below, with all its digits where it is small.
    subroutine rareprob_quantile_fn(below, above, x, code)
      import :: real64
      implicit none
      real(real64), intent(in) :: below(:), above(:)
      real(real64), intent(out) :: x(:)
      integer, intent(inout) :: code
    end subroutine rareprob_quantile_fn

    subroutine quantile_binding(self, below, above, x, code)
      import :: rareprob_law, real64
      implicit none
      class(rareprob_law), intent(inout) :: self
      real(real64), intent(in) :: below(:), above(:)
      real(real64), intent(out) :: x(:)
      integer, intent(inout) :: code
    end subroutine quantile_binding

    !> Independent draws, one a column. With a generator started from `seed`, a study repeats.
    subroutine rareprob_draw_fn(seed, x, code)
      import :: real64
      implicit none
      integer, intent(in) :: seed
      real(real64), intent(out) :: x(:, :)
      integer, intent(inout) :: code
    end subroutine rareprob_draw_fn

    subroutine draw_binding(self, seed, x, code)
      import :: rareprob_sampler, real64
      implicit none
      class(rareprob_sampler), intent(inout) :: self
      integer, intent(in) :: seed
      real(real64), intent(out) :: x(:, :)
      integer, intent(inout) :: code
    end subroutine draw_binding

    !> Moves each column by a kernel that is reversible for the law. `step`, in (0, 1], says how boldly.
    subroutine rareprob_move_fn(seed, step, x, code)
      import :: real64
      implicit none
      integer, intent(in) :: seed
      real(real64), intent(in) :: step
      real(real64), intent(inout) :: x(:, :)
      integer, intent(inout) :: code
    end subroutine rareprob_move_fn

    subroutine move_binding(self, seed, step, x, code)
      import :: rareprob_sampler, real64
      implicit none
      class(rareprob_sampler), intent(inout) :: self
      integer, intent(in) :: seed
      real(real64), intent(in) :: step
      real(real64), intent(inout) :: x(:, :)
      integer, intent(inout) :: code
    end subroutine move_binding
  end interface

  !> Point one of the three at a model. C then takes c_funloc(rareprob_call_model), and c_loc of the adapter.
  type, public :: rareprob_model_adapter
    procedure(rareprob_point_fn), pointer, nopass :: point => null()
    procedure(rareprob_model_fn), pointer, nopass :: batch => null()
    class(rareprob_model), pointer :: object => null()
    integer :: answer_size = 1
  end type rareprob_model_adapter

  type, public :: rng_adapter
    procedure(rareprob_rng_fn), pointer, nopass :: plain => null()
    class(rareprob_rng), pointer :: object => null()
  end type rng_adapter

  type, public :: quantile_adapter
    procedure(rareprob_quantile_fn), pointer, nopass :: plain => null()
    class(rareprob_law), pointer :: object => null()
  end type quantile_adapter

  type, public :: sampler_adapter
    procedure(rareprob_draw_fn), pointer, nopass :: draw => null()
    procedure(rareprob_move_fn), pointer, nopass :: move => null()
    class(rareprob_sampler), pointer :: object => null()
  end type sampler_adapter

  !> The callbacks that a problem passes on to its studies.
  type, public :: law_adapters
    type(rareprob_model_adapter) :: log_weight
    type(sampler_adapter) :: sampler
  end type law_adapters

  interface is_set
    module procedure is_model_set, is_rng_set, is_sampler_set
  end interface is_set

contains

  !> The intrinsic random_number, as a generator for set_rng.
  subroutine rareprob_random_number(uniform, code)
    real(real64), intent(out) :: uniform(:)
    integer, intent(inout) :: code

    call random_number(uniform)
    code = 0
  end subroutine rareprob_random_number

  pure logical function is_model_set(adapter)
    type(rareprob_model_adapter), intent(in) :: adapter

    is_model_set = associated(adapter%point) .or. associated(adapter%batch) .or. associated(adapter%object)
  end function is_model_set

  pure logical function is_rng_set(adapter)
    type(rng_adapter), intent(in) :: adapter

    is_rng_set = associated(adapter%plain) .or. associated(adapter%object)
  end function is_rng_set

  pure logical function is_sampler_set(adapter)
    type(sampler_adapter), intent(in) :: adapter

    is_sampler_set = associated(adapter%draw) .or. associated(adapter%object)
  end function is_sampler_set

  pure logical function can_move(adapter)
    type(sampler_adapter), intent(in) :: adapter

    can_move = associated(adapter%move) .or. associated(adapter%object)
  end function can_move

  ! These are recursive since a callback may run another study.

  recursive integer(c_int32_t) function rareprob_call_model(count, point_size, x, y, user) bind(c, name="")
    integer(c_int64_t), value :: count, point_size
    real(c_double), intent(in) :: x(point_size, count)
    type(c_ptr), value :: y, user
    type(rareprob_model_adapter), pointer :: adapter
    real(c_double), pointer :: answers(:, :)
    integer(c_int64_t) :: i
    integer :: code

    call c_f_pointer(user, adapter)
    call c_f_pointer(y, answers, [int(adapter%answer_size, c_int64_t), count])
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%evaluate(x, answers, code)
    else if (associated(adapter%batch)) then
      call adapter%batch(x, answers, code)
    else
      do i = 1, count
        answers(1, i) = adapter%point(x(:, i))
      end do
    end if
    rareprob_call_model = int(code, c_int32_t)
  end function rareprob_call_model

  recursive integer(c_int32_t) function call_rng(count, uniform, user) bind(c, name="")
    integer(c_int64_t), value :: count
    real(c_double), intent(out) :: uniform(count)
    type(c_ptr), value :: user
    type(rng_adapter), pointer :: adapter
    integer :: code

    call c_f_pointer(user, adapter)
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%generate(uniform, code)
    else
      call adapter%plain(uniform, code)
    end if
    call_rng = int(code, c_int32_t)
  end function call_rng

  recursive integer(c_int32_t) function call_quantile(count, below, above, x, user) bind(c, name="")
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: below(count), above(count)
    real(c_double), intent(out) :: x(count)
    type(c_ptr), value :: user
    type(quantile_adapter), pointer :: adapter
    integer :: code

    call c_f_pointer(user, adapter)
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%quantile(below, above, x, code)
    else
      call adapter%plain(below, above, x, code)
    end if
    call_quantile = int(code, c_int32_t)
  end function call_quantile

  recursive integer(c_int32_t) function call_draw(count, point_size, seed, x, user) bind(c, name="")
    integer(c_int64_t), value :: count, point_size, seed
    real(c_double), intent(out) :: x(point_size, count)
    type(c_ptr), value :: user
    type(sampler_adapter), pointer :: adapter
    integer :: code

    call c_f_pointer(user, adapter)
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%draw(int(seed), x, code)
    else
      call adapter%draw(int(seed), x, code)
    end if
    call_draw = int(code, c_int32_t)
  end function call_draw

  recursive integer(c_int32_t) function call_move(count, point_size, seed, step, x, user) bind(c, name="")
    integer(c_int64_t), value :: count, point_size, seed
    real(c_double), value :: step
    real(c_double), intent(inout) :: x(point_size, count)
    type(c_ptr), value :: user
    type(sampler_adapter), pointer :: adapter
    integer :: code

    call c_f_pointer(user, adapter)
    code = 0
    if (associated(adapter%object)) then
      call adapter%object%move(int(seed), step, x, code)
    else
      call adapter%move(int(seed), step, x, code)
    end if
    call_move = int(code, c_int32_t)
  end function call_move
end module rareprob_callbacks
