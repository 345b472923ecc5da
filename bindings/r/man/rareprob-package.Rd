\name{rareprob-package}
\alias{rareprob-package}
\alias{rareprob}
\docType{package}
\title{Rare Failure Probabilities from Few Runs of a Costly Model}
\description{
Estimates the probability of a rare event, an extreme quantile or a mean, with an interval.
Describe the inputs with \code{\link{rp_law}}, say what is asked with \code{\link{rp_problem}}, and
give the model to \code{\link{rp_estimate}}. It returns a \link[=rareprob_study]{study}.
}
\section{Conditions}{
An error of the package has the class \code{rareprob_error}, and one for its kind:
\code{rareprob_error_} followed by \code{argument}, \code{name}, \code{order}, \code{limit},
\code{memory}, \code{failed_call}, \code{file}, \code{format}, \code{unsupported} or
\code{internal}. Each reason to doubt a result is a warning of class \code{rareprob_warning}.
A condition that your own function signals reaches you unchanged.
}
\seealso{
\code{\link{rp_ask}} to keep your own loop, \code{\link{rp_save}},
\code{\link{plot.rareprob_study}}, \code{\link{rp_kriging}}, \code{\link{rp_describe}}.
}
\examples{
# A whole program
writeLines(readLines(system.file("examples", "flood.R", package = "rareprob")))
}
\keyword{package}
