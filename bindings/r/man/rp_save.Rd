\name{rp_save}
\alias{rp_save}
\alias{rp_load}
\title{Save a Study}
\description{
\code{\link{saveRDS}}, \code{\link{save}} and \code{\link{serialize}} keep a whole study, with its
problem. \code{rp_save} writes the library's own format, which every language can open and which the
option \code{checkpoint} keeps up to date. \code{rp_load} opens it.
}
\usage{
rp_save(study, path)

rp_load(path, problem = NULL)
}
\arguments{
\item{study}{a study, finished or not.}
\item{path}{the name of a file.}
\item{problem}{the study's problem. The file holds no R function, so a study with a log-weight or a
  sampler needs it to go on. It also gives back the names of a chain's state.}
}
\details{
A restored study hands out again the points that were open, unless its option \code{reissue} is
\code{FALSE}. It goes on to the same result. From \code{rp_load}, a study that has not started takes its
seed from R's generator, unless its \code{seed} is other than 0.
}
\value{The study; from \code{rp_save}, invisibly.}
\examples{
problem <- rp_problem(list(load = rp_law("gumbel", mean = 120, sd = 20)), rp_event(">", 180))
path <- tempfile()
study <- rp_estimate(problem, identity, "monte_carlo", max_calls = 1000, checkpoint = path)

resumed <- rp_load(path)
rp_run(resumed, identity, max_calls = 2000)
resumed$calls
unlink(path)
}
