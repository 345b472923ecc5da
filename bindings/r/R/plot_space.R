# The plots of the inputs' space: the runs with the failure region, and Lipschitz cells.

evenly_chosen <- function(indices, most) {
  indices[unique(round(seq(1, length(indices), length.out = min(most, length(indices)))))]
}

two_inputs <- function(study, inputs) {
  columns <- field(study, "columns")
  if (length(columns) < 2) {
    refuse("This plot needs two inputs, and the study has one; plot as.data.frame(study).",
           kind = "unsupported")
  }
  if (is.null(inputs)) {
    shares <- if ("input_shares" %in% names(study)) study$input_shares
    inputs <- if (length(shares) > 1) sort(order(-shares)[1:2]) else 1:2
  }
  chosen <- if (is.numeric(inputs)) columns[inputs] else inputs
  require_that(length(chosen) == 2 && all(chosen %in% columns) && chosen[1] != chosen[2], inputs,
               "inputs", paste("two of", listed(columns)))
  chosen
}

# A fit takes runs^3, so many runs are thinned: the outermost stay, and a spread of the values.
region_surrogate <- function(study, points, values, most = 200) {
  if (nrow(points) <= most) return(rp_surrogate(study))
  usable <- which(is.finite(values) & !duplicated(points))
  outermost <- usable[grDevices::chull(points[usable, ])]
  kept <- union(outermost, evenly_chosen(usable[order(values[usable])], most / 2))
  suppressWarnings(rp_kriging(points[kept, ], values[kept]), classes = "rareprob_warning")
}

# Shades by the surrogate's chance of the event, so that doubt shows as a blur.
draw_region <- function(surrogate, inputs, threshold, sign, size = 120) {
  across <- seq(0, 1, length.out = size)
  x <- sort(graphics::grconvertX(across, "npc"))
  y <- sort(graphics::grconvertY(across, "npc"))
  predicted <- predict(surrogate, stats::setNames(expand.grid(x, y), inputs))
  lead <- matrix(sign * (predicted$mean - threshold), size)
  chance <- stats::pnorm(lead / sqrt(predicted$variance))
  shades <- grDevices::colorRampPalette(c("white", ink$region))(16)
  can_raster <- identical(grDevices::dev.capabilities("rasterImage")$rasterImage, "yes") &&
    !graphics::par("xlog") && !graphics::par("ylog")
  graphics::image(x, y, chance, zlim = 0:1, col = shades, add = TRUE, useRaster = can_raster)
  graphics::contour(x, y, lead, levels = 0, drawlabels = FALSE, add = TRUE, lwd = 1.5,
                    col = ink$event)
  graphics::box(bty = "l")
  list(x = x, y = y, z = chance)
}

plot_points <- function(study, inputs, ...) {
  points <- drawable(study, "points", "run it first")
  inputs <- two_inputs(study, inputs)
  values <- as.matrix(study$values)[, 1]
  threshold <- threshold_of(study)
  relation <- field(study, "about")$relation
  has_event <- length(threshold) == 1 && is.finite(threshold)
  in_event <- if (has_event) match.fun(relation)(values, threshold) else logical(length(values))
  open_plot(list(xlim = range(points[, inputs[1]]), ylim = range(points[, inputs[2]]),
                 xlab = inputs[1], ylab = inputs[2]), ...)
  has_region <- has_event && ncol(points) == 2 && length(unique(values[is.finite(values)])) >= 10
  region <- if (has_region) {
    draw_region(region_surrogate(study, points, values), inputs, threshold,
                if (startsWith(relation, ">")) 1 else -1)
  }
  kinds <- data.frame(
    label = c(if (has_event) "safe run" else "run", "run in the event", "failed call"),
    pch = c(1, 17, 4), col = c(ink$safe, ink$event, ink$open)
  )
  kind <- ifelse(is.na(in_event), 3, 1 + in_event)
  # Thinned kind by kind, so that the rare one stays.
  drawn <- unlist(lapply(split(seq_along(kind), kind), evenly_chosen, 3000))
  graphics::points(points[drawn, inputs, drop = FALSE], pch = kinds$pch[kind[drawn]],
                   col = kinds$col[kind[drawn]], cex = if (length(drawn) > 500) 0.5 else 0.9)
  kinds <- kinds[sort(unique(kind)), ]
  if (has_region) kinds <- rbind(kinds, list("failure region, by kriging", 15, ink$region))
  add_legend(kinds$label, pch = kinds$pch, col = kinds$col, pt.cex = ifelse(kinds$pch == 15, 2, 1))
  list(points = points[, inputs, drop = FALSE], in_event = in_event, region = region)
}

plot_cells <- function(study, ...) {
  cells <- drawable(study, "cells", "run the method lipschitz")
  points <- drawable(study, "points", "run it first")
  inputs <- colnames(points)
  if (length(inputs) > 2) {
    refuse("Cells are drawn for one or two inputs, and the study has ", length(inputs),
           "; read study$cells.", kind = "unsupported")
  }
  # With one input, the cells are bands behind the model's values.
  if (length(inputs) == 1) points <- cbind(points, value = study$values)
  open_plot(list(xlim = range(points[, 1]), ylim = range(points[, 2], finite = TRUE),
                 xlab = colnames(points)[1], ylab = colnames(points)[2]), ...)
  across <- clamped(cells[, 1:2, drop = FALSE], graphics::grconvertX(0:1, "npc"))
  up <- if (length(inputs) == 2) cells[, 3:4, drop = FALSE] else cbind(-Inf, Inf)
  up <- clamped(up, graphics::grconvertY(0:1, "npc"))
  fills <- c(ink$band, "grey65", ink$region)
  borders <- c(ink$safe, "grey30", ink$event)
  side <- cells[, "side"] + 2
  graphics::rect(across[, 1], up[, 1], across[, 2], up[, 2], col = fills[side],
                 border = borders[side], lwd = 0.4)
  graphics::points(points, pch = 20, cex = 0.5)
  add_legend(c("proven safe", "undecided", "proven in the event", "run"), pch = c(15, 15, 15, 20),
             pt.cex = c(2, 2, 2, 0.7), col = c(fills, "black"))
  cells
}
