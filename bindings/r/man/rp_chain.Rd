\name{rp_chain}
\alias{rp_chain}
\title{A Model That Advances in Steps}
\description{
Makes the model one step of a Markov chain, whose noise the inputs are. The library can then stop
the paths that lead nowhere, and copy those that near the event.
}
\usage{
rp_chain(steps, start, watch = "last_step")
}
\arguments{
\item{steps}{the number of steps in a path.}
\item{start}{the first state, a numeric vector. Without names, its numbers are \code{state1},
  \code{state2} and so on, or \code{state} if there is one.}
\item{watch}{whether the goal is about the value at the \code{"last_step"}, or at \code{"any_step"}.}
}
\details{
A point is the inputs, \code{step} (from 1) and the state. The model gives the value of the new state,
then that state: a vector for one point, or a matrix with a row for each. A call is one step of one path.
}
\value{The argument \code{chain} of \code{\link{rp_problem}}.}
\examples{
reservoir <- rp_problem(list(inflow = rp_law("normal", mean = 1, sd = 0.3)),
                        rp_event(">", 23), chain = rp_chain(30, c(volume = 20)))
one_day <- function(x) {
  volume <- 0.95 * x[, "volume"] + x[, "inflow"]
  cbind(value = volume, volume)
}
study <- rp_estimate(reservoir, one_day, "particle_system", max_calls = 60000,
                     max_event_paths = 20, seed = 1, vectorised = TRUE)
study
plot(study, "paths")
}
