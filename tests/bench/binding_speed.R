# Times monte_carlo from R on the sum of 10 normal inputs. Prints CPU seconds, then the probability.
# Usage: Rscript binding_speed.R MAX_CALLS
library(rareprob)

inputs <- rep(list(rp_law("normal", mean = 0, sd = 1)), 10)
names(inputs) <- paste0("x", seq_along(inputs))
problem <- rp_problem(inputs, rp_event(">=", 9))

timed <- function(calls) {
  time <- system.time(study <- rp_estimate(problem, rowSums, "monte_carlo", max_calls = calls,
                                           target_cov = 0, seed = 1, vectorised = TRUE))
  c(seconds = time[["user.self"]] + time[["sys.self"]], probability = study$probability)
}

invisible(timed(10000))
runs <- replicate(3, timed(as.numeric(commandArgs(trailingOnly = TRUE)[1])))
cat(sprintf("%.3f %.17g\n", min(runs["seconds", ]), runs["probability", 1]))
