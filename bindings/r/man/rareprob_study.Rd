\name{rareprob_study}
\alias{rareprob_study}
\alias{confint.rareprob_study}
\alias{summary.rareprob_study}
\alias{as.data.frame.rareprob_study}
\title{The Results of a Study}
\description{
\code{study$name} and \code{study[["name"]]} read any result or option, at any time, and
\code{names(study)} lists them. \code{study$name <- value} sets an option. Printing a study shows its
report.

A study is a reference: after \code{other <- study}, both names mean the same one.
}
\usage{
\method{confint}{rareprob_study}(object, parm, level = object$confidence, ...)

\method{summary}{rareprob_study}(object, ...)

\method{as.data.frame}{rareprob_study}(x, row.names = NULL, optional = FALSE, ...,
              what = "evaluations")
}
\arguments{
\item{object, x}{a study.}
\item{parm}{if given, the name of the estimate: \code{"probability"}, \code{"quantile"} or \code{"mean"}.}
\item{level}{of the interval. The study's own \code{confidence} stays as it is.}
\item{row.names}{\code{NULL}, or names for the rows.}
\item{what}{\code{"evaluations"} for the kept points with their values; \code{"estimate"} for one row
  that \code{rbind} can join to those of other studies; or the name of a result, such as \code{"trace"}.}
\item{optional, \dots}{not used.}
}
\section{Results}{
\code{\link{rp_describe}} lists them all. Counts are doubles, a yes or no is logical, and an array of
rows is a matrix.
\describe{
\item{\code{probability}, \code{lower}, \code{upper}}{for an event. The estimate is \code{NaN} while
  there is none.}
\item{\code{quantile}, \code{mean}}{for the other goals, with \code{quantile_lower} and so on.}
\item{\code{interval}}{what the interval rests on.}
\item{\code{warnings}}{a string for each reason to doubt the result.}
\item{\code{done}, \code{calls}, \code{stop_reason}}{how far the study has come.}
\item{\code{points}, \code{values}, \code{event_points}}{the evaluations that were kept, and a sample
  of the inputs given the event.}
}
}
\value{
\code{confint} gives a matrix of one row, and \code{as.data.frame} a data frame.

\code{summary} gives a list of the \code{report}, the \code{estimate} as a data frame, the
\code{warnings}, quantiles of each input given the \code{event}, the number of distinct points that
they come from as \code{event_size}, the method's own results as \code{details}, and the \code{options}.
With fewer than 20 such points, the 5\% and 95\% quantiles are \code{NA}.
}
\examples{
problem <- rp_problem(list(load = rp_law("gumbel", mean = 120, sd = 20)), rp_event(">", 250))
study <- rp_estimate(problem, identity, "subset", max_calls = 5000, seed = 1)
study$probability
confint(study, level = 0.99)
summary(study)
head(as.data.frame(study))
as.data.frame(study, what = "estimate")
}
