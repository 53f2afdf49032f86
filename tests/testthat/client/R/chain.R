chain <- function(sampler, scatter, n, steps) {
  .Call("run_chain", sampler, scatter, n, steps, PACKAGE = "corbayesclient")
}
