! Driving a study: each way gives the same bits, and an error loses nothing.
module study_tests
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_c_binding, only: c_associated, c_funloc, c_loc
  use, intrinsic :: iso_fortran_env, only: dp => real64, int32, int64
  use callbacks, only: call_watcher, first_input, lehmer, scaled_total, stop_at_once, total, totals, upper_tail
  use checks, only: check, check_close, check_error, check_holds, errmsg, integer_of, normal_problem, real_of, &
                    same_bits, stat
  use rareprob, only: rareprob_describe, rareprob_error_argument, rareprob_error_buffer, rareprob_error_callback, &
                      rareprob_error_failed_call, rareprob_error_file, rareprob_error_name, rareprob_error_order, &
                      rareprob_estimate, rareprob_list, rareprob_ok, rareprob_problem, rareprob_random_number, &
                      rareprob_result, rareprob_study, rareprob_version
  use rareprob_c, only: rareprob_study_run
  use rareprob_interop, only: rareprob_call_model, rareprob_check, rareprob_model_adapter
  implicit none
  private
  public :: test_studies

  integer, parameter :: budget = 8000
  real(dp), parameter :: threshold = 3

contains

  subroutine test_studies()
    call test_ways_to_run()
    call test_own_loop()
    call test_save_and_load()
    call test_generators()
    call test_progress()
    call test_stopped_and_failed_models()
    call test_one_call()
    call test_options_and_results()
    call test_wrong_shapes()
    call test_copies_and_freed_handles()
    call test_threads_and_nesting()
    call test_catalog()
  end subroutine test_studies

  type(rareprob_study) function new_study(seed) result(study)
    integer, intent(in) :: seed
    type(rareprob_problem) :: problem

    problem = normal_problem(2, threshold)
    call study%create(problem, "subset")
    call problem%free()
    call study%set("max_calls", budget)
    call study%set("seed", seed)
  end function new_study

  recursive real(dp) function probability_with(seed)
    integer, intent(in) :: seed
    type(rareprob_study) :: study

    study = new_study(seed)
    call study%run(total)
    probability_with = real_of(study, "probability")
    call study%free()
  end function probability_with

  !> Frees the study.
  subroutine check_as_seed_1(study, what)
    type(rareprob_study), intent(inout) :: study
    character(len=*), intent(in) :: what

    call check(same_bits(real_of(study, "probability"), probability_with(1)), what//" gives the same bits")
    call study%free()
  end subroutine check_as_seed_1

  subroutine test_ways_to_run()
    type(rareprob_study) :: study
    type(scaled_total) :: model
    type(rareprob_model_adapter), target :: adapter

    study = new_study(1)
    errmsg = "as it was"
    call study%run_batch(totals, stat, errmsg)
    call check(stat == rareprob_ok .and. errmsg == "as it was", "success leaves errmsg alone")
    call check_holds(study, upper_tail(threshold/sqrt(2.0_dp)), "subset")
    call check_as_seed_1(study, "a subroutine")

    study = new_study(1)
    call study%run(model)
    call check(model%calls == integer_of(study, "calls"), "the object itself is called")
    call check_as_seed_1(study, "an object")

    study = new_study(1)
    adapter%point => total
    call rareprob_check(rareprob_study_run(study%c_handle(), c_funloc(rareprob_call_model), c_loc(adapter)))
    call check_as_seed_1(study, "the C function with an adapter")
    call check(.not. same_bits(probability_with(1), probability_with(2)), "the seed matters")
  end subroutine test_ways_to_run

  subroutine test_own_loop()
    type(rareprob_study) :: study
    real(dp) :: x(4, 50), again(2)
    integer(int64) :: ids(50), id
    integer :: count
    logical :: done

    study = new_study(1)
    call study%ask(x(:2, 1), ids(1), count)
    call study%release(ids(1))
    call study%ask(again, id, count)
    call check(count == 1 .and. id == ids(1) .and. all(same_bits(again, x(:2, 1))), "a released point comes again")
    call study%tell(id, sum(again))
    call study%get("done", done)
    call check(.not. done, "not done after one point")
    do
      ! Sections that are not contiguous, and answers in reverse.
      call study%ask(x(1::2, :), ids, count)
      if (count == 0) exit
      call study%tell(ids(count:1:-1), x(1, count:1:-1) + x(3, count:1:-1))
    end do
    call study%get("done", done)
    call check(done, "done when nothing is asked")
    call check_as_seed_1(study, "ask and tell")
  end subroutine test_own_loop

  subroutine test_save_and_load()
    type(rareprob_study) :: study
    character(len=40), parameter :: padded_path = "saved.study"
    real(dp) :: x(2, 10)
    real(dp), allocatable :: open_ids(:)
    integer(int64) :: ids(10)
    integer :: count
    logical :: exists

    study = new_study(1)
    call study%ask(x, ids, count)
    call study%tell(ids(:4), sum(x(:, :4), 1))
    call study%save(padded_path)
    call study%free()
    inquire (file="saved.study", exist=exists)
    call check(exists, "the blanks that pad a path are dropped")

    call study%load("saved.study")
    call study%get("open_ids", open_ids)
    call check(all(nint(open_ids, int64) == ids(5:)), "open points are saved")
    call study%run(total)
    call check_as_seed_1(study, "a loaded study")

    call study%load("no_such.study", stat, errmsg)
    call check_error(rareprob_error_file, "no_such.study")
  end subroutine test_save_and_load

  subroutine test_generators()
    type(rareprob_study) :: studies(2)
    type(lehmer), target :: first, second
    integer, allocatable :: state(:)
    integer :: i, n

    ! The seeds differ, so only the generators can make the results agree.
    studies = [new_study(1), new_study(2)]
    call studies(1)%set_rng(first)
    call studies(2)%set_rng(second)
    call studies(1)%run(total)
    call check(first%state /= 1 .and. second%state == 1, "each study advances its own generator")
    call studies(2)%run(total)
    call check(same_bits(real_of(studies(1), "probability"), real_of(studies(2), "probability")), "equal generators")
    call check_holds(studies(1), upper_tail(threshold/sqrt(2.0_dp)), "the host's generator")
    call studies%free()

    call random_seed(size=n)
    allocate (state(n), source=12345)
    studies = [new_study(1), new_study(2)]
    do i = 1, 2
      call random_seed(put=state)
      call studies(i)%set_rng(rareprob_random_number)
      call studies(i)%run(total)
    end do
    call check(same_bits(real_of(studies(1), "probability"), real_of(studies(2), "probability")), "random_seed rules")
    call studies%free()

    studies(1) = new_study(1)
    call studies(1)%set_rng(first)
    call studies(1)%set_rng()
    call studies(1)%run(total)
    call check_as_seed_1(studies(1), "a generator that was removed")

    studies(1) = new_study(1)
    first%state = 0
    call studies(1)%set_rng(first)
    call studies(1)%run(total, stat, errmsg)
    call check_error(rareprob_error_callback, "rng callback returned 5")
    call studies(1)%free()
  end subroutine test_generators

  subroutine test_progress()
    type(rareprob_study) :: study
    type(call_watcher), target :: watcher

    study = new_study(1)
    call study%set_progress(stop_at_once)
    call study%run(total, stat, errmsg)
    call check_error(rareprob_error_callback, "progress callback returned 9")
    call study%set_progress()
    call study%run(total)
    call check_as_seed_1(study, "a run that progress stopped")

    call study%load("from_progress.study")
    call study%set_progress(watcher)
    call study%run(total)
    call check(watcher%calls == integer_of(study, "calls"), "progress sees the last call")
    call check_as_seed_1(study, "a study that progress saved")
  end subroutine test_progress

  subroutine test_stopped_and_failed_models()
    type(rareprob_study) :: study
    type(scaled_total) :: model
    real(dp) :: x(2)
    integer(int64) :: id
    integer :: count

    study = new_study(1)
    model = scaled_total(last=37, code=4)
    call study%run(model, stat, errmsg)
    call check_error(rareprob_error_callback, "model callback returned 4")
    call check(integer_of(study, "calls") == 37, "the values before the stop are kept")
    call check(integer_of(study, "callback_code") == 4, "the code is kept")

    call study%ask(x, id, count)
    call study%tell(id, ieee_value(1.0_dp, ieee_quiet_nan), stat, errmsg)
    call check_error(rareprob_error_failed_call, "NaN")
    call study%run(total)
    call check_as_seed_1(study, "a run after two failures")
  end subroutine test_stopped_and_failed_models

  subroutine test_one_call()
    type(rareprob_problem) :: problem
    type(rareprob_result) :: result
    type(rareprob_study) :: study
    type(scaled_total) :: model

    problem = normal_problem(2, threshold)
    call rareprob_estimate(problem, total, result, method="subset", max_calls=budget, seed=1, stat=stat)
    call check(stat == rareprob_ok, "one call succeeds")
    call check(same_bits(result%estimate, probability_with(1)), "one call gives the same bits")
    call check(result%lower < result%estimate .and. result%estimate < result%upper, "its interval")
    call check(result%calls > budget/2 .and. index(result%report, "subset") > 0, "its calls and report")

    model = scaled_total(last=20, code=1)
    call rareprob_estimate(problem, model, result, "subset", budget, seed=1, study=study, stat=stat, errmsg=errmsg)
    call check_error(rareprob_error_callback, "returned 1")
    call check(result%calls == 20, "the result of a stopped run")
    call study%run(total)
    call check_as_seed_1(study, "the study of a stopped call")

    call rareprob_estimate(problem, total, result, method="subsets", stat=stat, errmsg=errmsg)
    call check_error(rareprob_error_name, "'subset'")
    call check(ieee_is_nan(result%estimate) .and. result%report == "", "no result without a study")

    call problem%set_quantile(">", upper_tail(1.0_dp))
    call rareprob_estimate(problem, first_input, result, "monte_carlo", target_cov=0.03_dp, study=study)
    call check_close(result%estimate, 1.0_dp, result%upper - result%lower, "a quantile")
    call check(result%upper - result%lower < 0.2_dp, "the interval of a quantile")
    call check(same_bits(real_of(study, "target_cov"), 0.03_dp), "target_cov is passed on")
    call study%free()

    call problem%set_expectation()
    call rareprob_estimate(problem, first_input, result, "monte_carlo", max_calls=10000)
    call check_close(result%estimate, 0.0_dp, 0.04_dp, "a mean")
    call check_close(result%upper - result%lower, 0.0392_dp, 0.002_dp, "the interval of a mean")
    call problem%free()
  end subroutine test_one_call

  subroutine test_options_and_results()
    type(rareprob_problem) :: problem
    type(rareprob_study) :: study
    character(len=:), allocatable :: text
    real(dp), allocatable :: points(:, :), values(:)
    real(dp), parameter :: x(2, 3) = reshape([1.0_dp, 2.0_dp, 3.0_dp, 4.0_dp, 5.0_dp, 6.0_dp], [2, 3])
    integer(int64) :: wide
    integer(int32) :: narrow

    study = new_study(1)
    call study%set("Max_Calls   ", 10_int64**12)
    call study%get("max_calls", wide)
    call check(wide == 10_int64**12, "a wide integer")
    call study%get("max_calls", narrow, stat, errmsg)
    call check_error(rareprob_error_argument, "max_calls is 1000000000000, which does not fit")
    call study%set("reissue", .false.)
    call check(integer_of(study, "reissue") == 0, "a logical")
    call study%set("on_failed_call", "safe  ")
    call study%get("on_failed_call", text)
    call check(text == "safe" .and. len(text) == 4, "a text")
    call study%set("max_cals", 1, stat, errmsg)
    call check_error(rareprob_error_name, "max_calls")
    call study%get("reprot", text, stat, errmsg)
    call check_error(rareprob_error_name, "report")

    call study%get("points", points)
    call check(all(shape(points) == [2, 0]), "an empty matrix")
    call study%add_evaluations(x, [7.0_dp, 8.0_dp, 9.0_dp])
    call study%get("points", points)
    call study%get("values", values)
    call check(all(same_bits(points, x)) .and. all(nint(values) == [7, 8, 9]), "added evaluations come back")
    call study%free()

    problem = normal_problem(2, threshold)
    call study%create(problem, "lipschitz")
    call study%set("lipschitz_constant", x(1, 2:))
    call study%get("lipschitz_constant", values)
    call check(all(nint(values) == [3, 5]), "an array option")
    call study%free()
    call problem%free()
  end subroutine test_options_and_results

  subroutine test_wrong_shapes()
    type(rareprob_study) :: study
    real(dp) :: x(3, 4)
    integer(int64) :: ids(4)
    integer :: count

    study = new_study(1)
    call study%ask(x, ids, count, stat, errmsg)
    call check_error(rareprob_error_argument, "size(x, 1) is 3, but point_size is 2")
    call check(count == 0, "a refused ask gives no point")
    call study%ask(x(:1, 1), ids(1), count, stat, errmsg)
    call check_error(rareprob_error_argument, "size(x) is 1")
    call study%ask(x(:2, :), ids(:3), count, stat, errmsg)
    call check_error(rareprob_error_argument, "size(ids) is 3, but size(x, 2) is 4")

    x = 0
    call study%ask(x(:2, :), ids, count)
    call study%tell(ids, x(1, :3), stat, errmsg)
    call check_error(rareprob_error_argument, "size(y) is 3, but size(ids) is 4")
    call study%tell(ids, x(:1, :3), stat, errmsg)
    call check_error(rareprob_error_argument, "size(y, 2) is 3")
    call study%tell(ids, x, stat, errmsg)
    call check_error(rareprob_error_argument, "is 3, but answer_size is 1")
    call study%tell(ids(1), x(:2, 1), stat, errmsg)
    call check_error(rareprob_error_argument, "is 2, but answer_size is 1")
    call study%add_evaluations(x, x(1, :), stat, errmsg)
    call check_error(rareprob_error_argument, "size(x, 1) is 3")
    call study%add_evaluations(x(:2, :), x(1, :2), stat, errmsg)
    call check_error(rareprob_error_argument, "answers in y is 2")
    call study%set("seed", 2, stat, errmsg)
    call check_error(rareprob_error_order, "seed")
    call study%release(ids)
    call study%run(total)
    call check_as_seed_1(study, "a study after refused calls")
  end subroutine test_wrong_shapes

  subroutine test_copies_and_freed_handles()
    type(rareprob_problem) :: never_created
    type(rareprob_study) :: study
    type(rareprob_study), allocatable :: copies(:)
    type(call_watcher), target :: watcher

    study = new_study(1)
    allocate (copies(2), source=study)
    call copies(2)%set_progress(watcher)
    deallocate (copies)
    call study%run(total)
    call check(watcher%calls > 0, "a copy is the same study, and outlives its variable")
    call check_as_seed_1(study, "a study whose copies are gone")

    call check(.not. c_associated(study%c_handle()), "free leaves no handle")
    call study%free()
    call study%run(total, stat, errmsg)
    call check_error(rareprob_error_argument, "has been freed")
    call study%set_rng(rareprob_random_number, stat, errmsg)
    call check_error(rareprob_error_argument, "has been freed")
    call study%create(never_created, "auto", stat, errmsg)
    call check_error(rareprob_error_argument, "never created")
  end subroutine test_copies_and_freed_handles

  real(dp) function inner_probability(x)
    real(dp), intent(in) :: x(:)

    inner_probability = probability_with(1) + 0*x(1)
  end function inner_probability

  subroutine test_threads_and_nesting()
    integer, parameter :: seeds = 12
    type(rareprob_problem) :: problem
    type(rareprob_result) :: result
    type(rareprob_study) :: study
    character(len=200) :: messages(seeds), name
    real(dp) :: in_parallel(seeds)
    integer :: i, statuses(seeds)

    !$omp parallel do num_threads(4) private(study, name)
    do i = 1, seeds
      in_parallel(i) = probability_with(i)
      study = new_study(i)
      name = "x"//repeat("y", i)//"z"
      call study%set(name, 1, statuses(i), messages(i))
      call study%free()
    end do
    call check(all(same_bits(in_parallel, [(probability_with(i), i=1, seeds)])), "studies in parallel threads")
    call check(all([(index(messages(i), "x"//repeat("y", i)//"z") > 0, i=1, seeds)]), "each has its own message")

    study = new_study(1)
    call study%set("model_threads", 3)
    call study%run(total)
    call check_as_seed_1(study, "a model in three threads")

    problem = normal_problem(1, 0.0_dp)
    call problem%set_expectation()
    call rareprob_estimate(problem, inner_probability, result, "monte_carlo", max_calls=4)
    call check_close(result%estimate, in_parallel(1), 1.0e-15_dp, "a model that runs a study")
    call problem%free()
  end subroutine test_threads_and_nesting

  subroutine test_catalog()
    character(len=64), allocatable :: names(:)
    character(len=3), allocatable :: short(:)
    character(len=:), allocatable :: text
    character(len=20) :: installed
    integer :: i

    call get_command_argument(1, installed)
    text = rareprob_version()
    call check(text == installed .and. len(text) == len_trim(installed), "the version is that of the package")

    call rareprob_list("methods", names)
    call check(any(names == "auto") .and. any(names == "subset"), "the methods")
    do i = 1, size(names)
      call rareprob_describe("methods", names(i), "help", text)
      call check(len(text) > 10, "the help of "//names(i))
    end do
    call rareprob_list("options", names)
    call check(any(names == "seed") .and. .not. any(names == "kept_share"), "the options of every method")
    call rareprob_list("options", names, method="subset")
    call check(any(names == "kept_share"), "the options of one method")
    call rareprob_describe("options", "kept_share", "type", text, method="subset")
    call check(text == "real" .and. len(text) == 4, "the type of an option")
    call rareprob_list("methods", short, stat=stat, errmsg=errmsg)
    call check_error(rareprob_error_buffer, "len(names) is 3")
    call rareprob_list("metods", names, stat=stat, errmsg=errmsg)
    call check_error(rareprob_error_name, "methods")
  end subroutine test_catalog
end module study_tests
