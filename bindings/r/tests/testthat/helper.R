standard <- rp_law("normal", mean = 0, sd = 1)

# a + 2b is normal, with the sd sqrt(5). The weights differ, so a mix-up of the inputs shows.
plane <- function(goal = rp_event(">", 3), ...) rp_problem(list(a = standard, b = standard), goal, ...)
at_point <- function(x) x[["a"]] + 2 * x[["b"]]
at_rows <- function(x) x[, "a"] + 2 * x[, "b"]
plane_tail <- function(threshold) pnorm(threshold / sqrt(5), lower.tail = FALSE)

quietly <- function(code) suppressWarnings(code, classes = "rareprob_warning")

estimate <- function(problem, model, method, ..., seed = 1) {
  quietly(rp_estimate(problem, model, method, ..., seed = seed, vectorised = TRUE, progress = FALSE))
}

finish <- function(study, model = at_rows, ...) {
  quietly(rp_run(study, model, ..., vectorised = TRUE, progress = FALSE))
}

# A right answer falls outside this interval once in 10,000 seeds. `width` keeps it from being idle.
expect_covers <- function(study, truth, width = 1.5 * abs(truth)) {
  ends <- confint(study, level = 0.9999)
  expect_true(ends[1] <= truth && truth <= ends[2], label = paste(truth, "in", toString(ends)))
  expect_lt(ends[2] - ends[1], width)
}

expect_refused <- function(code, pattern, kind = "argument") {
  expect_error(code, pattern, class = paste0("rareprob_error_", kind))
}

expect_same_study <- function(study, other) {
  expect_identical(study$json, other$json)
  expect_true(identical(study$points, other$points)) # a listing of the differences takes minutes
}

copied <- function(object, ...) unserialize(serialize(object, NULL, ...))

walk <- function(goal = rp_event(">", 6), ...) {
  rp_problem(list(noise = standard), goal, chain = rp_chain(8, c(place = 0, time = 10), ...))
}
one_step <- function(x) {
  place <- x[, "place"] + x[, "noise"]
  cbind(place, place, x[, "time"] + 1)
}

# Each of 12 parts is down with a probability of 0.2.
parts <- function() {
  draw <- function(n) matrix(runif(12 * n) < 0.2, n)
  move <- function(x, step) ifelse(array(runif(length(x)) < step, dim(x)), draw(nrow(x)), x)
  rp_problem(goal = rp_event(">=", 7), sampler = rp_sampler(letters[1:12], draw, move))
}

# It moves the mean of `a` to 1.
tilted <- function() plane(rp_event(">", 5), log_weight = function(x) x[, "a"])
