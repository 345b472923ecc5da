# The progress bar. It is written as messages, so suppressMessages() hides it.

# A study ends at the first of its limits. The calls that it needs go as 1 / cov^2.
share_done <- function(study) {
  if (study$done) return(1)
  shares <- c(
    study$calls / study$max_calls, study$cost / study$max_cost, (study$target_cov / study$cov)^2
  )
  min(max(shares[is.finite(shares)]), 0.99)
}

progress_line <- function(study, cells = 20) {
  share <- share_done(study)
  filled <- floor(share * cells)
  name <- estimate_names(study)[1]
  estimate <- study[[name]]
  sprintf(
    "[%s%s] %3.0f%%  %s%s", strrep("=", filled), strrep(" ", cells - filled), floor(100 * share),
    counted(study$calls, "call"), if (is.nan(estimate)) "" else sprintf(", %s %.3g", name, estimate)
  )
}

progress_bar <- function(study, seconds_between = 0.2) {
  drawn_at <- -Inf
  width <- 0
  draw <- function(end = "") {
    line <- progress_line(study)
    width <<- max(width, nchar(line))
    message("\r", formatC(line, width = -width), end, appendLF = FALSE)
    drawn_at <<- proc.time()[["elapsed"]]
  }
  draw()
  list(
    update = function(study) if (proc.time()[["elapsed"]] - drawn_at >= seconds_between) draw(),
    close = function() draw("\n")
  )
}
