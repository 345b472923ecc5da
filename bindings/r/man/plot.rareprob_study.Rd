\name{plot.rareprob_study}
\alias{plot.rareprob_study}
\title{Plot a Study}
\description{Draws one of seven plots, in base graphics. None calls the model.}
\usage{
\method{plot}{rareprob_study}(x, which = "trace", inputs = NULL, ...)
}
\arguments{
\item{x}{a study.}
\item{which}{the plot: see below.}
\item{inputs}{for \code{"points"}, the names or places of two inputs. By default they are the two that
  drive the event most, if the method tells, or else the first two.}
\item{\dots}{for \code{\link{plot.default}}, such as \code{main} or \code{xlim}.}
}
\details{
\describe{
\item{\code{"trace"}}{the estimate and its interval against calls.}
\item{\code{"tail"}}{the tail curve of \code{subset}, \code{last_particle} or \code{particle_system}.}
\item{\code{"points"}}{the kept runs, up to 3,000 on each side of the threshold. With exactly two inputs
  it also shades the failure region, as a kriging of the runs sees it: a guess where runs are few, and
  not what the estimate rests on. Of more than 200 runs, it fits about 100.}
\item{\code{"posterior"}}{the posterior of the probability, from \code{kriging_posterior}.}
\item{\code{"residuals"}}{the leave-one-out residuals of \code{\link{rp_surrogate}}.}
\item{\code{"cells"}}{the cells of \code{lipschitz}, for one or two inputs.}
\item{\code{"paths"}}{paths of a \link[=rp_chain]{chain} given the event. It needs the option
  \code{max_event_paths}.}
}
}
\value{
The numbers behind the plot, invisibly. For \code{"points"} they are a list of the \code{points},
whether each is \code{in_event}, and the \code{region}: its grid \code{x} and \code{y}, and the
kriging's chance \code{z} of the event.
}
\examples{
standard <- rp_law("normal", mean = 0, sd = 1)
problem <- rp_problem(list(a = standard, b = standard), rp_event("<=", 0))
bent <- function(x) 3.5 - x[["b"]] + 0.5 * sin(2 * x[["a"]])

study <- rp_estimate(problem, bent, "kriging_posterior", max_calls = 40, seed = 1)
for (which in c("points", "posterior", "residuals")) plot(study, which)

study <- rp_estimate(problem, bent, "lipschitz", lipschitz_constant = c(1, 1), max_calls = 100)
plot(study, "cells")
plot(study, "trace", main = "Bounds that cannot fail")

plot(rp_estimate(problem, bent, "subset", max_calls = 5000, seed = 1), "tail")
}
