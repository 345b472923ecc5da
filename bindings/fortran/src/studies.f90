! A study: one method, applied to a problem. Each binding is the C function rareprob_study_<its name>.
!
! What can reach a callback is recursive, since the callback may drive another study.
module rareprob_studies
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_funloc, c_funptr, c_int32_t, c_loc, c_null_funptr, &
                                         c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use rareprob_c, only: rareprob_error_argument, rareprob_ok, rareprob_study_add_evaluations, rareprob_study_ask, &
                        rareprob_study_create, rareprob_study_free, rareprob_study_load, rareprob_study_release, &
                        rareprob_study_run, rareprob_study_save, rareprob_study_set_log_weight, &
                        rareprob_study_set_progress, rareprob_study_set_rng, rareprob_study_set_sampler, &
                        rareprob_study_tell
  use rareprob_callbacks, only: call_draw, call_move, call_rng, can_move, is_set, law_adapters, &
                                rareprob_call_model, rareprob_draw_fn, rareprob_model, rareprob_model_adapter, &
                                rareprob_model_fn, rareprob_move_fn, rareprob_point_fn, rareprob_rng, &
                                rareprob_rng_fn, rareprob_sampler, rng_adapter, sampler_adapter
  use rareprob_errors, only: failed, is_other_release, is_out_of_memory, message_length, rareprob_check, refuse, &
                             sizes_differ
  use rareprob_handles, only: adopt, differs_from, is_missing, named_values
  use rareprob_problems, only: law_of, rareprob_problem
  use rareprob_texts, only: c_text
  implicit none
  private
  public :: rareprob_progress_fn, run_adapter

  type, extends(named_values), public :: rareprob_study
    private
    ! On the heap, since C keeps its address and the study may be copied.
    type(study_callbacks), pointer :: callbacks => null()
  contains
    procedure :: create, load, free, run_batch
    procedure :: save => save_study
    generic :: run => run_function, run_object
    generic :: ask => ask_one, ask_many
    generic :: tell => tell_value, tell_answer, tell_values, tell_answers
    generic :: release => release_one, release_many
    generic :: add_evaluations => add_values, add_answers
    generic :: set_rng => set_rng_procedure, set_rng_object
    generic :: set_progress => set_progress_procedure, set_progress_object
    generic :: set_log_weight => set_log_weight_function, set_log_weight_object
    generic :: set_sampler => set_sampler_procedures, set_sampler_object
    procedure, private :: run_function, run_object, ask_one, ask_many, release_one, release_many
    procedure, private :: tell_value, tell_answer, tell_values, tell_answers, add_values, add_answers
    procedure, private :: set_rng_procedure, set_rng_object, set_progress_procedure, set_progress_object
    procedure, private :: set_log_weight_function, set_log_weight_object, set_sampler_procedures, set_sampler_object
  end type rareprob_study

  type, abstract, public :: rareprob_progress
  contains
    procedure(progress_binding), deferred :: update
  end type rareprob_progress

  abstract interface
    !> Called when new values have been taken in. It may read the study and save it.
    subroutine rareprob_progress_fn(study, code)
      import :: rareprob_study
      implicit none
      type(rareprob_study), intent(in) :: study
      integer, intent(inout) :: code
    end subroutine rareprob_progress_fn

    subroutine progress_binding(self, study, code)
      import :: rareprob_progress, rareprob_study
      implicit none
      class(rareprob_progress), intent(inout) :: self
      type(rareprob_study), intent(in) :: study
      integer, intent(inout) :: code
    end subroutine progress_binding
  end interface

  type :: progress_adapter
    procedure(rareprob_progress_fn), pointer, nopass :: plain => null()
    class(rareprob_progress), pointer :: object => null()
  end type progress_adapter

  type :: study_callbacks
    type(law_adapters) :: law
    type(rng_adapter) :: rng
    type(progress_adapter) :: progress
  end type study_callbacks

contains

  !> Copies the problem, which may then be changed or freed.
  subroutine create(self, problem, method, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    type(rareprob_problem), intent(in) :: problem
    character(len=*), intent(in) :: method
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(law_adapters) :: law
    type(c_ptr) :: address

    call forget(self)
    if (is_missing(problem, stat, errmsg)) return
    if (failed(rareprob_study_create(problem%c_handle(), c_text(method), address), stat, errmsg)) return
    if (cannot_own(self, address, stat, errmsg)) return

    ! C's copy still points at the problem's adapters, which go when the problem does.
    law = law_of(problem)
    if (is_set(law%log_weight)) then
      if (failed(keep_log_weight(self, law%log_weight), stat, errmsg)) call free(self)
    else if (is_set(law%sampler)) then
      if (failed(keep_sampler(self, law%sampler), stat, errmsg)) call free(self)
    end if
  end subroutine create

  !> Opens a saved study or a checkpoint. It has no callbacks until they are set again.
  subroutine load(self, path, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    character(len=*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: address

    call forget(self)
    if (is_other_release(stat, errmsg)) return
    if (failed(rareprob_study_load(c_text(path), address), stat, errmsg)) return
    if (cannot_own(self, address, stat, errmsg)) return
  end subroutine load

  logical function cannot_own(self, address, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    type(c_ptr), intent(in) :: address
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer :: allocation

    call adopt(self, address)
    allocate (self%callbacks, stat=allocation)
    cannot_own = is_out_of_memory(allocation, stat, errmsg)
    if (cannot_own) call free(self)
  end function cannot_own

  subroutine forget(self)
    class(rareprob_study), intent(inout) :: self

    call adopt(self, c_null_ptr)
    nullify (self%callbacks)
  end subroutine forget

  impure elemental subroutine free(self)
    class(rareprob_study), intent(inout) :: self

    call rareprob_study_free(self%c_handle())
    if (associated(self%callbacks)) deallocate (self%callbacks)
    call forget(self)
  end subroutine free

  subroutine save_study(self, path, stat, errmsg)
    class(rareprob_study), intent(in) :: self
    character(len=*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_study_save(self%c_handle(), c_text(path)), stat, errmsg)
  end subroutine save_study

  recursive subroutine run_function(self, model, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_point_fn) :: model
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%point => model
    call run_adapter(self, adapter, stat, errmsg)
  end subroutine run_function

  !> It has a name of its own because a generic cannot tell a subroutine from a scalar function.
  recursive subroutine run_batch(self, model, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_model_fn) :: model
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%batch => model
    call run_adapter(self, adapter, stat, errmsg)
  end subroutine run_batch

  recursive subroutine run_object(self, model, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    class(rareprob_model), intent(inout), target :: model
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    adapter%object => model
    call run_adapter(self, adapter, stat, errmsg)
  end subroutine run_object

  recursive subroutine run_adapter(self, adapter, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    type(rareprob_model_adapter), intent(inout), target :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=message_length) :: message

    if (is_missing(self, stat, errmsg)) return
    call self%get("answer_size", adapter%answer_size, stat, errmsg)
    if (adapter%answer_size == 0) return
    if (associated(adapter%point) .and. adapter%answer_size > 1) then
      write (message, "(*(g0))") "rareprob_study_run: model is a function of one value, but answer_size is ", &
        adapter%answer_size, "; give run_batch a subroutine, or extend rareprob_model"
      call refuse(rareprob_error_argument, message, stat, errmsg)
      return
    end if
    call rareprob_check(rareprob_study_run(self%c_handle(), c_funloc(rareprob_call_model), c_loc(adapter)), &
                        stat, errmsg)
  end subroutine run_adapter

  !> Fills the first `count` columns of `x`. `count` is 0 when the study is done, or must wait for answers.
  recursive subroutine ask_many(self, x, ids, count, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    real(real64), intent(out) :: x(:, :)
    integer(int64), intent(out) :: ids(:)
    integer, intent(out) :: count
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_study_ask"
    integer(int64) :: given

    count = 0
    if (differs_from(self, "point_size", caller, "size(x, 1)", size(x, 1, int64), stat, errmsg)) return
    if (sizes_differ(caller, "size(ids)", size(ids, 1, int64), "size(x, 2)", size(x, 2, int64), stat, errmsg)) return
    call rareprob_check(rareprob_study_ask(self%c_handle(), min(size(ids, 1, int64), int(huge(count), int64)), &
                                           x, ids, given), stat, errmsg)
    count = int(given)
  end subroutine ask_many

  recursive subroutine ask_one(self, x, id, count, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    real(real64), intent(out) :: x(:)
    integer(int64), intent(out) :: id
    integer, intent(out) :: count
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64) :: ids(1), given

    count = 0
    if (differs_from(self, "point_size", "rareprob_study_ask", "size(x)", size(x, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_study_ask(self%c_handle(), 1_int64, x, ids, given), stat, errmsg)
    count = int(given)
    if (count > 0) id = ids(1)
  end subroutine ask_one

  recursive subroutine tell_value(self, id, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: id
    real(real64), intent(in) :: y
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call tell_answer(self, id, [y], stat, errmsg)
  end subroutine tell_value

  recursive subroutine tell_answer(self, id, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: id
    real(real64), intent(in) :: y(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_wrong_answer(self, "rareprob_study_tell", size(y, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_study_tell(self%c_handle(), 1_int64, [id], y), stat, errmsg)
  end subroutine tell_answer

  recursive subroutine tell_values(self, ids, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: ids(:)
    real(real64), intent(in) :: y(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_study_tell"

    if (is_wrong_answer(self, caller, 1_int64, stat, errmsg)) return
    if (sizes_differ(caller, "size(y)", size(y, 1, int64), "size(ids)", size(ids, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_study_tell(self%c_handle(), size(ids, 1, int64), ids, y), stat, errmsg)
  end subroutine tell_values

  recursive subroutine tell_answers(self, ids, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: ids(:)
    real(real64), intent(in) :: y(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_study_tell"

    if (is_wrong_answer(self, caller, size(y, 1, int64), stat, errmsg)) return
    if (sizes_differ(caller, "size(y, 2)", size(y, 2, int64), "size(ids)", size(ids, 1, int64), stat, errmsg)) return
    call rareprob_check(rareprob_study_tell(self%c_handle(), size(ids, 1, int64), ids, y), stat, errmsg)
  end subroutine tell_answers

  logical function is_wrong_answer(self, caller, given, stat, errmsg)
    class(rareprob_study), intent(in) :: self
    character(len=*), intent(in) :: caller
    integer(int64), intent(in) :: given
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    is_wrong_answer = differs_from(self, "answer_size", caller, "the size of an answer in y", given, stat, errmsg)
  end function is_wrong_answer

  subroutine release_one(self, id, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: id
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call release_many(self, [id], stat, errmsg)
  end subroutine release_one

  subroutine release_many(self, ids, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    integer(int64), intent(in) :: ids(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    call rareprob_check(rareprob_study_release(self%c_handle(), size(ids, 1, int64), ids), stat, errmsg)
  end subroutine release_many

  recursive subroutine add_values(self, x, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    real(real64), intent(in) :: x(:, :), y(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call add_answers(self, x, reshape(y, [1, size(y)]), stat, errmsg)
  end subroutine add_values

  recursive subroutine add_answers(self, x, y, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    real(real64), intent(in) :: x(:, :), y(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=*), parameter :: caller = "rareprob_study_add_evaluations"

    if (differs_from(self, "point_size", caller, "size(x, 1)", size(x, 1, int64), stat, errmsg)) return
    if (is_wrong_answer(self, caller, size(y, 1, int64), stat, errmsg)) return
    if (sizes_differ(caller, "the number of answers in y", size(y, 2, int64), "size(x, 2)", size(x, 2, int64), &
                     stat, errmsg)) return
    call rareprob_check(rareprob_study_add_evaluations(self%c_handle(), size(x, 2, int64), x, y), stat, errmsg)
  end subroutine add_answers

  !> Without `rng`, goes back to the library's own generator.
  subroutine set_rng_procedure(self, rng, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_rng_fn), optional :: rng
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rng_adapter) :: adapter

    if (present(rng)) adapter%plain => rng
    call keep_rng(self, adapter, stat, errmsg)
  end subroutine set_rng_procedure

  subroutine set_rng_object(self, rng, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    class(rareprob_rng), intent(in), pointer :: rng
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rng_adapter) :: adapter

    adapter%object => rng
    call keep_rng(self, adapter, stat, errmsg)
  end subroutine set_rng_object

  subroutine keep_rng(self, adapter, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    type(rng_adapter), intent(in) :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_funptr) :: rng

    if (is_missing(self, stat, errmsg)) return
    rng = c_null_funptr
    if (is_set(adapter)) rng = c_funloc(call_rng)
    if (failed(rareprob_study_set_rng(self%c_handle(), rng, c_loc(self%callbacks%rng)), stat, errmsg)) return
    self%callbacks%rng = adapter
  end subroutine keep_rng

  !> Without `progress`, removes it.
  subroutine set_progress_procedure(self, progress, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_progress_fn), optional :: progress
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(progress_adapter) :: adapter

    if (present(progress)) adapter%plain => progress
    call keep_progress(self, adapter, stat, errmsg)
  end subroutine set_progress_procedure

  subroutine set_progress_object(self, progress, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    class(rareprob_progress), intent(in), pointer :: progress
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(progress_adapter) :: adapter

    adapter%object => progress
    call keep_progress(self, adapter, stat, errmsg)
  end subroutine set_progress_object

  subroutine keep_progress(self, adapter, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    type(progress_adapter), intent(in) :: adapter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_funptr) :: progress

    if (is_missing(self, stat, errmsg)) return
    progress = c_null_funptr
    if (associated(adapter%plain) .or. associated(adapter%object)) progress = c_funloc(call_progress)
    if (failed(rareprob_study_set_progress(self%c_handle(), progress, c_loc(self%callbacks)), stat, errmsg)) return
    self%callbacks%progress = adapter
  end subroutine keep_progress

  recursive integer(c_int32_t) function call_progress(address, user) bind(c, name="")
    type(c_ptr), value :: address, user
    type(rareprob_study) :: study
    integer :: code

    call adopt(study, address)
    call c_f_pointer(user, study%callbacks)
    code = 0
    if (associated(study%callbacks%progress%object)) then
      call study%callbacks%progress%object%update(study, code)
    else
      call study%callbacks%progress%plain(study, code)
    end if
    call_progress = int(code, c_int32_t)
  end function call_progress

  subroutine set_log_weight_function(self, log_weight, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_point_fn) :: log_weight
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    if (is_missing(self, stat, errmsg)) return
    adapter%point => log_weight
    call rareprob_check(keep_log_weight(self, adapter), stat, errmsg)
  end subroutine set_log_weight_function

  subroutine set_log_weight_object(self, log_weight, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    class(rareprob_model), intent(in), pointer :: log_weight
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(rareprob_model_adapter) :: adapter

    if (is_missing(self, stat, errmsg)) return
    adapter%object => log_weight
    call rareprob_check(keep_log_weight(self, adapter), stat, errmsg)
  end subroutine set_log_weight_object

  integer(c_int32_t) function keep_log_weight(self, adapter) result(status)
    class(rareprob_study), intent(inout) :: self
    type(rareprob_model_adapter), intent(in) :: adapter
    type(c_funptr) :: log_weight

    log_weight = c_null_funptr
    if (is_set(adapter)) log_weight = c_funloc(rareprob_call_model)
    status = rareprob_study_set_log_weight(self%c_handle(), log_weight, c_loc(self%callbacks%law%log_weight))
    if (status == rareprob_ok) self%callbacks%law%log_weight = adapter
  end function keep_log_weight

  subroutine set_sampler_procedures(self, draw, move, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    procedure(rareprob_draw_fn) :: draw
    procedure(rareprob_move_fn), optional :: move
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(sampler_adapter) :: adapter

    if (is_missing(self, stat, errmsg)) return
    adapter%draw => draw
    if (present(move)) adapter%move => move
    call rareprob_check(keep_sampler(self, adapter), stat, errmsg)
  end subroutine set_sampler_procedures

  subroutine set_sampler_object(self, sampler, stat, errmsg)
    class(rareprob_study), intent(inout) :: self
    class(rareprob_sampler), intent(in), pointer :: sampler
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(sampler_adapter) :: adapter

    if (is_missing(self, stat, errmsg)) return
    adapter%object => sampler
    call rareprob_check(keep_sampler(self, adapter), stat, errmsg)
  end subroutine set_sampler_object

  integer(c_int32_t) function keep_sampler(self, adapter) result(status)
    class(rareprob_study), intent(inout) :: self
    type(sampler_adapter), intent(in) :: adapter
    type(c_funptr) :: draw, move

    draw = c_null_funptr
    move = c_null_funptr
    if (is_set(adapter)) draw = c_funloc(call_draw)
    if (can_move(adapter)) move = c_funloc(call_move)
    status = rareprob_study_set_sampler(self%c_handle(), draw, move, c_loc(self%callbacks%law%sampler))
    if (status == rareprob_ok) self%callbacks%law%sampler = adapter
  end function keep_sampler
end module rareprob_studies
