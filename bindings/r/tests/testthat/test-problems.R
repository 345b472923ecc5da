test_that("each goal agrees with its exact answer", {
  sampled <- function(goal) estimate(plane(goal), at_rows, "monte_carlo", max_calls = 10000)
  expect_covers(sampled(rp_event(">", 3)), plane_tail(3))
  expect_covers(sampled(rp_quantile(">", plane_tail(3))), 3, width = 0.5)
  expect_covers(sampled(rp_expectation()), 0, width = 0.2)
})

test_that("a correlation goes by the inputs' names", {
  names <- c("c", "a", "b")
  matrix <- matrix(c(1, 0.8, 0, 0.8, 1, 0, 0, 0, 1), 3, dimnames = list(names, names))
  inputs <- list(a = standard, b = standard, c = standard)
  variance_of_sum <- function(...) {
    problem <- rp_problem(inputs, rp_expectation(), ...)
    estimate(problem, function(x) (x[, "a"] + x[, "c"])^2, "monte_carlo", max_calls = 10000)
  }
  pearson <- variance_of_sum(correlation = matrix)
  expect_covers(pearson, 3.6, width = 0.6)
  expect_equal(variance_of_sum(spearman = 6 / pi * asin(matrix / 2))$mean, pearson$mean)
  expect_refused(plane(correlation = matrix[1:2, 1:2]), "lacks b")
})

test_that("a log-weight changes the law", {
  expect_covers(estimate(tilted(), at_rows, "subset", max_calls = 8000), plane_tail(4))
})

test_that("a sampler follows its law, repeats with a seed, and leaves R's generator alone", {
  set.seed(1)
  before <- .Random.seed
  study <- estimate(parts(), rowSums, "subset", max_calls = 20000)
  expect_identical(.Random.seed, before)
  expect_covers(study, pbinom(6, 12, 0.2, lower.tail = FALSE))
  expect_identical(colnames(study$points), letters[1:12])
  set.seed(2)
  expect_same_study(estimate(parts(), rowSums, "subset", max_calls = 20000), study)
})

test_that("a sampler needs no move for plain draws", {
  problem <- rp_problem(goal = rp_expectation(), sampler = rp_sampler(1, function(n) rpois(n, 3)))
  expect_covers(estimate(problem, identity, "monte_carlo", max_calls = 2000), 3, width = 0.4)
})

test_that("a chain's points and answers have their state", {
  study <- estimate(walk(), one_step, "particle_system", max_calls = 40000)
  expect_covers(study, pnorm(-6 / sqrt(8)))
  runs <- as.data.frame(study)
  expect_named(runs, c("noise", "step", "place", "time", "value", "new_place", "new_time"))
  expect_identical(runs$new_time, 10 + runs$step)

  by_point <- quietly(rp_estimate(walk(), function(x) one_step(t(x)), "monte_carlo", seed = 1,
                                  max_calls = 80))
  expect_same_study(by_point, estimate(walk(), one_step, "monte_carlo", max_calls = 80))
  expect_match(rp_study(walk(watch = "any_step"))$report, "at any of 8 steps")
})

test_that("an option can widen the answer", {
  with_potential <- function(x) cbind(one_step(x), 0.7 * x[, "noise"])
  study <- estimate(walk(), with_potential, "particle_system", potential = "host", max_calls = 30000)
  expect_identical(colnames(study$values), c("value", "new_place", "new_time", "extra"))
  expect_covers(study, pnorm(-6 / sqrt(8)))
})

test_that("with levels, the answer is about the finest", {
  model <- function(x) at_rows(x) + c(9, 10)[x[, "level"] + 1] + 0.1 * x[, "level"] * x[, "a"]
  study <- estimate(plane(rp_expectation(), costs = c(1, 20)), model, "multilevel", max_cost = 8000)
  expect_covers(study, 10, width = 0.5)
  expect_lte(study$cost, 8000)
  expect_identical(colnames(study$terms), c("draws", "mean", "variance"))
})
