# A problem is a plain list. The library's handle is built from it when a study needs one.

rp_event <- function(relation, threshold) {
  new_goal("event", as_text(relation, "relation"), as_number(threshold, "threshold"))
}

rp_quantile <- function(relation, probability) {
  new_goal("quantile", as_text(relation, "relation"), as_number(probability, "probability"))
}

rp_expectation <- function() new_goal("expectation")

new_goal <- function(kind, relation = NULL, number = NULL) {
  goal <- structure(list(kind = kind, relation = relation, number = number), class = "rareprob_goal")
  set_goal(native("problem_create"), goal) # refuses a bad one now
  goal
}

set_goal <- function(handle, goal) {
  switch(goal$kind,
    event = native("problem_set_event", handle, goal$relation, goal$number),
    quantile = native("problem_set_quantile", handle, goal$relation, goal$number),
    expectation = native("problem_set_expectation", handle)
  )
}

rp_chain <- function(steps, start, watch = "last_step") {
  state <- if (has_names(start)) names(start) else numbered("state", length(start))
  chain <- list(
    steps = as_count(steps, "steps"), start = stats::setNames(as_numbers(start, "start"), state),
    watch = as_text(watch, "watch")
  )
  structure(chain, class = "rareprob_chain")
}

rp_sampler <- function(columns, draw, move = NULL) {
  if (!is.character(columns)) columns <- numbered("x", as_count(columns, "columns"))
  require_that(length(columns) > 0 && !anyNA(columns), columns, "columns", "names, or how many there are")
  sampler <- list(
    columns = columns, draw = as_function(draw, "draw"),
    move = if (!is.null(move)) as_function(move, "move")
  )
  structure(sampler, class = "rareprob_sampler")
}

numbered <- function(stem, count) if (count == 1) stem else sprintf("%s%d", stem, seq_len(count))

rp_problem <- function(inputs = list(), goal, correlation = NULL, spearman = NULL,
                       log_weight = NULL, sampler = NULL, chain = NULL, costs = NULL) {
  example <- "list(load = rp_law(...))"
  require_that(is.list(inputs) && !is.object(inputs), inputs, "inputs", paste("a list, as", example))
  require_names(inputs, "input", example)
  Map(as_made_by, inputs, sprintf("inputs$%s", names(inputs)), "rareprob_law", "rp_law()")
  as_made_by(goal, "goal", "rareprob_goal", "rp_event(), rp_quantile() or rp_expectation()")
  if (!is.null(correlation) && !is.null(spearman)) {
    refuse("Both `correlation` and `spearman` are given; give one of them.")
  }
  if (!is.null(log_weight)) as_function(log_weight, "log_weight")
  if (!is.null(sampler)) as_made_by(sampler, "sampler", "rareprob_sampler", "rp_sampler()")
  if (!is.null(chain)) as_made_by(chain, "chain", "rareprob_chain", "rp_chain()")
  problem <- structure(class = "rareprob_problem", list(
    inputs = inputs, goal = goal, correlation = correlation, spearman = spearman,
    log_weight = log_weight, sampler = sampler, chain = chain, costs = costs
  ))
  require_distinct(point_names(problem), "number of a point")
  problem_handle(problem) # refuses a bad one now
  problem
}

point_names <- function(problem) {
  c(
    names(problem$inputs), problem$sampler$columns,
    if (!is.null(problem$chain)) c("step", names(problem$chain$start)),
    if (!is.null(problem$costs)) "level"
  )
}

as_correlation <- function(matrix, inputs, name) {
  size <- length(inputs)
  fits <- is.numeric(matrix) && identical(dim(matrix), c(size, size))
  require_that(fits, matrix, name, sprintf("a %d by %d matrix: a row for each input", size, size))
  # A matrix that is named on one side is symmetric only if the other has the same order.
  rows <- if (is.null(rownames(matrix))) colnames(matrix) else rownames(matrix)
  columns <- if (is.null(colnames(matrix))) rows else colnames(matrix)
  transposed(matrix[places_of(inputs, rows, name), places_of(inputs, columns, name), drop = FALSE])
}

problem_handle <- function(problem) {
  handle <- native("problem_create")
  inputs <- names(problem$inputs)
  for (i in seq_along(inputs)) add_input(handle, inputs[i], problem$inputs[[i]])
  for (kind in c("correlation", "spearman")) {
    if (is.null(problem[[kind]])) next
    native(paste0("problem_set_", kind), handle, as_correlation(problem[[kind]], inputs, kind))
  }
  if (!is.null(problem$log_weight)) {
    native("problem_set_log_weight", handle, log_weight_callback(problem))
  }
  sampler <- problem$sampler
  if (!is.null(sampler)) {
    native("problem_set_sampler", handle, length(sampler$columns), sampler_callbacks(sampler))
  }
  chain <- problem$chain
  if (!is.null(chain)) native("problem_set_chain", handle, chain$steps, chain$start, chain$watch)
  if (!is.null(problem$costs)) {
    native("problem_set_levels", handle, as_numbers(problem$costs, "costs"))
  }
  set_goal(handle, problem$goal)
  handle
}

format.rareprob_goal <- function(x, ...) {
  switch(x$kind,
    event = sprintf("P(g %s %s)", x$relation, format(x$number, ...)),
    quantile = sprintf("the q with P(g %s q) = %s", x$relation, format(x$number, ...)),
    expectation = "the mean of g"
  )
}

print.rareprob_goal <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}

print.rareprob_problem <- function(x, ...) {
  rows <- c(
    vapply(x$inputs, format, "", ...),
    dependence = if (!is.null(c(x$correlation, x$spearman))) "a Gaussian copula",
    log_weight = if (!is.null(x$log_weight)) "a function",
    sampler = if (!is.null(x$sampler)) paste("of", listed(x$sampler$columns)),
    chain = if (!is.null(x$chain)) paste0(counted(x$chain$steps, "step"), "; ", x$chain$watch),
    levels = if (!is.null(x$costs)) paste("of costs", listed(x$costs))
  )
  writeLines(c(paste("rareprob problem:", format(x$goal, ...)), aligned(rows)))
  invisible(x)
}

aligned <- function(rows) sprintf("  %s  %s", format(names(rows)), rows)
