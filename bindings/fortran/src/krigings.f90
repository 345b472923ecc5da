! A kriging: a surrogate of a model. Each binding is the C function rareprob_kriging_<its name>.
module rareprob_krigings
  use, intrinsic :: iso_c_binding, only: c_funloc, c_funptr, c_loc, c_null_funptr, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rareprob_c, only: rareprob_kriging_add, rareprob_kriging_covariance, rareprob_kriging_create, &
                        rareprob_kriging_fit, rareprob_kriging_free, rareprob_kriging_from_study, &
                        rareprob_kriging_latin_hypercube, rareprob_kriging_predict, rareprob_kriging_set_rng, &
                        rareprob_kriging_simulate
  use rareprob_callbacks, only: call_rng, is_set, rareprob_rng, rareprob_rng_fn, rng_adapter
  use rareprob_errors, only: failed, is_other_release, is_out_of_memory, rareprob_check, sizes_differ
  use rareprob_handles, only: adopt, differs_from, is_missing, named_values
  use rareprob_studies, only: rareprob_study
  implicit none
  private

  type, extends(named_values), public :: rareprob_kriging
    private
    ! On the heap, since C keeps its address and the kriging may be copied.
    type(rng_adapter), pointer :: rng => null()
  contains
    procedure :: create, from_study, free, latin_hypercube, fit, add, covariance, simulate
    generic :: predict => predict_one, predict_many
    generic :: set_rng => set_rng_procedure, set_rng_object
    procedure, private :: predict_one, predict_many, set_rng_procedure, set_rng_object
  end type rareprob_kriging

contains

  subroutine create(self, dimension, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    integer, intent(in) :: dimension
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: address

    call forget(self)
    if (is_other_release(stat, errmsg)) return
    if (failed(rareprob_kriging_create(int(dimension, int64), address), stat, errmsg)) return
    call own(self, address, stat, errmsg)
  end subroutine create

  !> The surrogate that the study's method has built, or one fitted to the study's evaluations.
  subroutine from_study(self, study, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    type(rareprob_study), intent(in) :: study
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: address

    call forget(self)
    if (is_missing(study, stat, errmsg)) return
    if (failed(rareprob_kriging_from_study(study%c_handle(), address), stat, errmsg)) return
    call own(self, address, stat, errmsg)
  end subroutine from_study

  subroutine own(self, address, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    type(c_ptr), intent(in) :: address
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer :: allocation

    call adopt(self, address, is_kriging=.true.)
    allocate (self%rng, stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) call free(self)
  end subroutine own

  subroutine forget(self)
    class(rareprob_kriging), intent(inout) :: self

    call adopt(self, c_null_ptr)
    nullify (self%rng)
  end subroutine forget

  impure elemental subroutine free(self)
    class(rareprob_kriging), intent(inout) :: self

    call rareprob_kriging_free(self%c_handle())
    if (associated(self%rng)) deallocate (self%rng)
    call forget(self)
  end subroutine free

  !> Without `rng`, goes back to the library's own generator.
  subroutine set_rng_procedure(self, rng, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    procedure(rareprob_rng_fn), optional :: rng
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rng_adapter) :: adapter

    if (present(rng)) adapter%plain => rng
    call keep_rng(self, adapter, stat, errmsg)
  end subroutine set_rng_procedure

  subroutine set_rng_object(self, rng, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    class(rareprob_rng), intent(in), pointer :: rng
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rng_adapter) :: adapter

    adapter%object => rng
    call keep_rng(self, adapter, stat, errmsg)
  end subroutine set_rng_object

  subroutine keep_rng(self, adapter, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    type(rng_adapter), intent(in) :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_funptr) :: rng

    if (is_missing(self, stat, errmsg)) return
    rng = c_null_funptr
    if (is_set(adapter)) rng = c_funloc(call_rng)
    if (failed(rareprob_kriging_set_rng(self%c_handle(), rng, c_loc(self%rng)), stat, errmsg)) return
    self%rng = adapter
  end subroutine keep_rng

  !> Fills each column of `x` with a point of the box from `lower` to `upper`.
  recursive subroutine latin_hypercube(self, lower, upper, x, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    real(real64), intent(in) :: lower(:), upper(:)
    real(real64), intent(out) :: x(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_kriging_latin_hypercube"

    if (differs_from(self, "dimension", caller, "size(lower)", size(lower, 1, int64), stat, errmsg)) return
    if (differs_from(self, "dimension", caller, "size(upper)", size(upper, 1, int64), stat, errmsg)) return
    if (differs_from(self, "dimension", caller, "size(x, 1)", size(x, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_kriging_latin_hypercube(self%c_handle(), size(x, 2, int64), lower, upper, x), &
                        stat, errmsg)
  end subroutine latin_hypercube

  !> Whether `x` is not a set of points, with one of `count` values for each.
  logical function does_not_match(self, caller, x, count_name, count, stat, errmsg)
    class(rareprob_kriging), intent(in) :: self
    character(len=*), intent(in) :: caller, count_name
    real(real64), intent(in) :: x(:, :)
    integer(int64), intent(in) :: count
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    does_not_match = differs_from(self, "dimension", caller, "size(x, 1)", size(x, 1, int64), stat, errmsg)
    if (does_not_match) return
    does_not_match = sizes_differ(caller, count_name, count, "size(x, 2)", size(x, 2, int64), stat, errmsg)
  end function does_not_match

  subroutine fit(self, x, y, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    real(real64), intent(in) :: x(:, :), y(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (does_not_match(self, "rareprob_kriging_fit", x, "size(y)", size(y, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_kriging_fit(self%c_handle(), size(x, 2, int64), x, y), stat, errmsg)
  end subroutine fit

  subroutine add(self, x, y, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    real(real64), intent(in) :: x(:, :), y(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (does_not_match(self, "rareprob_kriging_add", x, "size(y)", size(y, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_kriging_add(self%c_handle(), size(x, 2, int64), x, y), stat, errmsg)
  end subroutine add

  subroutine predict_many(self, x, mean, variance, stat, errmsg)
    class(rareprob_kriging), intent(in) :: self
    real(real64), intent(in) :: x(:, :)
    real(real64), intent(out) :: mean(:)
    real(real64), intent(out), optional :: variance(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_kriging_predict"
    real(real64), allocatable, target :: contiguous_variance(:)
    type(c_ptr) :: address
    integer :: allocation

    if (does_not_match(self, caller, x, "size(mean)", size(mean, 1, int64), stat, errmsg)) return
    address = c_null_ptr
    if (present(variance)) then
      if (does_not_match(self, caller, x, "size(variance)", size(variance, 1, int64), stat, errmsg)) return
      allocate (contiguous_variance(size(variance, 1, int64)), stat=allocation)
      if (is_out_of_memory(allocation, stat, errmsg)) return
      if (size(variance, 1, int64) > 0) address = c_loc(contiguous_variance)
    end if
    if (failed(rareprob_kriging_predict(self%c_handle(), size(x, 2, int64), x, mean, address), stat, errmsg)) return
    if (present(variance)) variance = contiguous_variance
  end subroutine predict_many

  subroutine predict_one(self, x, mean, variance, stat, errmsg)
    class(rareprob_kriging), intent(in) :: self
    real(real64), intent(in) :: x(:)
    real(real64), intent(out) :: mean
    real(real64), intent(out), optional, target :: variance
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64) :: means(1)
    type(c_ptr) :: address

    if (differs_from(self, "dimension", "rareprob_kriging_predict", "size(x)", size(x, 1, int64), &
                     stat, errmsg)) return
    address = c_null_ptr
    if (present(variance)) address = c_loc(variance)
    if (failed(rareprob_kriging_predict(self%c_handle(), 1_int64, x, means, address), stat, errmsg)) return
    mean = means(1)
  end subroutine predict_one

  !> matrix(i, j) is the covariance of the values at a(:, i) and b(:, j).
  subroutine covariance(self, a, b, matrix, stat, errmsg)
    class(rareprob_kriging), intent(in) :: self
    real(real64), intent(in) :: a(:, :), b(:, :)
    real(real64), intent(out) :: matrix(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_kriging_covariance"
    real(real64), allocatable :: by_rows(:, :)
    integer(int64) :: count_a, count_b
    integer :: allocation

    count_a = size(a, 2, int64)
    count_b = size(b, 2, int64)
    if (differs_from(self, "dimension", caller, "size(a, 1)", size(a, 1, int64), stat, errmsg)) return
    if (differs_from(self, "dimension", caller, "size(b, 1)", size(b, 1, int64), stat, errmsg)) return
    if (sizes_differ(caller, "size(matrix, 1)", size(matrix, 1, int64), "size(a, 2)", count_a, stat, errmsg)) return
    if (sizes_differ(caller, "size(matrix, 2)", size(matrix, 2, int64), "size(b, 2)", count_b, stat, errmsg)) return
    ! Swapping a and b would save this copy, but the library's messages would then name the wrong one.
    allocate (by_rows(count_b, count_a), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    if (failed(rareprob_kriging_covariance(self%c_handle(), count_a, a, count_b, b, by_rows), stat, errmsg)) return
    matrix = transpose(by_rows)
  end subroutine covariance

  !> paths(i, p) is the value of path p at x(:, i).
  recursive subroutine simulate(self, x, paths, stat, errmsg)
    class(rareprob_kriging), intent(inout) :: self
    real(real64), intent(in) :: x(:, :)
    real(real64), intent(out) :: paths(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (does_not_match(self, "rareprob_kriging_simulate", x, "size(paths, 1)", size(paths, 1, int64), &
                       stat, errmsg)) return
    call rareprob_check(rareprob_kriging_simulate(self%c_handle(), size(x, 2, int64), x, size(paths, 2, int64), &
                                                  paths), stat, errmsg)
  end subroutine simulate
end module rareprob_krigings
