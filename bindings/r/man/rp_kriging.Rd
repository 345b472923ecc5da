\name{rp_kriging}
\alias{rp_kriging}
\alias{rp_surrogate}
\alias{rp_covariance}
\alias{rp_latin_hypercube}
\alias{predict.rareprob_kriging}
\alias{simulate.rareprob_kriging}
\alias{residuals.rareprob_kriging}
\alias{plot.rareprob_kriging}
\title{A Surrogate of a Costly Model}
\description{
A kriging predicts a model from some of its runs, and says how sure it is. \code{rp_kriging} fits one.
\code{rp_surrogate} gives the one that a study's method built, or else fits one to the study's runs.
\code{rp_latin_hypercube} chooses points to run.
}
\usage{
rp_kriging(x, y, ...)

rp_surrogate(study)

\method{predict}{rareprob_kriging}(object, newdata = object$points, variance = TRUE, ...)

\method{simulate}{rareprob_kriging}(object, nsim = 1, seed = NULL, newdata, ...)

\method{residuals}{rareprob_kriging}(object, ...)

\method{plot}{rareprob_kriging}(x, ...)

rp_covariance(kriging, a, b = a)

rp_latin_hypercube(n, lower, upper, seed = NULL)
}
\arguments{
\item{x}{a matrix or data frame with a row for each run, or a vector for one input. For \code{plot}, a
  kriging.}
\item{y}{the model's value at each.}
\item{\dots}{for \code{rp_kriging}, options by name: see \code{rp_describe("options", "kriging")}. For
  \code{plot}, arguments of \code{\link{plot.default}}.}
\item{study}{a study.}
\item{object, kriging}{a kriging.}
\item{newdata, a, b}{points, as \code{x}. Columns go by their names if there are any.}
\item{variance}{\code{FALSE} gives the means alone, which is quicker.}
\item{nsim, n}{the number of paths, and of points.}
\item{seed}{\code{NULL} draws from R's generator, and a whole number from the library's.}
\item{lower, upper}{the corners of a box. The names of \code{lower} name the columns.}
}
\details{
\code{kriging$name} reads a result or an option. \code{\link{rp_add_evaluations}} adds runs in place.
\code{\link{saveRDS}} keeps a kriging, which is fitted again at its first use.
}
\value{
\code{rp_kriging} and \code{rp_surrogate} give a kriging. \code{rp_kriging} warns of each reason to
doubt it.

\code{predict} gives a data frame of \code{mean} and \code{variance}. \code{simulate} gives a matrix
with a row for each point and a column for each path. \code{residuals} gives the leave-one-out
residuals, in standard deviations, and \code{plot} draws them. \code{rp_covariance} gives a matrix with
a row for each point of \code{a}, and \code{rp_latin_hypercube} one with a row for each point.
}
\examples{
x <- rp_latin_hypercube(25, c(a = 0, b = 0), c(a = 3, b = 1), seed = 1)
kriging <- rp_kriging(x, sin(x[, "a"]) + x[, "b"]^2)
kriging
plot(kriging)

new <- data.frame(a = 1:2, b = 0.5)
predict(kriging, new)
rp_covariance(kriging, new)
simulate(kriging, 3, newdata = new)
}
