# R functions in the form that src/callbacks.c calls.

# C defines the arguments of `call` in `frame`, and wants `width` numbers for each point. It reads
# the first five elements by their places.
callback <- function(name, call, bindings, columns = NULL, width = 1, vectorised = TRUE) {
  frame <- list2env(c(bindings, list(x = NULL, spare = NULL)), parent = topenv())
  list(call = call, frame = frame, dimnames = list(NULL, columns), width = width,
       vectorised = vectorised, name = name)
}

log_weight_callback <- function(problem) {
  callback("log_weight", quote(log_weight(x)), problem["log_weight"], point_names(problem))
}

# They draw from R's generator under the library's seed, so that a study repeats.
sampler_callbacks <- function(sampler) {
  with_call <- function(name, call) {
    if (is.null(sampler[[name]])) return(NULL)
    callback(name, call, sampler[name], sampler$columns, length(sampler$columns))
  }
  list(
    with_call("draw", quote(with_seed(seed, function() draw(n)))),
    with_call("move", quote(with_seed(seed, function() move(x, step))))
  )
}

quantile_callback <- function(law) {
  callback("quantile", quote(custom_quantiles(law, below, above)), list(law = law))
}

# 1 - p has no digits left far out, so the upper half is asked for as an upper tail.
custom_quantiles <- function(law, below, above) {
  quantile <- law$quantile
  at <- function(p, ...) {
    if (length(p) == 0) return(numeric())
    x <- do.call("quantile", c(list(quote(p)), law$parameters, list(...)))
    if (!is.numeric(x) || length(x) != length(p)) {
      stop_for_answer(list(name = "quantile", width = 1), x, length(p))
    }
    x
  }
  is_upper <- above < below & "lower.tail" %in% names(formals(args(quantile)))
  x <- numeric(length(below))
  x[!is_upper] <- at(below[!is_upper])
  x[is_upper] <- at(above[is_upper], lower.tail = FALSE)
  x
}
