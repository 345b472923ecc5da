# The plots of a study, but for those of the inputs' space. Each returns what it drew.

plot.rareprob_study <- function(x, which = "trace", inputs = NULL, ...) {
  plots <- c("trace", "tail", "points", "posterior", "residuals", "cells", "paths")
  require_that(length(which) == 1 && which %in% plots, which, "which",
               paste("one of", toString(dQuote(plots, FALSE))))
  invisible(switch(as.character(which),
    trace = plot_trace(x, ...),
    tail = plot_tail(x, ...),
    points = plot_points(x, inputs, ...),
    posterior = plot_posterior(x, ...),
    residuals = plot(rp_surrogate(x), ...),
    cells = plot_cells(x, ...),
    paths = plot_paths(x, ...)
  ))
}

# Blue and vermilion stay apart under the common kinds of colour blindness.
ink <- list(safe = "#0072B2", event = "#D55E00", band = "#CFE3F0", region = "#F8D9C0",
            open = "#555555")

# Opens a plot. What the user gives in `...` replaces the defaults.
open_plot <- function(defaults, ...) {
  defaults <- c(list(x = NA, y = NA, type = "n", bty = "l"), defaults)
  do.call(graphics::plot.default, utils::modifyList(defaults, list(...)), quote = TRUE)
}

# Above the plot, where it hides nothing, and smaller if the plot is narrow.
add_legend <- function(legend, ...) {
  inches <- function(cex) graphics::strwidth(paste0(legend, "m"), "inches", cex = cex)
  # In the units of par("usr"), which are logarithms on such an axis.
  widths <- function(cex) inches(cex) * diff(graphics::par("usr")[1:2]) / graphics::par("pin")[1]
  draw <- function(cex, plot) {
    graphics::legend(
      "bottom", legend = legend, inset = c(0, 1), horiz = TRUE, xpd = NA, bty = "n", cex = cex,
      text.width = if (getRversion() >= "4.2") widths(cex), x.intersp = 0.9, seg.len = 1.4, plot = plot, ...
    )
  }
  share_of_plot <- abs(draw(0.8, plot = FALSE)$rect$w / diff(graphics::par("usr")[1:2]))
  draw(0.8 * min(1, 1.15 / share_of_plot), plot = TRUE)
}

# A device leaves out a shape that has an infinite corner.
clamped <- function(values, edges) pmin(pmax(values, min(edges)), max(edges))

# A result that a plot needs; `remedy` says how to come by it.
drawable <- function(study, name, remedy) {
  values <- if (name %in% names(study)) study[[name]]
  if (length(values) == 0) {
    refuse("This study has no ", name, " to plot; ", remedy, ".", kind = "unsupported")
  }
  values
}

# The value at which the event begins; NULL for a mean.
threshold_of <- function(study) {
  if (study$goal == "quantile") study$quantile else field(study, "about")$threshold
}

interval_label <- function(study) {
  if (study$interval == "certain") "certain bounds" else paste0(100 * study$confidence, "% interval")
}

plot_trace <- function(study, ...) {
  trace <- drawable(study, "trace", "run it first")
  last <- c(study$calls, vapply(estimate_names(study), function(name) study[[name]], 0))
  trace <- rbind(trace[trace[, "calls"] > 0 & trace[, "calls"] < study$calls, , drop = FALSE], last,
                 deparse.level = 0)
  is_log <- study$goal == "event"
  # Early bounds say little, and would squeeze the rest.
  late <- utils::tail(trace[, c("lower", "upper"), drop = FALSE], nrow(trace) %/% 2 + 1)
  shown <- c(trace[, "estimate"], late[!is_log | late < 1], last[-1])
  shown <- shown[is.finite(shown) & (!is_log | shown > 0)]
  if (length(shown) == 0 || study$calls == 0) {
    refuse("This study has no estimate or bound to plot; run it further.", kind = "unsupported")
  }
  limits <- if (is_log) pmin(range(shown) * c(1 / 2, 2), 1) else grDevices::extendrange(shown)
  open_plot(list(xlim = range(trace[, "calls"]), ylim = limits, log = if (is_log) "xy" else "x",
                 xlab = "calls of the model", ylab = estimate_names(study)[1]), ...)
  # Each interval stands until the next, and the last one to the plot's edge.
  calls <- trace[, "calls"]
  ends <- clamped(trace[, c("lower", "upper"), drop = FALSE], graphics::grconvertY(0:1, "npc"))
  graphics::rect(calls, ends[, 1], c(calls[-1], graphics::grconvertX(1, "npc")), ends[, 2],
                 col = ink$band, border = ink$band)
  graphics::lines(calls, trace[, "estimate"], type = "o", pch = 20, lwd = 2, col = ink$safe)
  graphics::box(bty = "l")
  add_legend(c("estimate", interval_label(study)), lwd = c(2, 8), col = c(ink$safe, ink$band))
  trace
}

plot_tail <- function(study, ...) {
  curve <- drawable(study, "tail_curve", "run one of subset, last_particle or particle_system")
  curve <- curve[is.finite(curve[, "value"]) & curve[, "probability"] > 0, , drop = FALSE]
  about <- field(study, "about")
  ends <- stats::confint(study)
  if (study$goal == "event") {
    goal <- list(x = rep(about$threshold, 3), y = c(study$probability, ends))
  } else {
    # A quantile above the median is sought from the other side.
    goal <- list(x = c(study$quantile, ends), y = rep(min(about$probability, 1 - about$probability), 3))
    if (about$probability > 0.5) {
      about$relation <- c("<" = ">=", "<=" = ">", ">" = "<=", ">=" = "<")[[about$relation]]
    }
  }
  open_plot(list(
    xlim = range(curve[, "value"], goal$x, finite = TRUE), log = "y",
    ylim = range(curve[, "probability"], goal$y[goal$y > 0], finite = TRUE),
    xlab = "value v", ylab = sprintf("P(g %s v)", about$relation)
  ), ...)
  graphics::lines(curve, lwd = 2, col = ink$safe)
  graphics::lines(goal$x[2:3], pmax(goal$y[2:3], .Machine$double.xmin), lwd = 2, col = ink$event)
  graphics::points(goal$x[1], goal$y[1], pch = 19, col = ink$event)
  add_legend(c("tail curve", paste("estimate and", interval_label(study))), lwd = 2,
             pch = c(NA, 19), col = c(ink$safe, ink$event))
  curve
}

plot_posterior <- function(study, ...) {
  draws <- drawable(study, "posterior_draws", "run the method kriging_posterior")
  bars <- graphics::hist(draws, breaks = 40, plot = FALSE)
  ends <- if (study$interval != "none") stats::confint(study)
  open_plot(list(xlim = range(bars$breaks, ends, study$probability, finite = TRUE),
                 ylim = c(0, max(bars$counts)), xlab = "probability of the event",
                 ylab = "paths of the surrogate"), ...)
  graphics::rect(utils::head(bars$breaks, -1), 0, bars$breaks[-1], bars$counts, col = ink$band,
                 border = ink$safe)
  graphics::abline(v = c(study$probability, ends), lty = c(1, 2, 2), lwd = 2, col = ink$event)
  add_legend(c("posterior mean", if (is.null(ends)) "no interval" else interval_label(study)),
             lty = c(1, if (is.null(ends)) 0 else 2), lwd = 2, col = ink$event)
  draws
}

plot.rareprob_kriging <- function(x, ...) {
  drawn <- cbind(predicted = x$loo_means, residual = x$loo_residuals)
  limit <- x$loo_limit
  open_plot(list(
    xlim = range(drawn[, "predicted"], finite = TRUE),
    ylim = c(-1, 1) * max(abs(drawn[, "residual"]), limit, na.rm = TRUE),
    xlab = "value predicted from the other runs", ylab = "leave-one-out residual, in sds"
  ), ...)
  graphics::abline(h = c(0, -limit, limit), lty = c(1, 2, 2), col = c("grey80", ink$open, ink$open))
  graphics::points(drawn, pch = 19, col = ifelse(abs(drawn[, 2]) > limit, ink$event, ink$safe))
  add_legend(c("run", "run beyond the limit", "limit of validation"), pch = c(19, 19, NA),
             lty = c(0, 0, 2), col = c(ink$safe, ink$event, ink$open))
  invisible(drawn)
}

plot_paths <- function(study, ...) {
  paths <- drawable(study, "event_paths", "run particle_system with max_event_paths set")
  chain <- field(study, "about")$chain
  values <- t(paths[, seq(1, by = 1 + chain$state_size, length.out = chain$steps), drop = FALSE])
  threshold <- threshold_of(study)
  open_plot(list(xlim = c(1, chain$steps), ylim = range(values, threshold, finite = TRUE),
                 xlab = "step", ylab = "value"), ...)
  graphics::matlines(values, lty = 1, col = grDevices::adjustcolor(ink$safe, 0.35))
  graphics::abline(h = threshold, lty = 2, lwd = 2, col = ink$event)
  add_legend(c("paths given the event", "threshold"), lty = 1:2, lwd = 1:2,
             col = c(ink$safe, ink$event))
  values
}
