# Creating a study, and driving it.

rp_study <- function(problem, method = "auto", ...) {
  options <- as_options(list(...))
  handle <- native("study_create", problem_handle(as_problem(problem)), as_text(method, "method"))
  set_options(new_study(handle, problem, uses_r_generator = TRUE), options)
}

# `problem` is NULL for a study that was loaded without it. `about` is the library's account of it.
new_study <- function(handle, problem, uses_r_generator) {
  about <- jsonlite::parse_json(native("get_text", handle, "json"))$problem
  if (is.null(problem)) {
    state <- numbered("state", sum(about$chain$state_size))
    columns <- saved_point_names(about, state, native("get_integer", handle, "point_size"))
  } else {
    state <- names(problem$chain$start)
    columns <- point_names(problem)
  }
  new_object(
    "rareprob_study",
    handle = handle, owner = native("get_text", handle, "method"), problem = problem, about = about,
    columns = columns, state = state, uses_r_generator = uses_r_generator
  )
}

set_options <- function(study, options) {
  # A checkpoint comes last: a script with a misspelt option then leaves the file alone.
  for (name in names(options)[order(plain_name(names(options)) == "checkpoint")]) {
    if (!is.null(options[[name]])) study[[name]] <- options[[name]]
  }
  study
}

`[[<-.rareprob_study` <- function(x, i, value) { # nolint: object_name_linter.
  handle <- handle_of(x)
  if (plain_name(as_text(i, "name")) != "seed") {
    set_option(handle, field(x, "owner"), field(x, "columns"), i, value)
    return(x)
  }
  native("set_real", handle, "seed", as_number(value, "seed"))
  assign("uses_r_generator", FALSE, envir = x)
  x
}

`$<-.rareprob_study` <- function(x, name, value) { # nolint: object_name_linter.
  x[[name]] <- value
  x
}

rp_run <- function(study, model, ..., vectorised = FALSE, progress = interactive()) {
  as_function(model, "model")
  as_flag(vectorised, "vectorised")
  require_that(is.function(progress) || isTRUE(progress) || isFALSE(progress), progress,
               "progress", "TRUE, FALSE or a function")
  set_options(as_study(study), as_options(list(...)))
  if (study$model_threads != 1) {
    refuse("model_threads is ", study$model_threads, ", but R code runs on one thread; set it to ",
           "1. To use more cores, set `batch` and share out the rows in a vectorised model.")
  }
  model <- callback("model", quote(model(x)), list(model = model), field(study, "columns"),
                    study$answer_size, vectorised)
  take_seed(study)
  with_models_stream(study, function() run_with_progress(study, model, progress))
  warn_of_doubts(study)
  invisible(study)
}

run_with_progress <- function(study, model, progress) {
  if (isTRUE(progress)) {
    bar <- progress_bar(study)
    on.exit(bar$close())
    progress <- bar$update
  }
  native("study_run", handle_of(study), model, if (is.function(progress)) {
    callback("progress", quote(progress(study)), list(progress = progress, study = study))
  })
}

unreturned <- new.env(parent = emptyenv())

rp_estimate <- function(problem, model, method = "auto", ..., vectorised = FALSE,
                        progress = interactive()) {
  study <- rp_study(problem, method, ...)
  # A slip that costs nothing must not displace a study that was paid for.
  on.exit(if (study$calls > 0) {
    unreturned$study <- study
    if (interactive()) message("rp_last_study() has the study, with ", counted(study$calls, "call"), ".")
  })
  rp_run(study, model, vectorised = vectorised, progress = progress)
  on.exit()
  study
}

rp_last_study <- function() unreturned$study

rp_ask <- function(study, n = study$batch) {
  columns <- field(as_study(study), "columns")
  capacity <- min(as_count(n, "n"), study$max_calls)
  take_seed(study)
  asked <- native("study_ask", handle_of(study), capacity, length(columns))
  x <- matrix(asked[[2]], ncol = length(columns), byrow = TRUE, dimnames = list(NULL, columns))
  list(id = asked[[1]], x = x)
}

rp_tell <- function(study, id, y) {
  handle <- handle_of(as_study(study))
  id <- as_ids(id)
  native("study_tell", handle, id, as_answers(y, length(id), study$answer_size))
  invisible(study)
}

rp_release <- function(study, id = study$open_ids) {
  native("study_release", handle_of(as_study(study)), as_ids(id))
  invisible(study)
}
