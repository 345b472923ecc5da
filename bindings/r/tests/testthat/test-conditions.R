new_sampling <- function() rp_study(plane(), "monte_carlo", max_calls = 100, seed = 1)

# A model that does `mishap` in place of its 21st call, which is in the middle of a helping.
with_mishap <- function(mishap) {
  calls <- 0
  function(x) {
    calls <<- calls + 1
    if (calls == 21) mishap() else at_point(x)
  }
}

expect_goes_on <- function(study, model) {
  expect_identical(study$calls, 20)
  rp_run(study, model, progress = FALSE)
  expect_identical(environment(model)$calls, 101) # no value was computed twice
  expect_same_study(study, finish(new_sampling()))
}

test_that("the model's error comes back as itself, and the study goes on", {
  thrown <- errorCondition("the mesh is tangled", class = "solver_error", cell = 7)
  model <- with_mishap(function() stop(thrown))
  study <- new_sampling()
  expect_identical(tryCatch(rp_run(study, model), solver_error = identity), thrown)
  expect_goes_on(study, model)
})

test_that("so does an interrupt", {
  model <- with_mishap(function() {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(10)
  })
  study <- new_sampling()
  expect_s3_class(tryCatch(rp_run(study, model), interrupt = identity), "interrupt")
  expect_goes_on(study, model)
})

test_that("so do a restart, and a warning that is caught", {
  model <- with_mishap(function() invokeRestart("give_up", "why"))
  study <- new_sampling()
  expect_identical(withRestarts(rp_run(study, model), give_up = identity), "why")
  expect_goes_on(study, model)

  model <- with_mishap(function() warning("slow"))
  study <- new_sampling()
  expect_identical(tryCatch(rp_run(study, model), warning = conditionMessage), "slow")
  expect_goes_on(study, model)
})

test_that("an answer of the wrong shape is refused, and is in the condition", {
  model <- with_mishap(function() quote(oops))
  study <- new_sampling()
  error <- expect_refused(rp_run(study, model), "class name for 1 point; it must give 1 number")
  expect_identical(error$value, quote(oops))
  expect_goes_on(study, model)

  expect_refused(finish(new_sampling(), sum), "for 2 points; it must give 2 numbers")
  expect_refused(finish(rp_study(walk(), batch = 2), function(x) t(one_step(x))),
                 "3 by 2 numeric matrix .* 2 rows and 3 columns")
})

test_that("the one-call form does not lose its study", {
  model <- with_mishap(function() stop("no licence"))
  expect_error(rp_estimate(plane(), model, "monte_carlo", max_calls = 100, seed = 1), "no licence")
  expect_refused(rp_estimate(plane(), "not a function"), "`model` is")
  expect_goes_on(rp_last_study(), model)
})

test_that("an error in any other callback comes back, and the study goes on", {
  study <- new_sampling()
  expect_error(rp_run(study, at_point, progress = function(study) stop("enough")), "enough")
  expect_same_study(finish(study), finish(new_sampling()))

  is_broken <- TRUE
  unless_broken <- function(value) if (is_broken) stop("broken") else value
  weighted <- plane(log_weight = function(x) unless_broken(x[, "a"]))
  sampled <- rp_problem(goal = rp_event(">", 1), sampler = rp_sampler(
    c("a", "b"), function(n) matrix(rnorm(2 * n), n), function(x, step) unless_broken(-x)
  ))
  studies <- lapply(list(weighted, sampled), rp_study, "subset", max_calls = 300, seed = 1)
  for (study in studies) expect_error(finish(study), "broken")
  is_broken <- FALSE
  for (study in studies) expect_true(finish(study)$done)
})

test_that("a model may run another study, but not change its own", {
  inner_error <- function(x) {
    tryCatch(finish(new_sampling(), function(x) stop("inner")), error = function(error) at_rows(x))
  }
  expect_same_study(finish(new_sampling(), inner_error), finish(new_sampling()))

  study <- new_sampling()
  expect_refused(finish(study, function(x) finish(study)), "after the run", "order")
  expect_true(finish(study)$done)
})

test_that("a study that ended in an error is collected", {
  is_collected <- FALSE
  local({
    data <- new.env()
    reg.finalizer(data, function(data) is_collected <<- TRUE)
    study <- rp_study(plane(log_weight = function(x) x[, "a"]), "subset", max_calls = 100, seed = 1)
    try(finish(study, function(x) stop("no")), silent = TRUE)
  })
  finish(new_sampling())
  gc()
  expect_true(is_collected)
})
