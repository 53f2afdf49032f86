// Starting, advancing and collecting chains.
#include "chain/threads.h"
#include "convert.h"

using namespace corbayes;
using Chains = std::vector<Chain>;

namespace {

ChainState as_state(const Rcpp::List& state) {
  ChainState result;
  const Rcpp::List fields = state["fields"];
  for (R_xlen_t i = 0; i < fields.size(); ++i) {
    const Rcpp::CharacterVector names = fields.names();
    result.fields[Rcpp::as<std::string>(names[i])] = Rcpp::as<std::vector<double>>(fields[i]);
  }
  result.stream = Rcpp::as<std::string>(state["stream"]);
  result.iteration = Rcpp::as<long>(state["iteration"]);
  return result;
}

Rcpp::List state_to_r(const ChainState& state) {
  return Rcpp::List::create(Rcpp::Named("fields") = state.fields,
                            Rcpp::Named("stream") = state.stream,
                            Rcpp::Named("iteration") = state.iteration);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_start_chains(SEXP model, const Rcpp::List& states, int warmup, int keep_after, int thin,
                      int end, int seed) {
  Chains chains;
  chains.reserve(states.size());
  for (R_xlen_t i = 0; i < states.size(); ++i) {
    chains.emplace_back(from_handle<ModelFactory>(model), Schedule{warmup, keep_after, thin, end},
                        static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(i + 1),
                        as_state(states[i]));
  }
  return to_handle(std::move(chains));
}

// Returns how many iterations each chain has done, and why it failed or "".
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_advance_chains(SEXP handle, int threads, double seconds) {
  Rcpp::checkUserInterrupt();
  Chains& chains = from_handle<Chains>(handle);
  run_slice(chains, threads, seconds);
  std::vector<double> iterations;
  std::vector<std::string> errors;
  for (const Chain& chain : chains) {
    iterations.push_back(static_cast<double>(chain.iteration()));
    errors.push_back(chain.error());
  }
  return Rcpp::List::create(Rcpp::Named("iteration") = iterations, Rcpp::Named("error") = errors);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_collect_chains(SEXP handle) {
  Rcpp::List result;
  for (Chain& chain : from_handle<Chains>(handle)) {
    const Trace& trace = chain.trace();
    result.push_back(Rcpp::List::create(
        Rcpp::Named("families") = trace.families, Rcpp::Named("sums") = trace.sums,
        Rcpp::Named("size") = trace.matrices.size, Rcpp::Named("index") = trace.matrices.index,
        Rcpp::Named("value") = trace.matrices.value,
        Rcpp::Named("state") = state_to_r(chain.state())));
  }
  return result;
}

// Frees the chains now: R's collector does not know how much memory they hold.
// [[Rcpp::export(rng = false)]]
void cpp_release_chains(SEXP handle) { Rcpp::XPtr<Chains>(handle).release(); }
