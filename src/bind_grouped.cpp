// The grouped priors, and the relabelling of their draws.
#include <cmath>
#include <string>

#include "convert.h"
#include "math/assignment.h"
#include "priors/grouped/definite_probability.h"

using namespace corbayes;

namespace {

GroupedPrior as_grouped_prior(const Rcpp::List& spec) {
  const bool zero_group = Rcpp::as<bool>(spec["zero_group"]);
  const Indices counts = as_indices(spec["groups"], zero_group ? 2 : 1, kUnlimited, "groups");
  require_size(!counts.empty() && std::is_sorted(counts.begin(), counts.end()), "groups");
  const Vector variance = as_vector(spec["variance"], 2, "variance");
  const Matrix log_probs = as_matrix(spec["log_probs"]);
  require_size(log_probs.size() == 0 || log_probs.rows() == counts.back(), "log_probs");
  return {Rcpp::as<bool>(spec["of_variables"]),
          zero_group,
          Rcpp::as<bool>(spec["in_blocks"]) && Rcpp::as<bool>(spec["of_variables"]),
          Rcpp::as<double>(spec["mean_centre"]),
          Rcpp::as<double>(spec["mean_sd"]),
          variance(0),
          variance(1),
          std::pow(Rcpp::as<double>(spec["shadow_sd"]), 2),
          counts,
          as_vector(spec["log_count_weights"], length(counts), "log_count_weights"),
          log_probs};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_grouped_prior(const Rcpp::List& spec) {
  const auto name = Rcpp::as<std::string>(spec["normalizer"]);
  const Normalization corrected =
      name == "exact" ? Normalization::kExact : Normalization::kImportance;
  const GroupedPrior prior = as_grouped_prior(spec);
  return prior_handle(
      grouped_prior(select_kernels(), prior, name == "shadow" ? Normalization::kShadow : corrected),
      [prior](Index order) {
        return prior.log_probs.size() == 0 || prior.log_probs.cols() == prior.item_count(order);
      });
}

// Column m has the batches' estimates for variable m + 1, each from lengths[m] sweeps.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_definite_chances(const Rcpp::List& spec, SEXP lengths) {
  const Indices sweeps = as_indices(lengths, 1, kUnlimited, "lengths");
  const GroupedPrior prior = as_grouped_prior(spec);
  require_size(prior.counts.size() == 1 && prior.log_probs.size() == 0, "spec");
  Rng rng(0, 0);
  DefiniteProbability probability(select_kernels(), prior, rng);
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
  const Matrix scores = as_table(score, "score");
  require_size(labels.nrow() == scores.rows(), "labels");
  Rcpp::IntegerMatrix result(static_cast<int>(scores.cols()), labels.ncol());
  for (int draw = 0; draw < labels.ncol(); ++draw) {
    Matrix cost = Matrix::Zero(scores.cols(), scores.cols());
    for (int item = 0; item < labels.nrow(); ++item) {
      const Index label = in_range(labels(item, draw), 0, scores.cols(), "labels");
      if (label > 0) cost.row(label - 1) -= scores.row(item);
    }
    const Indices best = cheapest_assignment(cost);
    for (int label = 0; label < result.nrow(); ++label)
      result(label, draw) = static_cast<int>(best[label]) + 1;
  }
  return result;
}
