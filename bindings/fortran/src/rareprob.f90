!> The probability of a rare failure, from few runs of a costly model. This is the module that programs use.
module rareprob
  use rareprob_c, only: rareprob_ok, rareprob_error_argument, rareprob_error_name, rareprob_error_buffer, &
                        rareprob_error_order, rareprob_error_limit, rareprob_error_memory, &
                        rareprob_error_failed_call, rareprob_error_callback, rareprob_error_file, &
                        rareprob_error_format, rareprob_error_unsupported, rareprob_error_internal
  use rareprob_callbacks, only: rareprob_law, rareprob_model, rareprob_rng, rareprob_sampler, rareprob_draw_fn, &
                                rareprob_model_fn, rareprob_move_fn, rareprob_point_fn, rareprob_quantile_fn, &
                                rareprob_rng_fn, rareprob_random_number
  use rareprob_catalog, only: describe_name, list_names
  use rareprob_estimates, only: rareprob_estimate, rareprob_result
  use rareprob_krigings, only: rareprob_kriging
  use rareprob_problems, only: rareprob_problem
  use rareprob_studies, only: rareprob_progress, rareprob_progress_fn, rareprob_study
  use rareprob_texts, only: library_version
  implicit none
  private :: describe_name, library_version, list_names
  public

  ! These are generic because gfortran mistakes a specific procedure for the C function of the same name.
  interface rareprob_version
    module procedure library_version
  end interface rareprob_version

  interface rareprob_list
    module procedure list_names
  end interface rareprob_list

  interface rareprob_describe
    module procedure describe_name
  end interface rareprob_describe
end module rareprob

!> For code that passes a Fortran model to a C function, and reports that function's status as the binding does.
module rareprob_interop
  use rareprob_callbacks, only: rareprob_call_model, rareprob_model_adapter
  use rareprob_errors, only: rareprob_check
  implicit none
  public
end module rareprob_interop
