! A problem: what is random, and what is asked. Each binding is the C function rareprob_problem_<its name>.
module rareprob_problems
  use, intrinsic :: iso_c_binding, only: c_funloc, c_funptr, c_loc, c_null_funptr, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rareprob_c, only: rareprob_problem_add_custom_input, rareprob_problem_add_input, rareprob_problem_create, &
                        rareprob_problem_free, rareprob_problem_input_cdf, rareprob_problem_input_moments, &
                        rareprob_problem_input_quantile, rareprob_problem_set_chain, &
                        rareprob_problem_set_chain_watch, rareprob_problem_set_correlation, &
                        rareprob_problem_set_event, rareprob_problem_set_expectation, &
                        rareprob_problem_set_levels, rareprob_problem_set_log_weight, &
                        rareprob_problem_set_quantile, rareprob_problem_set_sampler, rareprob_problem_set_spearman
  use rareprob_callbacks, only: call_draw, call_move, call_quantile, can_move, is_set, law_adapters, &
                                quantile_adapter, rareprob_call_model, rareprob_draw_fn, rareprob_law, &
                                rareprob_model, rareprob_model_adapter, rareprob_move_fn, rareprob_point_fn, &
                                rareprob_quantile_fn, rareprob_sampler, sampler_adapter
  use rareprob_errors, only: failed, is_other_release, is_out_of_memory, rareprob_check, sizes_differ
  use rareprob_handles, only: adopt, handle, is_missing
  use rareprob_texts, only: c_text
  implicit none
  private
  public :: law_of

  type, extends(handle), public :: rareprob_problem
    private
    ! On the heap, since C keeps its address and the problem may be copied.
    type(law_adapters), pointer :: law => null()
  contains
    procedure :: create, free
    procedure :: add_input, set_correlation, set_spearman, set_chain, set_chain_watch, set_levels
    procedure :: set_event, set_quantile, set_expectation, input_moments
    generic :: add_custom_input => add_quantile_procedure, add_law_object
    generic :: set_log_weight => set_log_weight_function, set_log_weight_object
    generic :: set_sampler => set_sampler_procedures, set_sampler_object
    generic :: input_cdf => cdf_of_one, cdf_of_many
    generic :: input_quantile => quantile_of_one, quantile_of_many
    procedure, private :: add_quantile_procedure, add_law_object, set_log_weight_function, set_log_weight_object
    procedure, private :: set_sampler_procedures, set_sampler_object
    procedure, private :: cdf_of_one, cdf_of_many, quantile_of_one, quantile_of_many
  end type rareprob_problem

contains

  subroutine create(self, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: allocation

    call adopt(self, c_null_ptr)
    nullify (self%law)
    if (is_other_release(stat, errmsg)) return
    if (failed(rareprob_problem_create(address), stat, errmsg)) return
    call adopt(self, address)
    allocate (self%law, stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) call free(self)
  end subroutine create

  impure elemental subroutine free(self)
    class(rareprob_problem), intent(inout) :: self

    call rareprob_problem_free(self%c_handle())
    call adopt(self, c_null_ptr)
    if (associated(self%law)) deallocate (self%law)
  end subroutine free

  type(law_adapters) function law_of(problem)
    type(rareprob_problem), intent(in) :: problem

    law_of = problem%law
  end function law_of

  !> `law` names its parameters in the order in which they are given, as in "lognormal(mean,sd)".
  subroutine add_input(self, name, law, parameters, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: name, law
    real(real64), intent(in) :: parameters(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_add_input(self%c_handle(), c_text(name), c_text(law), parameters, &
                                                   size(parameters, 1, int64)), stat, errmsg)
  end subroutine add_input

  subroutine add_quantile_procedure(self, name, quantile, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: name
    procedure(rareprob_quantile_fn) :: quantile
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(quantile_adapter) :: adapter

    adapter%plain => quantile
    call add_quantile(self, name, adapter, stat, errmsg)
  end subroutine add_quantile_procedure

  subroutine add_law_object(self, name, law, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: name
    class(rareprob_law), intent(inout), target :: law
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(quantile_adapter) :: adapter

    adapter%object => law
    call add_quantile(self, name, adapter, stat, errmsg)
  end subroutine add_law_object

  subroutine add_quantile(self, name, adapter, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: name
    type(quantile_adapter), intent(inout), target :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_add_custom_input(self%c_handle(), c_text(name), c_funloc(call_quantile), &
                                                          c_loc(adapter)), stat, errmsg)
  end subroutine add_quantile

  subroutine set_correlation(self, matrix, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    real(real64), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (is_not_square("rareprob_problem_set_correlation", matrix, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_correlation(self%c_handle(), matrix, size(matrix, 1, int64)), &
                        stat, errmsg)
  end subroutine set_correlation

  subroutine set_spearman(self, matrix, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    real(real64), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (is_not_square("rareprob_problem_set_spearman", matrix, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_spearman(self%c_handle(), matrix, size(matrix, 1, int64)), &
                        stat, errmsg)
  end subroutine set_spearman

  logical function is_not_square(caller, matrix, stat, errmsg)
    character(len=*), intent(in) :: caller
    real(real64), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    is_not_square = sizes_differ(caller, "size(matrix, 2)", size(matrix, 2, int64), &
                                 "size(matrix, 1)", size(matrix, 1, int64), stat, errmsg)
  end function is_not_square

  !> Without `log_weight`, removes it.
  subroutine set_log_weight_function(self, log_weight, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    procedure(rareprob_point_fn), optional :: log_weight
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    if (present(log_weight)) adapter%point => log_weight
    call keep_log_weight(self, adapter, stat, errmsg)
  end subroutine set_log_weight_function

  subroutine set_log_weight_object(self, log_weight, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    class(rareprob_model), intent(in), pointer :: log_weight
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%object => log_weight
    call keep_log_weight(self, adapter, stat, errmsg)
  end subroutine set_log_weight_object

  subroutine keep_log_weight(self, adapter, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    type(rareprob_model_adapter), intent(in) :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_funptr) :: log_weight

    if (is_missing(self, stat, errmsg)) return
    log_weight = c_null_funptr
    if (is_set(adapter)) log_weight = c_funloc(rareprob_call_model)
    if (failed(rareprob_problem_set_log_weight(self%c_handle(), log_weight, c_loc(self%law%log_weight)), &
               stat, errmsg)) return
    self%law%log_weight = adapter
  end subroutine keep_log_weight

  !> monte_carlo needs no `move`.
  subroutine set_sampler_procedures(self, point_size, draw, move, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(in) :: point_size
    procedure(rareprob_draw_fn) :: draw
    procedure(rareprob_move_fn), optional :: move
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(sampler_adapter) :: adapter

    adapter%draw => draw
    if (present(move)) adapter%move => move
    call keep_sampler(self, point_size, adapter, stat, errmsg)
  end subroutine set_sampler_procedures

  subroutine set_sampler_object(self, point_size, sampler, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(in) :: point_size
    class(rareprob_sampler), intent(in), pointer :: sampler
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(sampler_adapter) :: adapter

    adapter%object => sampler
    call keep_sampler(self, point_size, adapter, stat, errmsg)
  end subroutine set_sampler_object

  subroutine keep_sampler(self, point_size, adapter, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(in) :: point_size
    type(sampler_adapter), intent(in) :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_funptr) :: draw, move

    if (is_missing(self, stat, errmsg)) return
    draw = c_null_funptr
    move = c_null_funptr
    if (is_set(adapter)) draw = c_funloc(call_draw)
    if (can_move(adapter)) move = c_funloc(call_move)
    if (failed(rareprob_problem_set_sampler(self%c_handle(), int(point_size, int64), draw, move, &
                                            c_loc(self%law%sampler)), stat, errmsg)) return
    self%law%sampler = adapter
  end subroutine keep_sampler

  !> A point is then the inputs, the step (from 1) and the state; an answer is the value and the new state.
  subroutine set_chain(self, steps, start, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(in) :: steps
    real(real64), intent(in) :: start(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_chain(self%c_handle(), int(steps, int64), start, &
                                                   size(start, 1, int64)), stat, errmsg)
  end subroutine set_chain

  subroutine set_chain_watch(self, watch, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: watch
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_chain_watch(self%c_handle(), c_text(watch)), stat, errmsg)
  end subroutine set_chain_watch

  !> A point is then the inputs and the level: 0 for costs(1), the coarsest.
  subroutine set_levels(self, costs, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    real(real64), intent(in) :: costs(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_levels(self%c_handle(), costs, size(costs, 1, int64)), stat, errmsg)
  end subroutine set_levels

  subroutine set_event(self, relation, threshold, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: relation
    real(real64), intent(in) :: threshold
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_event(self%c_handle(), c_text(relation), threshold), stat, errmsg)
  end subroutine set_event

  subroutine set_quantile(self, relation, probability, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    character(len=*), intent(in) :: relation
    real(real64), intent(in) :: probability
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_quantile(self%c_handle(), c_text(relation), probability), &
                        stat, errmsg)
  end subroutine set_quantile

  subroutine set_expectation(self, stat, errmsg)
    class(rareprob_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_set_expectation(self%c_handle()), stat, errmsg)
  end subroutine set_expectation

  subroutine cdf_of_many(self, name, relation, x, probability, stat, errmsg)
    class(rareprob_problem), intent(in) :: self
    character(len=*), intent(in) :: name, relation
    real(real64), intent(in) :: x(:)
    real(real64), intent(out) :: probability(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (sizes_differ("rareprob_problem_input_cdf", "size(probability)", size(probability, 1, int64), &
                     "size(x)", size(x, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_problem_input_cdf(self%c_handle(), c_text(name), c_text(relation), &
                                                   size(x, 1, int64), x, probability), stat, errmsg)
  end subroutine cdf_of_many

  subroutine cdf_of_one(self, name, relation, x, probability, stat, errmsg)
    class(rareprob_problem), intent(in) :: self
    character(len=*), intent(in) :: name, relation
    real(real64), intent(in) :: x
    real(real64), intent(out) :: probability
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64) :: found(1)

    call cdf_of_many(self, name, relation, [x], found, stat, errmsg)
    probability = found(1)
  end subroutine cdf_of_one

  subroutine quantile_of_many(self, name, relation, probability, x, stat, errmsg)
    class(rareprob_problem), intent(in) :: self
    character(len=*), intent(in) :: name, relation
    real(real64), intent(in) :: probability(:)
    real(real64), intent(out) :: x(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (sizes_differ("rareprob_problem_input_quantile", "size(x)", size(x, 1, int64), &
                     "size(probability)", size(probability, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_problem_input_quantile(self%c_handle(), c_text(name), c_text(relation), &
                                                        size(x, 1, int64), probability, x), stat, errmsg)
  end subroutine quantile_of_many

  subroutine quantile_of_one(self, name, relation, probability, x, stat, errmsg)
    class(rareprob_problem), intent(in) :: self
    character(len=*), intent(in) :: name, relation
    real(real64), intent(in) :: probability
    real(real64), intent(out) :: x
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64) :: found(1)

    call quantile_of_many(self, name, relation, [probability], found, stat, errmsg)
    x = found(1)
  end subroutine quantile_of_one

  subroutine input_moments(self, name, mean, sd, stat, errmsg)
    class(rareprob_problem), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(out) :: mean, sd
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_problem_input_moments(self%c_handle(), c_text(name), mean, sd), stat, errmsg)
  end subroutine input_moments
end module rareprob_problems
