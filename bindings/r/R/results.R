# A study's results, through R's usual generics.

# Those of the estimate and of the two ends of its interval.
estimate_names <- function(study) {
  switch(study$goal,
    event = c("probability", "lower", "upper"),
    quantile = c("quantile", "quantile_lower", "quantile_upper"),
    expectation = c("mean", "mean_lower", "mean_upper")
  )
}

confint.rareprob_study <- function(object, parm, level = object$confidence, ...) {
  wanted <- estimate_names(object)
  if (!missing(parm)) {
    require_that(length(parm) == 1 && parm %in% c(1, wanted[1]), parm, "parm", deparse(wanted[1]))
  }
  handle <- handle_of(object)
  if (!identical(as_number(level, "level"), object$confidence)) {
    # On a copy, so that the study and its checkpoint stay as they are.
    handle <- handle_from_bytes(saved_bytes(handle))
    native("set_text", handle, "checkpoint", "")
    native("set_real", handle, "confidence", level)
  }
  ends <- c(native("get_real", handle, wanted[2]), native("get_real", handle, wanted[3]))
  percents <- paste(signif(100 * c(1 - level, 1 + level) / 2, 12), "%")
  matrix(ends, nrow = 1, dimnames = list(wanted[1], percents))
}

estimate_row <- function(study) {
  read <- function(wanted) lapply(wanted, function(name) study[[name]])
  about <- c("confidence", "interval", "cov", "calls", "stop_reason")
  row <- read(c("method", "goal", estimate_names(study), about))
  names(row) <- c("method", "goal", "estimate", "lower", "upper", about)
  data.frame(row)
}

as.data.frame.rareprob_study <- function(x, row.names = NULL, # nolint: object_name_linter.
                                         optional = FALSE, ..., what = "evaluations") {
  as_table <- function(values, name) {
    if (is.matrix(values)) as.data.frame(values) else stats::setNames(data.frame(values), name)
  }
  table <- switch(as_text(what, "what"),
    evaluations = cbind(as.data.frame(x$points), as_table(x$values, "value")),
    estimate = estimate_row(x),
    as_table(x[[what]], what)
  )
  names(table) <- make.unique(names(table))
  if (!is.null(row.names)) row.names(table) <- row.names
  table
}

summary.rareprob_study <- function(object, ...) {
  read <- function(wanted) sapply(wanted, function(name) object[[name]], simplify = FALSE)
  results <- rp_describe("results", object$method)
  is_detail <- results$type != "array" & !endsWith(results$name, "_row_size") &
    !results$name %in% list_names("results", "")
  structure(class = "rareprob_summary", list(
    report = object$report, estimate = estimate_row(object), warnings = object$warnings,
    event = event_table(object), event_size = nrow(unique(object$event_points)),
    details = read(results$name[is_detail]),
    options = read(list_names("options", object$method))
  ))
}

# Where the inputs lie, given the event.
event_table <- function(study) {
  points <- study$event_points
  if (nrow(points) == 0) return(NULL)
  table <- t(apply(points, 2, stats::quantile, c(0.05, 0.5, 0.95)))
  # With fewer than 20 points, less than one is expected beyond either quantile.
  if (nrow(unique(points)) < 20) table[, c("5%", "95%")] <- NA
  table
}

print.rareprob_summary <- function(x, digits = 4, ...) {
  cat(x$report)
  if (!is.null(x$event)) {
    cat("\nThe inputs, given the event, from ", counted(x$event_size, "distinct point"), ":\n", sep = "")
    shown_rows <- utils::head(x$event, 20)
    shown_rows[] <- vapply(shown_rows, format, "", digits = digits)
    print(shown_rows, quote = FALSE, right = TRUE)
    if (anyNA(x$event)) cat("That is too few for the 5% and 95% quantiles.\n")
    if (nrow(x$event) > 20) cat("... and", nrow(x$event) - 20, "more in $event\n")
  }
  if (length(x$details) > 0) {
    writeLines(c("", "Of this method:", aligned(vapply(x$details, format, "", digits = digits))))
  }
  invisible(x)
}
