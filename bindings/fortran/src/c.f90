! The functions and statuses of rareprob.h, as they are. A text ends with c_null_char.
module rareprob_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int32_t, c_int64_t, c_ptr
  implicit none
  private :: c_char, c_double, c_funptr, c_int32_t, c_int64_t, c_ptr
  public

  integer, parameter :: rareprob_ok = 0
  integer, parameter :: rareprob_error_argument = 1
  integer, parameter :: rareprob_error_name = 2
  integer, parameter :: rareprob_error_buffer = 3
  integer, parameter :: rareprob_error_order = 4
  integer, parameter :: rareprob_error_limit = 5
  integer, parameter :: rareprob_error_memory = 6
  integer, parameter :: rareprob_error_failed_call = 7
  integer, parameter :: rareprob_error_callback = 8
  integer, parameter :: rareprob_error_file = 9
  integer, parameter :: rareprob_error_format = 10
  integer, parameter :: rareprob_error_unsupported = 11
  integer, parameter :: rareprob_error_internal = 12

  interface
    pure function rareprob_version() bind(c)
      import
      implicit none
      type(c_ptr) :: rareprob_version
    end function rareprob_version

    pure function rareprob_last_error() bind(c)
      import
      implicit none
      type(c_ptr) :: rareprob_last_error
    end function rareprob_last_error

    function rareprob_list(kind, method, capacity, buffer, length) bind(c)
      import
      implicit none
      character(kind=c_char), intent(in) :: kind(*), method(*)
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(out) :: buffer(*)
      integer(c_int64_t), intent(out) :: length
      integer(c_int32_t) :: rareprob_list
    end function rareprob_list

    function rareprob_describe(kind, method, name, field, capacity, buffer, length) bind(c)
      import
      implicit none
      character(kind=c_char), intent(in) :: kind(*), method(*), name(*), field(*)
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(out) :: buffer(*)
      integer(c_int64_t), intent(out) :: length
      integer(c_int32_t) :: rareprob_describe
    end function rareprob_describe

    function rareprob_problem_create(problem) bind(c)
      import
      implicit none
      type(c_ptr), intent(out) :: problem
      integer(c_int32_t) :: rareprob_problem_create
    end function rareprob_problem_create

    subroutine rareprob_problem_free(problem) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
    end subroutine rareprob_problem_free

    function rareprob_problem_add_input(problem, name, law, parameters, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*), law(*)
      real(c_double), intent(in) :: parameters(*)
      integer(c_int64_t), value :: count
      integer(c_int32_t) :: rareprob_problem_add_input
    end function rareprob_problem_add_input

    function rareprob_problem_add_custom_input(problem, name, quantile, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem, user
      character(kind=c_char), intent(in) :: name(*)
      type(c_funptr), value :: quantile
      integer(c_int32_t) :: rareprob_problem_add_custom_input
    end function rareprob_problem_add_custom_input

    function rareprob_problem_set_correlation(problem, matrix, dimension) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: matrix(*)
      integer(c_int64_t), value :: dimension
      integer(c_int32_t) :: rareprob_problem_set_correlation
    end function rareprob_problem_set_correlation

    function rareprob_problem_set_spearman(problem, matrix, dimension) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: matrix(*)
      integer(c_int64_t), value :: dimension
      integer(c_int32_t) :: rareprob_problem_set_spearman
    end function rareprob_problem_set_spearman

    function rareprob_problem_set_log_weight(problem, log_weight, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: log_weight
      integer(c_int32_t) :: rareprob_problem_set_log_weight
    end function rareprob_problem_set_log_weight

    function rareprob_problem_set_sampler(problem, point_size, draw, move, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem, user
      integer(c_int64_t), value :: point_size
      type(c_funptr), value :: draw, move
      integer(c_int32_t) :: rareprob_problem_set_sampler
    end function rareprob_problem_set_sampler

    function rareprob_problem_set_chain(problem, steps, start, state_size) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: steps, state_size
      real(c_double), intent(in) :: start(*)
      integer(c_int32_t) :: rareprob_problem_set_chain
    end function rareprob_problem_set_chain

    function rareprob_problem_set_chain_watch(problem, watch) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: watch(*)
      integer(c_int32_t) :: rareprob_problem_set_chain_watch
    end function rareprob_problem_set_chain_watch

    function rareprob_problem_set_levels(problem, costs, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: costs(*)
      integer(c_int64_t), value :: count
      integer(c_int32_t) :: rareprob_problem_set_levels
    end function rareprob_problem_set_levels

    function rareprob_problem_set_event(problem, relation, threshold) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: relation(*)
      real(c_double), value :: threshold
      integer(c_int32_t) :: rareprob_problem_set_event
    end function rareprob_problem_set_event

    function rareprob_problem_set_quantile(problem, relation, probability) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: relation(*)
      real(c_double), value :: probability
      integer(c_int32_t) :: rareprob_problem_set_quantile
    end function rareprob_problem_set_quantile

    function rareprob_problem_set_expectation(problem) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      integer(c_int32_t) :: rareprob_problem_set_expectation
    end function rareprob_problem_set_expectation

    function rareprob_problem_input_cdf(problem, name, relation, count, x, probability) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*), relation(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: probability(*)
      integer(c_int32_t) :: rareprob_problem_input_cdf
    end function rareprob_problem_input_cdf

    function rareprob_problem_input_quantile(problem, name, relation, count, probability, x) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*), relation(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: probability(*)
      real(c_double), intent(out) :: x(*)
      integer(c_int32_t) :: rareprob_problem_input_quantile
    end function rareprob_problem_input_quantile

    function rareprob_problem_input_moments(problem, name, mean, sd) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: mean, sd
      integer(c_int32_t) :: rareprob_problem_input_moments
    end function rareprob_problem_input_moments

    function rareprob_study_create(problem, method, study) bind(c)
      import
      implicit none
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: method(*)
      type(c_ptr), intent(out) :: study
      integer(c_int32_t) :: rareprob_study_create
    end function rareprob_study_create

    subroutine rareprob_study_free(study) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
    end subroutine rareprob_study_free

    function rareprob_study_set_int(study, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
      integer(c_int32_t) :: rareprob_study_set_int
    end function rareprob_study_set_int

    function rareprob_study_set_real(study, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
      integer(c_int32_t) :: rareprob_study_set_real
    end function rareprob_study_set_real

    function rareprob_study_set_text(study, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*), value(*)
      integer(c_int32_t) :: rareprob_study_set_text
    end function rareprob_study_set_text

    function rareprob_study_set_array(study, name, values, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: count
      integer(c_int32_t) :: rareprob_study_set_array
    end function rareprob_study_set_array

    function rareprob_study_set_rng(study, rng, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: rng
      integer(c_int32_t) :: rareprob_study_set_rng
    end function rareprob_study_set_rng

    function rareprob_study_set_progress(study, progress, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: progress
      integer(c_int32_t) :: rareprob_study_set_progress
    end function rareprob_study_set_progress

    function rareprob_study_set_log_weight(study, log_weight, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: log_weight
      integer(c_int32_t) :: rareprob_study_set_log_weight
    end function rareprob_study_set_log_weight

    function rareprob_study_set_sampler(study, draw, move, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: draw, move
      integer(c_int32_t) :: rareprob_study_set_sampler
    end function rareprob_study_set_sampler

    function rareprob_study_add_evaluations(study, count, x, y) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: x(*), y(*)
      integer(c_int32_t) :: rareprob_study_add_evaluations
    end function rareprob_study_add_evaluations

    function rareprob_study_ask(study, capacity, x, ids, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      integer(c_int64_t), value :: capacity
      real(c_double), intent(out) :: x(*)
      integer(c_int64_t), intent(out) :: ids(*), count
      integer(c_int32_t) :: rareprob_study_ask
    end function rareprob_study_ask

    function rareprob_study_tell(study, count, ids, y) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: ids(*)
      real(c_double), intent(in) :: y(*)
      integer(c_int32_t) :: rareprob_study_tell
    end function rareprob_study_tell

    function rareprob_study_release(study, count, ids) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: ids(*)
      integer(c_int32_t) :: rareprob_study_release
    end function rareprob_study_release

    function rareprob_study_run(study, model, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: study, user
      type(c_funptr), value :: model
      integer(c_int32_t) :: rareprob_study_run
    end function rareprob_study_run

    function rareprob_study_get_int(study, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: rareprob_study_get_int
    end function rareprob_study_get_int

    function rareprob_study_get_real(study, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: rareprob_study_get_real
    end function rareprob_study_get_real

    function rareprob_study_get_text(study, name, capacity, buffer, length) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(out) :: buffer(*)
      integer(c_int64_t), intent(out) :: length
      integer(c_int32_t) :: rareprob_study_get_text
    end function rareprob_study_get_text

    function rareprob_study_get_array(study, name, capacity, values, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      real(c_double), intent(out) :: values(*)
      integer(c_int64_t), intent(out) :: count
      integer(c_int32_t) :: rareprob_study_get_array
    end function rareprob_study_get_array

    function rareprob_study_save(study, path) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: rareprob_study_save
    end function rareprob_study_save

    function rareprob_study_load(path, study) bind(c)
      import
      implicit none
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: study
      integer(c_int32_t) :: rareprob_study_load
    end function rareprob_study_load

    function rareprob_kriging_create(dimension, kriging) bind(c)
      import
      implicit none
      integer(c_int64_t), value :: dimension
      type(c_ptr), intent(out) :: kriging
      integer(c_int32_t) :: rareprob_kriging_create
    end function rareprob_kriging_create

    function rareprob_kriging_from_study(study, kriging) bind(c)
      import
      implicit none
      type(c_ptr), value :: study
      type(c_ptr), intent(out) :: kriging
      integer(c_int32_t) :: rareprob_kriging_from_study
    end function rareprob_kriging_from_study

    subroutine rareprob_kriging_free(kriging) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
    end subroutine rareprob_kriging_free

    function rareprob_kriging_set_int(kriging, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
      integer(c_int32_t) :: rareprob_kriging_set_int
    end function rareprob_kriging_set_int

    function rareprob_kriging_set_real(kriging, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
      integer(c_int32_t) :: rareprob_kriging_set_real
    end function rareprob_kriging_set_real

    function rareprob_kriging_set_text(kriging, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*), value(*)
      integer(c_int32_t) :: rareprob_kriging_set_text
    end function rareprob_kriging_set_text

    function rareprob_kriging_set_array(kriging, name, values, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: count
      integer(c_int32_t) :: rareprob_kriging_set_array
    end function rareprob_kriging_set_array

    function rareprob_kriging_set_rng(kriging, rng, user) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging, user
      type(c_funptr), value :: rng
      integer(c_int32_t) :: rareprob_kriging_set_rng
    end function rareprob_kriging_set_rng

    function rareprob_kriging_latin_hypercube(kriging, count, lower, upper, x) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: lower(*), upper(*)
      real(c_double), intent(out) :: x(*)
      integer(c_int32_t) :: rareprob_kriging_latin_hypercube
    end function rareprob_kriging_latin_hypercube

    function rareprob_kriging_fit(kriging, count, x, y) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: x(*), y(*)
      integer(c_int32_t) :: rareprob_kriging_fit
    end function rareprob_kriging_fit

    function rareprob_kriging_add(kriging, count, x, y) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: x(*), y(*)
      integer(c_int32_t) :: rareprob_kriging_add
    end function rareprob_kriging_add

    function rareprob_kriging_predict(kriging, count, x, mean, variance) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging, variance
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: mean(*)
      integer(c_int32_t) :: rareprob_kriging_predict
    end function rareprob_kriging_predict

    function rareprob_kriging_covariance(kriging, count_a, a, count_b, b, matrix) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      integer(c_int64_t), value :: count_a, count_b
      real(c_double), intent(in) :: a(*), b(*)
      real(c_double), intent(out) :: matrix(*)
      integer(c_int32_t) :: rareprob_kriging_covariance
    end function rareprob_kriging_covariance

    function rareprob_kriging_simulate(kriging, count, x, path_count, paths) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      integer(c_int64_t), value :: count, path_count
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: paths(*)
      integer(c_int32_t) :: rareprob_kriging_simulate
    end function rareprob_kriging_simulate

    function rareprob_kriging_get_int(kriging, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: rareprob_kriging_get_int
    end function rareprob_kriging_get_int

    function rareprob_kriging_get_real(kriging, name, value) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: rareprob_kriging_get_real
    end function rareprob_kriging_get_real

    function rareprob_kriging_get_text(kriging, name, capacity, buffer, length) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(out) :: buffer(*)
      integer(c_int64_t), intent(out) :: length
      integer(c_int32_t) :: rareprob_kriging_get_text
    end function rareprob_kriging_get_text

    function rareprob_kriging_get_array(kriging, name, capacity, values, count) bind(c)
      import
      implicit none
      type(c_ptr), value :: kriging
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      real(c_double), intent(out) :: values(*)
      integer(c_int64_t), intent(out) :: count
      integer(c_int32_t) :: rareprob_kriging_get_array
    end function rareprob_kriging_get_array
  end interface
end module rareprob_c
