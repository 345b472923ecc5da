# Checks of arguments. Each gives its argument in the form that the C code relies on.

require_that <- function(holds, value, name, wanted) {
  if (!isTRUE(holds)) refuse("`", name, "` is ", shown(value), "; give ", wanted, ".")
  value
}

as_text <- function(value, name) {
  require_that(is.character(value) && length(value) == 1 && !is.na(value), value, name, "a string")
}

as_path <- function(value, name) path.expand(as_text(value, name))

as_flag <- function(value, name) {
  require_that(isTRUE(value) || isFALSE(value), value, name, "TRUE or FALSE")
}

as_function <- function(value, name) require_that(is.function(value), value, name, "a function")

as_numbers <- function(value, name) {
  as.double(require_that(is.numeric(value), value, name, "numbers"))
}

as_number <- function(value, name) {
  as.double(require_that(is.numeric(value) && length(value) == 1, value, name, "one number"))
}

is_whole <- function(value, most) {
  is.numeric(value) && isTRUE(all(value >= 1 & value <= most & value == floor(value)))
}

as_count <- function(value, name, most = .Machine$integer.max) {
  wanted <- paste("a whole number from 1 to", most)
  as.double(require_that(length(value) == 1 && is_whole(value, most), value, name, wanted))
}

as_ids <- function(value) {
  as.double(require_that(is_whole(value, 2^53), value, "id", "ids that rp_ask() gave"))
}

as_made_by <- function(value, name, class, maker) {
  require_that(inherits(value, class), value, name, paste("what", maker, "makes"))
}

as_study <- function(study) as_made_by(study, "study", "rareprob_study", "rp_study()")

as_problem <- function(problem) as_made_by(problem, "problem", "rareprob_problem", "rp_problem()")

has_names <- function(values) {
  given <- names(values)
  length(values) == 0 || (!is.null(given) && !anyNA(given) && all(nzchar(given)))
}

require_names <- function(values, what, example) {
  if (!has_names(values)) refuse("Each ", what, " needs a name, as in ", example, ".")
  require_distinct(names(values), what)
  values
}

require_distinct <- function(given, what) {
  twice <- anyDuplicated(given)
  if (twice > 0) refuse("`", given[twice], "` names more than one ", what, "; name each once.")
}

# Where each of `wanted` is among `given`. Without names, things go by their order.
places_of <- function(wanted, given, name) {
  if (is.null(given)) return(seq_along(wanted))
  places <- match(wanted, given)
  if (anyNA(places)) {
    refuse("`", name, "` lacks ", listed(wanted[is.na(places)]), "; it has ", listed(given),
           ". Give the names ", listed(wanted), ", or none.")
  }
  places
}

# A vector with a number for each of `columns`, in their order.
in_order_of <- function(columns, value, name) {
  if (is.null(names(value))) return(value)
  require_that(length(value) == length(columns), value, name,
               paste("one number for each of", listed(columns)))
  value[places_of(columns, names(value), name)]
}

# A vector is one row, or one column if that is all there is.
as_rows <- function(value, width) {
  if (is.null(value) || !is.atomic(value) || length(dim(value)) > 1) return(value)
  if (width == 1) matrix(value) else t(value)
}

# The library wants points one after another, which for R is a column each.
transposed <- function(rows) {
  columns <- t(rows)
  storage.mode(columns) <- "double"
  columns
}

as_points <- function(x, columns, name) {
  rows <- as_rows(x, length(columns))
  wanted <- paste("a numeric matrix or data frame with the columns", listed(columns))
  require_that(length(dim(rows)) == 2, x, name, wanted)
  require_that(!is.null(colnames(rows)) || ncol(rows) == length(columns), x, name, wanted)
  rows <- as.matrix(rows[, places_of(columns, colnames(rows), name), drop = FALSE])
  require_that(is.numeric(rows) || nrow(rows) == 0, x, name, wanted)
  transposed(rows)
}

as_answers <- function(y, count, width, name = "y") {
  if (count == 0 && length(y) == 0) return(numeric())
  rows <- if (is.data.frame(y)) as.matrix(y) else as_rows(y, width)
  fits <- (is.numeric(rows) || is.logical(rows)) && !is.factor(y) &&
    identical(as.double(dim(rows)), as.double(c(count, width)))
  require_that(fits, y, name, if (width == 1) {
    paste0(counted(count, "number"), ", one for each point")
  } else {
    sprintf("a numeric matrix with a row for each point (%.0f) and %.0f columns", count, width)
  })
  transposed(rows)
}
