# The package's errors and warnings.

# In the order of RAREPROB_ERROR_*, from 1.
status_names <- c(
  "argument", "name", "buffer", "order", "limit", "memory", "failed_call", "callback", "file",
  "format", "unsupported", "internal"
)

# The library's remedies name C functions. These patterns turn them into R's.
in_r_terms <- c(
  "^rareprob_[a-z_]+: " = "",
  "; set it with rareprob_[a-z]+_set_[a-z]+" = "",
  "return non-zero from the callback, make this call, and run again" = "do it after the run",
  "call rareprob_study_set_(log_weight|sampler)" = "give its problem to rp_load()",
  "rareprob_list" = "rp_describe()",
  "rareprob_study_set_sampler" = "rp_sampler()",
  "rareprob_study_(ask|tell|release|run|save|load|add_evaluations)" = "rp_\\1()",
  "call rareprob_problem_add_input first" = "give `inputs`",
  "rareprob_problem_set_(event|quantile|expectation|chain|sampler)\\b" = "rp_\\1()",
  "rareprob_problem_set_levels" = "rp_problem(costs = )"
)

refuse <- function(..., kind = "argument", data = list()) {
  classes <- c(paste0("rareprob_error_", kind), "rareprob_error", "error", "condition")
  stop(structure(c(list(message = paste0(...), call = NULL), data), class = classes))
}

# Called from C.
stop_with_status <- function(status, message) {
  message <- iconv(message, "UTF-8", "UTF-8", sub = "?")
  for (pattern in names(in_r_terms)) message <- gsub(pattern, in_r_terms[[pattern]], message)
  refuse(message, kind = if (status %in% seq_along(status_names)) status_names[status] else "other")
}

# Called from C. The condition holds the value, which may have been costly.
stop_for_answer <- function(callback, value, rows) {
  wanted <- if (rows > 1 && callback$width > 1) {
    sprintf("a numeric matrix of %.0f rows and %.0f columns", rows, callback$width)
  } else {
    counted(rows * callback$width, "number")
  }
  refuse(
    "`", callback$name, "` gave ", shown(value), " for ", counted(rows, "point"),
    "; it must give ", wanted, ".", data = list(value = value)
  )
}

warn_of_doubts <- function(object) {
  for (doubt in object$warnings) warning(warningCondition(doubt, class = "rareprob_warning"))
}

counted <- function(count, noun) sprintf("%.0f %s%s", count, noun, if (count == 1) "" else "s")

listed <- function(words, most = 10) {
  toString(c(utils::head(words, most), if (length(words) > most) "..."))
}

# A value, as an error message names it.
shown <- function(value) {
  if (length(dim(value)) == 2) {
    kind <- if (is.data.frame(value)) "data frame" else paste(mode(value), "matrix")
    sprintf("a %d by %d %s", nrow(value), ncol(value), kind)
  } else if (is.null(value)) {
    "NULL"
  } else if (is.object(value) || !is.atomic(value)) {
    paste("an object of class", class(value)[1])
  } else if (length(value) == 1) {
    deparse(unname(value))
  } else {
    sprintf("a %s vector of length %.0f", mode(value), length(value))
  }
}
