\name{rp_law}
\alias{rp_law}
\alias{rp_custom_law}
\alias{rp_law_cdf}
\alias{rp_law_quantile}
\alias{rp_law_moments}
\title{The Law of an Input}
\description{
Makes the law of one input, and gives its probabilities, quantiles and moments as a check.
}
\usage{
rp_law(law, ...)

rp_custom_law(quantile, ...)

rp_law_cdf(law, x, relation = "<=")

rp_law_quantile(law, probability, relation = "<=")

rp_law_moments(law)
}
\arguments{
\item{law}{for \code{rp_law}, a name such as \code{"normal"}, \code{"lognormal"} or
  \code{"weibull"}. For the others, a law.}
\item{\dots}{for \code{rp_law}, the parameters by name; \code{rp_describe("laws")} lists the sets
  that each law takes. A further \code{lower} or \code{upper} truncates the law. For
  \code{rp_custom_law}, more arguments of \code{quantile}.}
\item{quantile}{a vectorised quantile function, such as \code{\link{qpois}}. It is tabulated to about
  four digits of a tail probability. Unless it has an argument \code{lower.tail}, its upper tail
  ends near a probability of 1e-16.}
\item{x, probability}{numeric vectors.}
\item{relation}{\code{"<"}, \code{"<="}, \code{">"} or \code{">="}. Ask for an upper tail with
  \code{">"}, which keeps its digits.}
}
\value{
\code{rp_law} and \code{rp_custom_law} give a law, for \code{\link{rp_problem}}.
\code{rp_law_cdf} gives P(input \code{relation} \code{x}), and \code{rp_law_quantile} is its inverse.
\code{rp_law_moments} gives the \code{mean} and the \code{sd}, after truncation.
}
\examples{
flow <- rp_law("gumbel", location = 1013, scale = 558, lower = 0)
rp_law_moments(flow)
rp_law_quantile(flow, c(century = 0.01, millennium = 0.001), ">")

depth <- rp_law("table", probability = c(0, 0.5, 0.99, 1), value = c(1, 2.2, 4.1, 6))
rp_law_cdf(depth, 3)

rp_law_cdf(rp_custom_law(qpois, lambda = 4), 15, ">")
}
