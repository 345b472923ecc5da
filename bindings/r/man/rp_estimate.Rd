\name{rp_estimate}
\alias{rp_estimate}
\alias{rp_study}
\alias{rp_run}
\alias{rp_last_study}
\title{Run a Study}
\description{
A study applies one method to a problem. \code{rp_study} creates it, \code{rp_run} calls the model
until it is done, and \code{rp_estimate} does both.
}
\usage{
rp_estimate(problem, model, method = "auto", ..., vectorised = FALSE,
            progress = interactive())

rp_study(problem, method = "auto", ...)

rp_run(study, model, ..., vectorised = FALSE, progress = interactive())

rp_last_study()
}
\arguments{
\item{problem}{from \code{\link{rp_problem}}.}
\item{model}{a function of one point, a named numeric vector, which gives one number. \code{NA} or
  \code{NaN} is a failed call, which the option \code{on_failed_call} deals with. The model of a
  \link[=rp_chain]{chain} gives several numbers.}
\item{method}{a name from \code{rp_describe("methods")}.}
\item{\dots}{options by name, such as \code{max_calls}, \code{target_cov}, \code{seed} or
  \code{checkpoint}. \code{rp_describe("options", method)} lists them. \code{NULL} leaves one unset.}
\item{vectorised}{if \code{TRUE}, the model takes a matrix with a row for each point and named
  columns, and gives a number, or a row of them, for each.}
\item{progress}{\code{TRUE} draws a bar, as messages. A function is called with the study each time
  values have come in; it may read the study and save it.}
\item{study}{a study. It is changed in place.}
}
\section{Random numbers}{
A study draws its seed from R's generator as it starts, so \code{\link{set.seed}} governs it, and
\code{study$seed} then tells which it took. The model may use R's generator and set its seed: that
disturbs neither the study nor the numbers that follow it. With the option \code{seed}, a study leaves R's
generator alone, and gives what it gives in any other language.
}
\section{Errors and interrupts}{
An error or an interrupt in the model ends the run and reaches you as that same condition. The study
keeps every value that the model has returned, and \code{rp_run} goes on from there. If
\code{rp_estimate} ends so after any call, \code{rp_last_study} gives its study.

An answer of the wrong shape is an error that holds the answer, as \code{value}.
}
\section{Several cores}{
R code runs on one thread, so \code{model_threads} must stay 1. Set \code{batch}, and share out the
rows in a vectorised model or \link[=rp_ask]{your own loop}.
}
\value{
The \link[=rareprob_study]{study}; from \code{rp_run}, invisibly. \code{rp_last_study} gives
\code{NULL} if there is none. A run ends with a warning for each reason to doubt its result.
}
\examples{
beam <- rp_problem(list(strength = rp_law("lognormal", mean = 300, sd = 30),
                        load = rp_law("gumbel", mean = 120, sd = 20)),
                   rp_event("<=", 0))
margin <- function(x) x[["strength"]] - x[["load"]]
set.seed(1)
rp_estimate(beam, margin, max_calls = 60)

# A model that breaks down costs none of its earlier runs.
fragile <- function(x) if (x[["load"]] > 200) stop("no convergence") else margin(x)
try(rp_estimate(beam, fragile, "subset", max_calls = 5000))
study <- rp_last_study()
study$calls
rp_run(study, function(x) x[, "strength"] - x[, "load"], vectorised = TRUE)
confint(study)
}
