// Starting, advancing and collecting chains.
#include "chain/threads.h"
#include "convert.h"

using namespace corbayes;
using Chains = std::vector<Chain>;

namespace {

int as_count(const Rcpp::List& list, const char* name, Index least) {
  return static_cast<int>(in_range(Rcpp::as<int>(list[name]), least, kUnlimited, name));
}

ChainState as_state(const Rcpp::List& state) {
  ChainState result;
  result.fields = as_fields(state["fields"]);
  result.stream = Rcpp::as<std::string>(state["stream"]);
  result.iteration = as_count(state, "iteration", 0);
  result.has_fewer_rows = state.containsElementNamed("has_fewer_rows");
  return result;
}

Rcpp::List state_to_r(const ChainState& state) {
  return Rcpp::List::create(Rcpp::Named("fields") = state.fields,
                            Rcpp::Named("stream") = state.stream,
                            Rcpp::Named("iteration") = state.iteration);
}

Rcpp::List named_matrices_to_r(const Trace& trace) {
  Rcpp::List result;
  for (const auto& [name, matrices] : trace.named) {
    result[name] = Rcpp::List::create(Rcpp::Named("order") = static_cast<int>(matrices.order),
                                      Rcpp::Named("size") = matrices.packed.size,
                                      Rcpp::Named("index") = matrices.packed.index,
                                      Rcpp::Named("value") = matrices.packed.value);
  }
  return result;
}

Rcpp::List draws_to_r(const Trace& trace, long kept, Index order) {
  return Rcpp::List::create(
      Rcpp::Named("families") = trace.families, Rcpp::Named("sums") = trace.sums,
      Rcpp::Named("size") = trace.matrices.size, Rcpp::Named("index") = trace.matrices.index,
      Rcpp::Named("value") = trace.matrices.value,
      Rcpp::Named("named") = named_matrices_to_r(trace), Rcpp::Named("kept") = kept,
      Rcpp::Named("order") = static_cast<int>(order));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_start_chains(SEXP model, const Rcpp::List& states, const Rcpp::List& plan) {
  std::vector<Encoding> encodings;
  for (SEXP encoding : Rcpp::List(plan["encodings"])) encodings.push_back(as_encoding(encoding));
  Schedule schedule{as_count(plan, "warmup", 0),        as_count(plan, "keep_after", 0),
                    as_count(plan, "thin", 1),          as_count(plan, "iterations", 0),
                    as_count(plan, "stride", 1),        encodings,
                    Rcpp::as<bool>(plan["with_errors"])};
  if (plan.containsElementNamed("limit")) {
    const Rcpp::List limit = plan["limit"];
    schedule.limit = {Rcpp::as<double>(limit["most"]), as_count(limit, "least_draws", 1)};
  }
  Chains chains;
  chains.reserve(states.size());
  for (SEXP entry : states) {
    const Rcpp::List state(entry);
    if (!chains.empty()) Rcpp::checkUserInterrupt();
    chains.emplace_back(from_handle<ModelFactory>(model), schedule,
                        static_cast<std::uint32_t>(Rcpp::as<int>(plan["seed"])),
                        static_cast<std::uint32_t>(as_count(state, "number", 0)), as_state(state));
  }
  return to_handle(std::move(chains));
}

// Returns the iterations done and the bytes stored by all chains, whether all have ended, and
// whether one has met an error that concerns the rest.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_advance_chains(SEXP handle, int threads, double seconds) {
  Rcpp::checkUserInterrupt();
  Chains& chains = from_handle<Chains>(handle);
  in_range(threads, 1, kUnlimited, "threads");
  run_slice(chains, threads, seconds, Rcpp::checkUserInterrupt);
  double iterations = 0;
  double bytes = 0;
  bool finished = true;
  bool fatal = false;
  for (const Chain& chain : chains) {
    iterations += static_cast<double>(chain.iteration());
    for (const Trace& trace : chain.traces()) bytes += static_cast<double>(trace.bytes());
    finished = finished && chain.finished();
    fatal = fatal || (!chain.error().empty() && !chain.error_is_numerical());
  }
  return Rcpp::List::create(Rcpp::Named("iterations") = iterations, Rcpp::Named("bytes") = bytes,
                            Rcpp::Named("finished") = finished, Rcpp::Named("fatal") = fatal);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_collect_chains(SEXP handle) {
  Rcpp::List result;
  for (Chain& chain : from_handle<Chains>(handle)) {
    Rcpp::List parts;
    for (Index k = 0; k < length(chain.traces()); ++k)
      parts.push_back(draws_to_r(chain.traces()[k], chain.kept(), chain.order(k)));
    result.push_back(Rcpp::List::create(Rcpp::Named("parts") = parts,
                                        Rcpp::Named("error") = chain.error(),
                                        Rcpp::Named("numerical") = chain.error_is_numerical(),
                                        Rcpp::Named("is_at_limit") = chain.is_at_limit(),
                                        Rcpp::Named("state") = state_to_r(chain.state())));
  }
  return result;
}

// That of each chain's next update, in the units of Model::cost().
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_chain_costs(SEXP handle) {
  std::vector<double> costs;
  for (const Chain& chain : from_handle<Chains>(handle)) costs.push_back(chain.cost());
  return costs;
}

// Frees the chains now: R's collector does not know how much memory they hold.
// [[Rcpp::export(rng = false)]]
void cpp_release_chains(SEXP handle) {
  from_handle<Chains>(handle);
  Rcpp::XPtr<Chains>(handle).release();
}
