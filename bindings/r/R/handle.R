# What studies and krigings share. Each is an environment around the library's handle, whose
# results and options `$` reads by name.

# With the namespace as its parent, readRDS() loads the package, and so finds the methods.
new_object <- function(class, ...) {
  structure(list2env(list(...), parent = topenv()), class = c(class, "rareprob_handle"))
}

field <- function(object, name) .subset2(object, name)

# An object that R has unserialised gets a handle again at its first use.
handle_of <- function(object) {
  if (!native("is_live", field(object, "handle"))) {
    revive <- if (inherits(object, "rareprob_study")) revived_study else revived_kriging
    assign("handle", revive(object), envir = object)
  }
  field(object, "handle")
}

# As the library compares names.
plain_name <- function(name) tolower(gsub("[[:space:]]", "", name))

set_option <- function(handle, owner, columns, name, value) {
  if (is.character(value)) {
    native("set_text", handle, name, as_path(value, name))
  } else if (identical(native("describe_name", "options", owner, name, "type"), "array")) {
    native("set_array", handle, name, as_numbers(in_order_of(columns, value, name), name))
  } else {
    is_flag <- isTRUE(value) || isFALSE(value)
    native("set_real", handle, name, if (is_flag) as.double(value) else as_number(value, name))
  }
}

as_options <- function(options) {
  if ("vectorized" %in% names(options)) refuse("`vectorized` is unknown; write `vectorised`.", kind = "name")
  require_names(options, "option", "max_calls = 200")
}

read_value <- function(object, name) {
  name <- plain_name(as_text(name, "name"))
  handle <- handle_of(object)
  describe <- function(kind, what) native("describe_name", kind, field(object, "owner"), name, what)
  range <- describe("results", "range")
  type <- describe(if (is.null(range)) "options" else "results", "type")
  # For an unknown name, any getter gives the error that offers the nearest.
  value <- native(paste0("get_", if (is.null(type)) "real" else type), handle, name)
  if (is.null(range)) return(value)
  if (type == "array") return(shaped(object, name, value, range))
  if (name == "warnings") return(lines_of(value))
  if (range == "0 or 1") value == 1 else value
}

shaped <- function(object, name, numbers, range) {
  width <- native("get_integer", handle_of(object), paste0(name, "_row_size"))
  inputs <- field(object, "columns")
  holds_points <- name == "points" || range == "rows of point_size"
  if (width == 1 && !holds_points) {
    if (name == "input_shares") names(numbers) <- inputs[seq_along(numbers)]
    return(numbers)
  }
  columns <- if (holds_points) inputs else column_names(name, inputs, field(object, "state"), width)
  matrix(numbers, ncol = width, byrow = TRUE,
         dimnames = if (length(columns) == width) list(NULL, columns))
}

# An array that is not named here is still read, with no column names.
column_names <- function(name, inputs, state, width) {
  switch(name,
    values = {
      known <- c("value", sprintf("new_%s", state))
      c(known, numbered("extra", width - length(known)))
    },
    live_states = state,
    trace = c("calls", "estimate", "lower", "upper"),
    tail_curve = c("value", "probability"),
    density = c("value", "density"),
    terms = c("draws", "mean", "variance"),
    epsilon_curve = c("epsilon", "variance", "worst_factor"),
    cells = c(paste0(rep(inputs, each = 2), c("_lower", "_upper")), "side", "mass")
  )
}

`$.rareprob_handle` <- function(x, name) read_value(x, name)

`[[.rareprob_handle` <- function(x, i, ...) read_value(x, i)

names.rareprob_handle <- function(x) {
  all <- c(list_names("results", field(x, "owner")), list_names("options", field(x, "owner")))
  unique(all[!endsWith(all, "_row_size")])
}

.DollarNames.rareprob_handle <- function(x, pattern = "") { # nolint: object_name_linter.
  grep(pattern, names(x), value = TRUE)
}

print.rareprob_handle <- function(x, ...) {
  cat(x$report)
  invisible(x)
}

rp_add_evaluations <- function(object, x, y) UseMethod("rp_add_evaluations")

rp_add_evaluations.default <- function(object, x, y) {
  require_that(FALSE, object, "object", "a study or a kriging")
}

rp_add_evaluations.rareprob_study <- function(object, x, y) {
  x <- as_points(x, field(object, "columns"), "x")
  y <- as_answers(y, ncol(x), object$answer_size)
  native("study_add_evaluations", handle_of(object), x, y)
  invisible(object)
}

rp_add_evaluations.rareprob_kriging <- function(object, x, y) {
  x <- as_points(x, field(object, "columns"), "x")
  y <- as_answers(y, ncol(x), 1)
  native("kriging_add", handle_of(object), x, y)
  assign("added", c(field(object, "added"), list(list(x = x, y = y))), envir = object)
  invisible(object)
}
