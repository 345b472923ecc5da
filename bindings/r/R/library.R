# Loading the C library, and its catalogue of names.

.onLoad <- function(libname, pkgname) {
  remedy <- paste(
    "Install the C library from the source that holds this package (cmake --install), then",
    "install this package again (R CMD INSTALL), with PKG_CONFIG_PATH set to the folder of",
    "rareprob.pc if that is not a usual one."
  )
  tryCatch(library.dynam("rareprob", pkgname, libname), error = function(error) {
    stop("The rareprob C library could not be loaded: ", conditionMessage(error), "\n", remedy,
         call. = FALSE)
  })
  found <- rp_version()
  own <- package_version(getNamespaceVersion(pkgname))
  if (found$major != own$major || found$minor < own$minor) {
    stop("The rareprob C library is version ", found, ", but this package was made for ", own,
         ".\n", remedy, call. = FALSE)
  }
}

native <- function(.routine, ...) .Call(.routine, ..., PACKAGE = "rareprob")

rp_version <- function() package_version(native("library_version"))

lines_of <- function(text) strsplit(text, "\n", fixed = TRUE)[[1]]

list_names <- function(kind, method) lines_of(native("list_names", kind, method))

rp_describe <- function(kind = c("methods", "laws", "options", "results"), method = NULL) {
  kind <- match.arg(kind)
  method <- if (is.null(method)) "" else as_text(method, "method")
  listed <- list_names(kind, method)
  fields <- switch(kind,
    methods = c(goals = "range", problems = "problems", help = "help"),
    laws = c(range = "range", help = "help"),
    options = c(type = "type", default = "default", range = "range", help = "help"),
    results = c(type = "type", range = "range", help = "help")
  )
  columns <- lapply(fields, function(field) {
    describe <- function(name) native("describe_name", kind, method, name, field)
    vapply(listed, describe, "", USE.NAMES = FALSE)
  })
  data.frame(name = listed, columns)
}
