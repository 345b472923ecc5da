# The kriging model. The library cannot save one, but a fit draws no random numbers. So a kriging
# keeps its `source` and what was `added`, and after readRDS() it is made from those again.

rp_kriging <- function(x, y, ...) {
  if (is.null(dim(x)) && is.numeric(x)) x <- matrix(x)
  require_that(length(dim(x)) == 2, x, "x", "a numeric matrix or data frame")
  columns <- if (is.null(colnames(x))) numbered("x", ncol(x)) else colnames(x)
  require_distinct(columns, "column of `x`")
  source <- list(
    x = as_points(x, columns, "x"), y = as_answers(y, nrow(x), 1), options = as_options(list(...))
  )
  if ("seed" %in% plain_name(names(source$options))) {
    refuse("A fit draws no random numbers; give `seed` to simulate().")
  }
  kriging <- new_kriging(fitted_handle(source, columns), source, columns)
  warn_of_doubts(kriging)
  kriging
}

rp_surrogate <- function(study) {
  handle <- handle_of(as_study(study))
  source <- list(study = saved_bytes(handle))
  new_kriging(native("kriging_from_study", handle), source, field(study, "columns"))
}

new_kriging <- function(handle, source, columns) {
  new_object("rareprob_kriging", handle = handle, owner = "kriging", source = source,
             columns = columns)
}

fitted_handle <- function(source, columns) {
  handle <- native("kriging_create", length(columns))
  for (name in names(source$options)) {
    value <- source$options[[name]]
    if (!is.null(value)) set_option(handle, "kriging", columns, name, value)
  }
  native("kriging_fit", handle, source$x, source$y)
  handle
}

revived_kriging <- function(kriging) {
  source <- field(kriging, "source")
  handle <- if (is.null(source$study)) {
    fitted_handle(source, field(kriging, "columns"))
  } else {
    native("kriging_from_study", handle_from_bytes(source$study))
  }
  for (runs in field(kriging, "added")) native("kriging_add", handle, runs$x, runs$y)
  handle
}

`[[<-.rareprob_kriging` <- function(x, i, value) { # nolint: object_name_linter.
  refuse("`", i, "` cannot be set on a fitted kriging; give it to rp_kriging().", kind = "order")
}

`$<-.rareprob_kriging` <- function(x, name, value) { # nolint: object_name_linter.
  x[[name]] <- value
}

points_for <- function(kriging, x, name) as_points(x, field(kriging, "columns"), name)

with_generator <- function(handle, seed) {
  native("use_r_generator", handle, is.null(seed))
  if (!is.null(seed)) native("set_real", handle, "seed", as_number(seed, "seed"))
  handle
}

predict.rareprob_kriging <- function(object, newdata = object$points, variance = TRUE, ...) {
  chkDots(...)
  x <- points_for(object, newdata, "newdata")
  moments <- native("kriging_predict", handle_of(object), x, as_flag(variance, "variance"))
  colnames(moments) <- c("mean", if (variance) "variance")
  as.data.frame(moments)
}

simulate.rareprob_kriging <- function(object, nsim = 1, seed = NULL, newdata, ...) {
  chkDots(...)
  x <- points_for(object, newdata, "newdata")
  native("kriging_simulate", with_generator(handle_of(object), seed), x, as_count(nsim, "nsim"))
}

residuals.rareprob_kriging <- function(object, ...) object$loo_residuals

rp_covariance <- function(kriging, a, b = a) {
  as_made_by(kriging, "kriging", "rareprob_kriging", "rp_kriging()")
  native("kriging_covariance", handle_of(kriging), points_for(kriging, a, "a"),
         points_for(kriging, b, "b"))
}

rp_latin_hypercube <- function(n, lower, upper, seed = NULL) {
  columns <- if (has_names(lower)) names(lower) else numbered("x", length(lower))
  require_that(length(upper) == length(lower), upper, "upper", "as many numbers as `lower` has")
  if (has_names(lower)) upper <- in_order_of(columns, upper, "upper")
  handle <- with_generator(native("kriging_create", length(lower)), seed)
  x <- t(native("kriging_latin_hypercube", handle, as_count(n, "n"), as_numbers(lower, "lower"),
                as_numbers(upper, "upper")))
  colnames(x) <- columns
  x
}
