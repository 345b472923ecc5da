\name{rp_sampler}
\alias{rp_sampler}
\title{A Law Known by Its Draws and Moves}
\description{
A law of whole points that only your code can draw from and move in. The points may code graphs,
counts or words.
}
\usage{
rp_sampler(columns, draw, move = NULL)
}
\arguments{
\item{columns}{the names of the numbers in a point, or how many there are.}
\item{draw}{\code{function(n)}, which gives a matrix of \code{n} independent points, a row each.}
\item{move}{\code{function(x, step)}, which gives the matrix \code{x} with each row moved at random.
  The move must be reversible for the law, or the estimate is wrong. \code{step}, in (0, 1], says how
  bold it should be. The method \code{monte_carlo} needs no move.}
}
\details{
Both functions may use R's random numbers. For each call the generator is started from a seed of the
study's and then put back, so the study repeats.
}
\value{The argument \code{sampler} of \code{\link{rp_problem}}.}
\examples{
# Each of 20 parts is down with a probability of 0.1. How often are 8 down?
draw <- function(n) matrix(runif(20 * n) < 0.1, n)
move <- function(x, step) {
  anew <- runif(length(x)) < step
  replace(x, anew, runif(sum(anew)) < 0.1)
}
parts <- rp_problem(goal = rp_event(">=", 8), sampler = rp_sampler(20, draw, move))
rp_estimate(parts, rowSums, max_calls = 10000, seed = 1, vectorised = TRUE)
pbinom(7, 20, 0.1, lower.tail = FALSE)
}
