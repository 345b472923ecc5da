\name{rp_ask}
\alias{rp_ask}
\alias{rp_tell}
\alias{rp_release}
\alias{rp_add_evaluations}
\title{Keep Your Own Loop}
\description{
\code{rp_ask} hands out points, which are open until \code{rp_tell} takes their answers, in any order
and grouping. \code{rp_release} has open points handed out again, as for lost jobs.

\code{rp_add_evaluations} gives a study runs that are already paid for. They are not calls, and only
some methods, such as \code{auto}, can use them. A kriging adds them to its data, and keeps its
hyperparameters.
}
\usage{
rp_ask(study, n = study$batch)

rp_tell(study, id, y)

rp_release(study, id = study$open_ids)

rp_add_evaluations(object, x, y)
}
\arguments{
\item{study}{from \code{\link{rp_study}}.}
\item{n}{the most points to hand out.}
\item{id}{ids of open points.}
\item{y}{a number for each point; or, if \code{study$answer_size} is more than 1, a matrix with a row
  for each. \code{NA} is a failed call.}
\item{object}{a study or a \link[=rp_kriging]{kriging}.}
\item{x}{a matrix or data frame with a row for each point. Columns go by their names if there are any.}
}
\value{
\code{rp_ask} gives a list of \code{id} and the matrix \code{x}, with a row for each id. Both are empty
when the study is done, or must wait for answers.

The others change their first argument in place, and return it invisibly. Unlike
\code{\link{rp_run}}, they do not warn: read \code{study$warnings}.
}
\examples{
problem <- rp_problem(list(load = rp_law("gumbel", mean = 120, sd = 20)), rp_event(">", 250))
study <- rp_study(problem, "subset", max_calls = 2000, seed = 1)
while (!study$done) {
  jobs <- rp_ask(study, 100)
  rp_tell(study, jobs$id, 1.1 * jobs$x[, "load"])
}
study$probability
}
