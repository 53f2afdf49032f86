// R's lists as the core's structures, for the bindings that share them.
#ifndef CORBAYES_CONVERT_H_
#define CORBAYES_CONVERT_H_

#include <algorithm>
#include <cmath>

#include "bind_handles.h"
#include "graph/graph_prior.h"
#include "priors/stored_matrices.h"

namespace corbayes {

inline Graph as_graph(SEXP adjacency) {
  return Graph::from_adjacency(as_square(adjacency, "adjacency"));
}

inline GraphPrior as_graph_prior(const Rcpp::List& spec) {
  const Graph required = as_graph(spec["required"]);
  const Index order = required.order();
  const Graph allowed = Graph::from_adjacency(as_square(spec["allowed"], order, "allowed"));
  const auto log_weight = Rcpp::as<std::vector<double>>(spec["log_weight"]);
  require_size(length(log_weight) == order * (order - 1) / 2 + 1, "log_weight");
  std::optional<Indices> blocks;
  if (spec.containsElementNamed("blocks")) {
    blocks = as_indices(spec["blocks"], 0, order - 1, "blocks");
    require_size(blocks->empty() || length(*blocks) == order, "blocks");
  }
  return {log_weight,
          required,
          allowed,
          in_range(Rcpp::as<int>(spec["max_clique"]), 1, order, "max_clique"),
          in_range(Rcpp::as<int>(spec["max_edges"]), required.edge_count(), allowed.edge_count(),
                   "max_edges"),
          Rcpp::as<bool>(spec["required_is_supported"]),
          Rcpp::as<bool>(spec["allowed_is_supported"]),
          spec.containsElementNamed("edge_weights")
              ? as_square(spec["edge_weights"], order, "edge_weights")
              : Matrix(),
          blocks};
}

inline Fields as_fields(const Rcpp::List& fields) {
  SEXP names = Rf_getAttrib(fields, R_NamesSymbol);
  require_size(Rf_xlength(names) == fields.size(), "fields");
  Fields result;
  for (R_xlen_t i = 0; i < fields.size(); ++i)
    result[CHAR(STRING_ELT(names, i))] = Rcpp::as<std::vector<double>>(fields[i]);
  return result;
}

inline Encoding as_encoding(SEXP name) {
  return Rcpp::as<std::string>(name) == "pac" ? Encoding::kPac : Encoding::kPrecision;
}

// Points into `matrices`, a fit's stored draws, after checking that their parts agree.
inline PackedView as_packed_view(const Rcpp::List& matrices) {
  const auto require_whole = [](bool holds) {
    if (!holds) throw std::invalid_argument("the fit's stored matrices are damaged");
  };
  SEXP size = matrices["size"];
  SEXP index = matrices["index"];
  SEXP value = matrices["value"];
  require_whole(TYPEOF(size) == INTSXP && TYPEOF(index) == INTSXP && TYPEOF(value) == REALSXP);
  const PackedView view{INTEGER(size),
                        INTEGER(index),
                        REAL(value),
                        Rf_xlength(size),
                        Rcpp::as<int>(matrices["order"]),
                        as_encoding(matrices["encoding"])};
  require_whole(view.draws > 0 && view.order > 0);
  const Index full = view.order * (view.order + 1) / 2;
  R_xlen_t indices = 0;
  R_xlen_t values = 0;
  for (Index draw = 0; draw < view.draws; ++draw) {
    require_whole(view.size[draw] >= view.order && view.size[draw] <= full);
    values += view.size[draw];
    if (view.size[draw] != full) indices += view.size[draw];
  }
  require_whole(indices == Rf_xlength(index) && values == Rf_xlength(value));
  require_whole(std::all_of(view.index, view.index + indices,
                            [full](int entry) { return entry >= 0 && entry < full; }));
  return view;
}

// Numbers of stored draws, counted from one, which must rise.
inline Indices as_chosen_draws(SEXP draws, Index stored) {
  Indices chosen = as_indices(draws, 1, stored, "draws");
  if (!std::is_sorted(chosen.begin(), chosen.end()))
    throw std::invalid_argument("`draws` must rise");
  return chosen;
}

// The square matrices from `count` calls of `draw(rng)`, one after another.
template <typename Draw>
Rcpp::NumericVector repeated_matrices(Index order, int count, int seed, Draw draw) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Rcpp::NumericVector result(order * order * in_range(count, 0, kUnlimited, "draws"));
  for (Index done = 0; done < count; ++done) {
    Rcpp::checkUserInterrupt();
    Eigen::Map<Matrix>(&result[done * order * order], order, order) = draw(rng);
  }
  return result;
}

}  // namespace corbayes

#endif  // CORBAYES_CONVERT_H_
