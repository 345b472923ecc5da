# Draws the pictures of the docs, in the folder given. Usage: Rscript docs/images/plots.R docs/images
library(rareprob)

standard <- rp_law("normal", mean = 0, sd = 1)
plane <- rp_problem(list(x1 = standard, x2 = standard), rp_event("<=", 0))

# A system that fails in any of four ways.
four_branches <- function(x) {
  along <- (x[["x1"]] + x[["x2"]]) / sqrt(2)
  across <- x[["x1"]] - x[["x2"]]
  min(4 + 0.1 * across^2 - abs(along), 9 / sqrt(2) - abs(across))
}
system <- rp_estimate(plane, four_branches, max_calls = 150, seed = 1)

bent <- function(x) 3.5 - x[["x2"]] + 0.5 * sin(2 * x[["x1"]])
posterior <- rp_estimate(plane, bent, "kriging_posterior", max_calls = 40, seed = 1)
sampling <- rp_estimate(plane, bent, "monte_carlo", max_calls = 100000, seed = 1)
splitting <- rp_estimate(plane, bent, "subset", max_calls = 10000, seed = 1)
bounds <- rp_estimate(plane, bent, "lipschitz", lipschitz_constant = c(1, 1), max_calls = 150)

reservoir <- rp_problem(list(inflow = rp_law("normal", mean = 1, sd = 0.3)), rp_event(">", 24),
                        chain = rp_chain(60, c(level = 20)))
one_day <- function(x) {
  level <- 0.95 * x[, "level"] + x[, "inflow"]
  cbind(level, level)
}
filling <- rp_estimate(reservoir, one_day, "particle_system", max_calls = 200000,
                       max_event_paths = 30, seed = 1, vectorised = TRUE)

picture <- function(name, width, height, grid, plots) {
  png(file.path(commandArgs(trailingOnly = TRUE)[1], name), width, height, res = 100)
  on.exit(dev.off())
  par(mfrow = grid)
  par(cex = 1, mar = c(3.6, 3.6, 3.2, 1.6), mgp = c(2.3, 0.7, 0), cex.main = 1)
  invisible(plots)
}

titled <- function(study, which, text = sprintf("\"%s\", of %s", which, study$method)) {
  plot(study, which)
  title(text, line = 1.9)
}

picture("four_branches.png", 600, 580, c(1, 1), {
  titled(system, "points", sprintf("Four ways to fail: p = %.1e, from %d runs",
                                   system$probability, system$calls))
})
picture("r_plots.png", 1040, 1260, c(3, 2), {
  titled(sampling, "trace")
  titled(splitting, "tail")
  titled(posterior, "posterior")
  titled(posterior, "residuals")
  titled(bounds, "cells")
  titled(filling, "paths")
})
