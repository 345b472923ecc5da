\name{rp_describe}
\alias{rp_describe}
\alias{rp_version}
\title{What the Library Offers}
\description{
Lists the methods, laws, options or results of the C library that is in use.
}
\usage{
rp_describe(kind = c("methods", "laws", "options", "results"), method = NULL)

rp_version()
}
\arguments{
\item{kind}{what to list.}
\item{method}{a method, whose own options or results are added to those of every method; or
  \code{"kriging"} for those of a \link[=rp_kriging]{kriging}.}
}
\value{
\code{rp_describe} gives a data frame of strings, with a row for each \code{name} and a line of
\code{help}. A method also has the \code{goals} and the kinds of \code{problems} that it takes. A
law has a \code{range}, a result a \code{type} too, and an option a \code{default} as well.

\code{rp_version} gives the library's version, as a \code{\link{package_version}}.
}
\examples{
rp_describe("methods")[c("name", "goals")]
rp_describe("options", "subset")[c("name", "default")]
rp_version()
}
