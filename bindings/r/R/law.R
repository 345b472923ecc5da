# The laws of inputs.

rp_law <- function(law, ...) {
  example <- "rp_law(\"normal\", mean = 0, sd = 1)"
  parameters <- require_names(list(...), "parameter", example)
  if (length(parameters) == 0) refuse("The law has no parameters; give them as in ", example, ".")
  new_law(name = as_text(law, "law"), parameters = Map(as_numbers, parameters, names(parameters)))
}

rp_custom_law <- function(quantile, ...) {
  new_law(name = "custom", parameters = list(...), quantile = as_function(quantile, "quantile"))
}

new_law <- function(...) {
  law <- structure(list(...), class = "rareprob_law")
  problem_of_law(law) # refuses a bad one now
  law
}

add_input <- function(handle, name, law) {
  if (!is.null(law$quantile)) {
    return(native("problem_add_custom_input", handle, name, quantile_callback(law)))
  }
  # A table's columns go row by row, before any bounds.
  is_column <- lengths(law$parameters) != 1
  columns <- law$parameters[is_column]
  if (length(unique(lengths(columns))) > 1) {
    refuse(listed(names(columns)), " have the lengths ", listed(lengths(columns)),
           "; give the columns of a table one length.")
  }
  single <- law$parameters[!is_column]
  form <- sprintf("%s(%s)", law$name, paste(c(names(columns), names(single)), collapse = ","))
  numbers <- as.double(c(do.call(rbind, columns), unlist(single)))
  native("problem_add_input", handle, name, form, numbers)
}

problem_of_law <- function(law) {
  as_made_by(law, "law", "rareprob_law", "rp_law()")
  handle <- native("problem_create")
  add_input(handle, "x", law)
  handle
}

rp_law_cdf <- function(law, x, relation = "<=") {
  relation <- as_text(relation, "relation")
  x[] <- native("input_cdf", problem_of_law(law), "x", relation, as_numbers(x, "x"))
  x
}

rp_law_quantile <- function(law, probability, relation = "<=") {
  relation <- as_text(relation, "relation")
  numbers <- as_numbers(probability, "probability")
  probability[] <- native("input_quantile", problem_of_law(law), "x", relation, numbers)
  probability
}

rp_law_moments <- function(law) {
  stats::setNames(native("input_moments", problem_of_law(law), "x"), c("mean", "sd"))
}

format.rareprob_law <- function(x, ...) {
  brief <- function(value) {
    if (is.atomic(value) && length(value) == 1) format(value, ...) else paste0("<", shown(value), ">")
  }
  values <- vapply(x$parameters, brief, "")
  if (has_names(values)) values <- sprintf("%s = %s", names(values), values)
  sprintf("%s(%s)", x$name, toString(values))
}

print.rareprob_law <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}
