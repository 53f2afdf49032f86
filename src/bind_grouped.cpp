// The grouped priors, and the relabelling of their draws.
#include <cmath>
#include <string>

#include "convert.h"
#include "math/assignment.h"
#include "priors/grouped/definite_probability.h"

using namespace corbayes;

namespace {

GroupedPrior as_grouped_prior(const Rcpp::List& spec) {
  const auto counts = Rcpp::as<std::vector<int>>(spec["groups"]);
  const Vector variance = as_vector(spec["variance"]);
  return {Rcpp::as<bool>(spec["of_variables"]),
          Rcpp::as<bool>(spec["zero_group"]),
          Rcpp::as<double>(spec["mean_sd"]),
          variance(0),
          variance(1),
          std::pow(Rcpp::as<double>(spec["shadow_sd"]), 2),
          Indices(counts.begin(), counts.end()),
          as_vector(spec["log_count_weights"]),
          as_matrix(spec["log_probs"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_grouped_prior(const Rcpp::List& spec) {
  const auto name = Rcpp::as<std::string>(spec["normalizer"]);
  const Normalization corrected =
      name == "exact" ? Normalization::kExact : Normalization::kImportance;
  return to_handle(grouped_prior(select_kernels(), as_grouped_prior(spec),
                                 name == "shadow" ? Normalization::kShadow : corrected));
}

// Column m has the batches' estimates for variable m + 1, each from sweeps[m] sweeps.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_definite_chances(const Rcpp::List& spec, const std::vector<int>& sweeps) {
  Rng rng(0, 0);
  DefiniteProbability probability(select_kernels(), as_grouped_prior(spec), rng);
  Matrix chances(10, length(sweeps));
  for (Index m = 0; m < chances.cols(); ++m) {
    Rcpp::checkUserInterrupt();
    chances.col(m) = probability.extend(sweeps[m], rng);
  }
  return to_r(chances);
}

// Each column of `labels` is a draw, in which 0 keeps its place. Its column of the result gives
// each label a new one, so as to maximise the sum over items of score(item, new label).
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_best_permutations(const Rcpp::IntegerMatrix& labels, SEXP score) {
  const Matrix scores = as_matrix(score);
  Rcpp::IntegerMatrix result(static_cast<int>(scores.cols()), labels.ncol());
  for (int draw = 0; draw < labels.ncol(); ++draw) {
    Matrix cost = Matrix::Zero(scores.cols(), scores.cols());
    for (int item = 0; item < labels.nrow(); ++item) {
      if (labels(item, draw) > 0) cost.row(labels(item, draw) - 1) -= scores.row(item);
    }
    const Indices best = cheapest_assignment(cost);
    for (int label = 0; label < result.nrow(); ++label)
      result(label, draw) = static_cast<int>(best[label]) + 1;
  }
  return result;
}
