// Factories and running chains pass through R as external pointers. No fit holds one.
#ifndef CORBAYES_BIND_HANDLES_H_
#define CORBAYES_BIND_HANDLES_H_

#include <functional>
#include <typeinfo>
#include <utility>

#include "bind_checks.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

template <typename Held>
SEXP handle_tag() {
  return Rf_install(typeid(Held).name());
}

template <typename Held>
SEXP to_handle(Held held) {
  return Rcpp::XPtr<Held>(new Held(std::move(held)), true, handle_tag<Held>());
}

// Null if `handle` holds something else, or nothing, as after saving and reading one.
template <typename Held>
Held* held_by(SEXP handle) {
  if (TYPEOF(handle) != EXTPTRSXP || R_ExternalPtrTag(handle) != handle_tag<Held>()) return nullptr;
  return static_cast<Held*>(R_ExternalPtrAddr(handle));
}

template <typename Held>
Held& from_handle(SEXP handle) {
  Held* held = held_by<Held>(handle);
  if (held == nullptr) throw std::invalid_argument("a handle is of the wrong kind, or has expired");
  return *held;
}

// A prior meets the number of variables only when a model starts it. `suits` must then hold.
inline SEXP prior_handle(PriorFactory prior, std::function<bool(Index)> suits, Index least = 2) {
  return to_handle<PriorFactory>([prior = std::move(prior), suits = std::move(suits), least](
                                     const Scatter& scatter, Rng& rng) {
    require_size(scatter.sum.rows() >= least && suits(scatter.sum.rows()), "prior");
    return prior(scatter, rng);
  });
}

inline SEXP prior_handle(PriorFactory prior, Index order, Index least = 2) {
  return prior_handle(
      std::move(prior), [order](Index given) { return given == order; }, least);
}

}  // namespace corbayes

#endif  // CORBAYES_BIND_HANDLES_H_
