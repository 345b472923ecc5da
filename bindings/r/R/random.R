# How R's generator governs a study. A study takes only its seed from R, as it starts, and then draws from
# the library's generator. A model that calls set.seed() therefore cannot disturb it.

# Starts R's generator from `seed`, and afterwards puts it back as it was.
with_seed <- function(seed, action) {
  force(seed)
  before <- globalenv()$.Random.seed
  set.seed(seed)
  on.exit(if (is.null(before)) {
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", before, envir = globalenv())
  })
  action()
}

# A whole number from 1 to 2^52.
drawn_seed <- function() sum(floor(stats::runif(2) * 2^26) * c(2^26, 1)) + 1

take_seed <- function(study) {
  if (!field(study, "uses_r_generator") || study$seed != 0) return(invisible())
  # A loaded study may have started with the seed 0. It keeps that, and needs no other.
  tryCatch(native("set_real", handle_of(study), "seed", drawn_seed()),
           rareprob_error_order = function(e) assign("uses_r_generator", FALSE, envir = study))
}

# The model gets a stream of its own. If it sets the seed, the next study is then not the same as the last.
with_models_stream <- function(study, action) {
  if (field(study, "uses_r_generator")) with_seed(sample.int(.Machine$integer.max, 1), action) else action()
}

# A saved study that has drawn from a host's generator can only go on with one. It gets a private stream,
# which starts from R's. Its calls are mixed in, so that no two loads give it the same numbers.
restore_generator <- function(handle) {
  tryCatch(native("use_r_generator", handle, FALSE), rareprob_error_order = function(e) {
    native("use_private_stream", handle, drawn_seed() + native("get_integer", handle, "calls"))
  })
}
