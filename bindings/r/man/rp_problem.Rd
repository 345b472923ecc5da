\name{rp_problem}
\alias{rp_problem}
\alias{rp_event}
\alias{rp_quantile}
\alias{rp_expectation}
\title{What Is Random, and What Is Asked}
\description{
A problem joins the laws of a model's inputs with a goal about its value g.
}
\usage{
rp_problem(inputs = list(), goal, correlation = NULL, spearman = NULL,
           log_weight = NULL, sampler = NULL, chain = NULL, costs = NULL)

rp_event(relation, threshold)

rp_quantile(relation, probability)

rp_expectation()
}
\arguments{
\item{inputs}{a named list of \link[=rp_law]{laws}.}
\item{goal}{\code{rp_event} asks for P(g \code{relation} \code{threshold}), \code{rp_quantile} for
  the q with P(g \code{relation} q) = \code{probability}, and \code{rp_expectation} for the mean and
  variance of g.}
\item{correlation}{the matrix of a Gaussian copula: the correlations of the inputs' normal scores.
  Its rows go by their names if it has any, and otherwise in the order of \code{inputs}.}
\item{spearman}{the same, from rank correlations.}
\item{log_weight}{a cheap function of a matrix with a row for each point, which gives a number for
  each row. The law becomes that of the inputs times its exponential, up to a constant. For a
  posterior it is the log-likelihood.}
\item{sampler}{in place of \code{inputs}, a law from \code{\link{rp_sampler}}.}
\item{chain}{from \code{\link{rp_chain}}: the model is one step of a Markov chain.}
\item{costs}{the cost of a call at each level of fidelity, from the coarsest to the one that the goal
  is about. A point then ends with \code{level}, which counts from 0.}
\item{relation}{\code{"<"}, \code{"<="}, \code{">"} or \code{">="}.}
\item{threshold, probability}{one number.}
}
\details{
Give at most one of \code{log_weight}, \code{sampler}, \code{chain} and \code{costs}.
}
\value{
\code{rp_problem} gives a problem, for \code{\link{rp_estimate}} or \code{\link{rp_study}}. The
others give a goal.
}
\examples{
inputs <- list(strength = rp_law("lognormal", mean = 300, sd = 30),
               load = rp_law("gumbel", mean = 120, sd = 20))
rp_problem(inputs, rp_event("<=", 0), spearman = rbind(c(1, 0.3), c(0.3, 1)))

# A test measured the strength as 320, with an error of sd 15.
measured <- function(x) dnorm(320, x[, "strength"], 15, log = TRUE)
rp_problem(inputs, rp_quantile("<", 1e-4), log_weight = measured)

# A cheap formula, and the costly one that counts.
pendulum <- rp_problem(list(angle = rp_law("uniform", lower = 0, upper = 0.6)),
                       rp_expectation(), costs = c(1, 600))
swing <- function(x) if (x[["level"]] == 0) x[["angle"]] else sin(x[["angle"]])
rp_estimate(pendulum, swing, "multilevel", max_cost = 50000, seed = 1)
}
