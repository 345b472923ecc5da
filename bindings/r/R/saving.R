# The library's files, and studies that R has serialised (see src/snapshot.c).

rp_save <- function(study, path) {
  native("study_save", handle_of(as_study(study)), as_path(path, "path"))
  invisible(study)
}

rp_load <- function(path, problem = NULL) {
  if (!is.null(problem)) as_problem(problem)
  handle <- native("study_load", as_path(path, "path"))
  restore_generator(handle)
  study <- new_study(handle, problem, uses_r_generator = native("get_integer", handle, "seed") == 0)
  if (!is.null(problem)) {
    require_same_point(study, problem)
    restore_callbacks(handle, problem)
  }
  study
}

restore_callbacks <- function(handle, problem) {
  if (!is.null(problem$log_weight)) {
    native("study_set_log_weight", handle, log_weight_callback(problem))
  }
  if (!is.null(problem$sampler)) {
    native("study_set_sampler", handle, sampler_callbacks(problem$sampler))
  }
}

input_names <- function(about) vapply(about$inputs, function(input) input$name, "")

saved_point_names <- function(about, state, point_size) {
  make.unique(switch(about$kind,
    sampler = numbered("x", point_size),
    chain = c(input_names(about), "step", state),
    levels = c(input_names(about), "level"),
    input_names(about)
  ))
}

require_same_point <- function(study, problem) {
  saved <- input_names(field(study, "about"))
  columns <- point_names(problem)
  if (!identical(saved, as.character(names(problem$inputs))) || length(columns) != study$point_size) {
    refuse("A point of `problem` is ", listed(columns), ", but the saved study's has ",
           counted(study$point_size, "number"), " and the inputs (", listed(saved),
           "); give the problem that the study was made from.")
  }
}

# The library saves only to files. Called from C too.
saved_bytes <- function(handle) {
  path <- tempfile("rareprob", tempdir(check = TRUE))
  on.exit(unlink(path))
  native("study_save", handle, path)
  readBin(path, "raw", file.size(path))
}

handle_from_bytes <- function(bytes) {
  path <- tempfile("rareprob", tempdir(check = TRUE))
  on.exit(unlink(path))
  writeBin(bytes, path)
  native("study_load", path)
}

revived_study <- function(study) {
  handle <- handle_from_bytes(native("study_snapshot", field(study, "handle")))
  restore_generator(handle)
  restore_callbacks(handle, field(study, "problem"))
  handle
}
