# Gives what the plot returns, with the limits of its axes.
drawn <- function(...) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(data <- plot(...))
  limits <- list(x = graphics::grconvertX(0:1, "npc"), y = graphics::grconvertY(0:1, "npc"))
  c(list(data = data), limits)
}

expect_within <- function(values, limits) expect_true(all(values >= limits[1] & values <= limits[2]))

test_that("the trace ends at the result, for each goal and with no hit", {
  for (goal in list(rp_event(">", 3), rp_event(">", 30), rp_quantile(">", 0.1), rp_expectation())) {
    study <- estimate(plane(goal), at_rows, "monte_carlo", max_calls = 300)
    plot <- drawn(study)
    expect_equal(unname(plot$data[nrow(plot$data), -2]), c(300, confint(study)))
    expect_within(confint(study)[2], plot$y)
  }
  expect_within(c(-50, 50), drawn(study, ylim = c(-50, 50), main = quote(mu))$y)
})

test_that("the tail curve reaches the goal", {
  study <- estimate(plane(rp_event(">", 7)), at_rows, "subset", max_calls = 2000)
  plot <- drawn(study, "tail")
  expect_within(7, plot$x)
  expect_within(confint(study), plot$y)
  study <- estimate(plane(rp_quantile("<", 0.999)), at_rows, "subset", max_calls = 2000)
  expect_within(confint(study), drawn(study, "tail")$x)
})

test_that("the region is on the event's side, with few runs or many", {
  for (case in list(list(">", 30), list("<=", 500))) {
    study <- estimate(plane(rp_event(case[[1]], 1)), at_rows, "monte_carlo", max_calls = case[[2]])
    plot <- drawn(study, "points", inputs = c("b", "a"))$data
    holds <- match.fun(case[[1]])
    expect_identical(plot$in_event, holds(study$values, 1))
    truth <- holds(outer(2 * plot$region$x, plot$region$y, "+"), 1)
    expect_gt(mean((plot$region$z > 0.5) == truth), 0.99)
  }
})

test_that("the posterior and the residuals are all in view", {
  study <- estimate(plane(), function(x) at_rows(x) + sin(x[, "a"]), "kriging_posterior",
                    max_calls = 20, paths = 100, surrogate_calls = 5000)
  expect_within(study$posterior_draws, drawn(study, "posterior")$x)
  plot <- drawn(study, "residuals")
  expect_identical(plot$data[, "residual"], residuals(rp_surrogate(study)))
  expect_within(plot$data[, "residual"], plot$y)
})

test_that("cells are drawn for one input or two", {
  study <- estimate(plane(), at_rows, "lipschitz", lipschitz_constant = 1:2, max_calls = 30)
  cells <- drawn(study, "cells")$data
  expect_equal(sum(cells[cells[, "side"] == 1, "mass"]), study$lower)
  line <- rp_problem(list(a = standard), rp_event(">", 2))
  study <- estimate(line, identity, "lipschitz", lipschitz_constant = 2, max_calls = 10)
  expect_within(study$values, drawn(study, "cells")$y)
})

test_that("the paths of a chain end in the event", {
  study <- estimate(walk(), one_step, "particle_system", max_calls = 8000, max_event_paths = 5)
  paths <- drawn(study, "paths")$data
  expect_identical(dim(paths), c(8L, 5L))
  expect_true(all(paths[8, ] > 6 & paths[1, ] < 6))
})

test_that("a plot that a study cannot give says how to get it", {
  study <- rp_study(plane(), "monte_carlo")
  expect_refused(plot(study), "run it", "unsupported")
  expect_refused(plot(study, "cells"), "lipschitz", "unsupported")
  expect_refused(plot(study, "pie"), "one of \"trace\"")
  expect_refused(plot(finish(study, max_calls = 5), "points", inputs = "a"), "two of a, b")
})
