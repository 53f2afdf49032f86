// R's lists as the core's structures, for the bindings that share them.
#ifndef CORBAYES_CONVERT_H_
#define CORBAYES_CONVERT_H_

#include <algorithm>
#include <cmath>

#include "bind_handles.h"
#include "graph/graph_prior.h"
#include "models/probit/cutpoints.h"
#include "models/shared/regression.h"
#include "models/shared/scales.h"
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
  return {log_weight,
          required,
          allowed,
          in_range(Rcpp::as<int>(spec["max_clique"]), 1, order, "max_clique"),
          in_range(Rcpp::as<int>(spec["max_edges"]), required.edge_count(), allowed.edge_count(),
                   "max_edges"),
          Rcpp::as<bool>(spec["required_is_supported"]),
          Rcpp::as<bool>(spec["allowed_is_supported"])};
}

inline VariancePrior as_variance_prior(const Rcpp::List& spec) {
  return {Rcpp::as<double>(spec["shape"]), as_vector(spec["rate"])};
}

inline Matrix as_responses(const Rcpp::List& rows) { return as_table(rows["y"], "y"); }

inline Design as_design(const Rcpp::List& rows) {
  const Matrix y = as_responses(rows);
  Design design{as_matrix(rows["x"]), y.cols(), Rcpp::as<bool>(rows["shared"])};
  require_size(design.x.rows() == (design.shared ? y.size() : y.rows()), "x");
  return design;
}

// Levels index arrays, so each entry of `column` must be NaN or a whole number below `count`.
inline void require_levels(ConstVectorRef column, Index count) {
  for (Index i = 0; i < column.size(); ++i) {
    const double level = column(i);
    if (level < 0 || level >= static_cast<double>(count) || level > std::floor(level))
      throw std::invalid_argument("an outcome is not one of its variable's levels");
  }
}

inline Levels as_levels(const Rcpp::List& rows) {
  const Matrix y = as_responses(rows);
  Levels levels{as_indices(rows["levels"], 2, kUnlimited, "levels"),
                Rcpp::as<bool>(rows["shared"])};
  require_size(length(levels.counts) == y.cols(), "levels");
  for (Index j = 0; j < y.cols(); ++j) {
    require_size(!levels.shared || levels.counts[j] == levels.counts[0], "levels");
    require_levels(y.col(j), levels.counts[j]);
  }
  return levels;
}

inline Encoding as_encoding(SEXP name) {
  return Rcpp::as<std::string>(name) == "pac" ? Encoding::kPac : Encoding::kPrecision;
}

inline RowRegression as_row_regression(const Rcpp::List& regression, SEXP coef_precision) {
  const Design design = as_design(regression);
  const Index count = design.coefficient_count();
  return {select_kernels(), design, as_vector(coef_precision, count, "coef_precision"),
          as_vector(regression["least_squares"], count, "least_squares")};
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
