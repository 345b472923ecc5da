study <- estimate(plane(), at_rows, "monte_carlo", max_calls = 1000)

test_that("every result and option of every method can be read", {
  methods <- rp_describe("methods")
  expect_true(all(c("auto", "monte_carlo", "subset") %in% methods$name))
  for (i in seq_len(nrow(methods))) {
    goal <- if (grepl("event", methods$goals[i])) rp_event(">", 3) else rp_expectation()
    problem <- switch(sub("[, ].*", "", methods$problems[i]),
      chain = walk(goal), levels = plane(goal, costs = 1:2), plane(goal)
    )
    fresh <- rp_study(problem, methods$name[i])
    listed <- rbind(rp_describe("results", methods$name[i])[c("name", "type")],
                    rp_describe("options", methods$name[i])[c("name", "type")])
    is_text <- vapply(listed$name, function(name) is.character(fresh[[name]]), NA, USE.NAMES = FALSE)
    expect_identical(is_text, listed$type == "text")
    expect_setequal(names(fresh), grep("_row_size$", listed$name, value = TRUE, invert = TRUE))
  }
})

test_that("the catalogue has laws, defaults and the version", {
  expect_true("normal(mean,sd)" %in% rp_describe("laws")$name)
  options <- rp_describe("options", "kriging")
  expect_identical(options$default[options$name == "trend"], "constant")
  expect_refused(rp_describe("options", "subsett"), "subset", "name")
  expect_identical(as.character(rp_version()), jsonlite::parse_json(study$json)$version)
})

test_that("arrays have a row for each point, and named columns", {
  expect_identical(at_rows(study$points), study$values)
  expect_true(all(at_rows(study$event_points) > 3))
  expect_identical(colnames(study$trace), c("calls", "estimate", "lower", "upper"))
  expect_identical(study$done, TRUE)
  expect_identical(study$warnings, character())
  expect_identical(utils::.DollarNames(study, "^prob"), "probability")
})

test_that("confint is the exact binomial interval at any level", {
  for (level in c(0.8, 0.95)) {
    exact <- binom.test(sum(study$values > 3), 1000, conf.level = level)$conf.int
    expect_equal(c(confint(study, level = level)), c(exact))
  }
  expect_identical(dimnames(confint(study)), list("probability", c("2.5 %", "97.5 %")))
  expect_identical(study$confidence, 0.95)
  expect_refused(confint(study, "mean"), "probability")
  expect_refused(confint(study, level = 95), "confidence is 95")
})

test_that("as.data.frame gives the runs, the estimate or an array", {
  expect_identical(as.data.frame(study), data.frame(study$points, value = study$values))
  row <- as.data.frame(study, what = "estimate")
  expect_identical(row[c("method", "estimate", "upper", "calls")], data.frame(
    method = "monte_carlo", estimate = study$probability, upper = study$upper, calls = 1000
  ))
  expect_identical(as.data.frame(study, what = "trace")$calls, study$trace[, "calls"])
  expect_identical(dim(as.data.frame(rp_study(plane()))), c(0L, 3L))
})

test_that("print and summary show the report, and summary more", {
  expect_identical(paste0(capture_output(print(study)), "\n"), study$report)
  splitting <- estimate(plane(), at_rows, "subset", max_calls = 1000)
  brief <- summary(splitting)
  expect_identical(brief$event["b", "50%"], median(splitting$event_points[, "b"]))
  expect_identical(brief$options$max_calls, 1000)
  expect_output(print(brief), "probability .*given the event.*acceptance_rate")
  expect_output(print(summary(rp_study(plane()))), "no estimate")
})

test_that("summary says how many points its quantiles come from, and gives no tails from a few", {
  few <- estimate(plane(), at_rows, "monte_carlo", max_calls = 100)
  hits <- sum(few$values > 3)
  expect_identical(summary(few)$event_size, hits)
  expect_identical(is.na(summary(few)$event["a", ]), c("5%" = TRUE, "50%" = FALSE, "95%" = TRUE))
  expect_output(print(summary(few)), paste("from", hits, "distinct points.*too few"))
  expect_false(anyNA(summary(finish(few, max_calls = 1000))$event))
})
