// Each draw is of the step from the current coefficients. That is normal with the information A as
// its precision and A^-1 g as its mean, where g is the gradient of the log posterior.
#include "models/terms/fixed_effects.h"

#include <algorithm>
#include <cmath>

namespace corbayes {

FixedEffects::FixedEffects(Tables& tables, const std::vector<Regression>& regressions)
    : Term(tables), design_products_(tables.size()) {
  for (Index g = 0; g < tables.size(); ++g) {
    designs_.push_back(regressions[g].design);
    if (tables.owner(g) != g) continue;
    priors_.push_back(regressions[g].prior);
    coefficients_.push_back(regressions[g].start);
  }
  for (const Index j : tables.shifting_columns) {
    if (designs_[0].terms(j) > 0) columns_.push_back(j);
  }
  places_ = designs_[0].coefficients_of(columns_);
}

// This comes before every move that reads the prior, so the components are not part of the state.
void FixedEffects::update_prior(const Phase& /*phase*/, Rng& rng) {
  for (Index owner = 0; owner < tables_.owners(); ++owner)
    priors_[owner].draw_components(coefficients_[owner], rng);
}

// Many cycles are there for the sake of the correlations. Shared coefficients, whose draw costs as
// much as the rest of a cycle, can do with fewer.
int FixedEffects::cycles_per_draw(int cycles) const {
  constexpr int kFewestDraws = 4;
  return designs_[0].shared ? std::max(cycles / kFewestDraws, 1) : 1;
}

void FixedEffects::update(const Cycle& cycle, Rng& rng) {
  if (columns_.empty() || (cycle.count - 1 - cycle.number) % cycles_per_draw(cycle.count) != 0)
    return;
  for (Index owner = 0; owner < tables_.owners(); ++owner) {
    if (draws_all_at_once()) {
      draw_all_at_once(owner, rng);
    } else {
      draw_term_by_term(owner, rng);
    }
  }
  tables_.predict(columns_);
}

// Term a of all the variables has the information x_a'W x_a times the precision of the predictor.
// Unless weights or latent covariates spoil the design's orthogonality, the terms are independent.
void FixedEffects::draw_term_by_term(Index group, Rng& rng) {
  const Design& design = designs_[group];
  const Vector& sd = tables_[group].sd;
  const Matrix& products = design_products(group);
  const Matrix& precision = predictor_precision(group);
  const Index bandwidth = tables_.matrices->of(group).bandwidth();
  const CoefficientPrior& prior = priors_[group];
  Vector& coefficients = coefficients_[group];
  Matrix cross = crossprod(weighted_errors(group), design.x);
  step_.resize(length(columns_));
  prior_precision_.resize(length(columns_));
  for (Index a = 0; a < design.terms(); ++a) {
    const Vector gradient = band_product(tables_.precision(group), cross.col(a), bandwidth);
    for (Index c = 0; c < length(columns_); ++c) {
      const Index place = design.first_coefficient(columns_[c]) + a;
      prior_precision_(c) = prior.precision(place);
      step_(c) = gradient(columns_[c]) / sd(columns_[c]) +
                 prior.precision(place) * (prior.mean(place) - coefficients(place));
    }
    root_.factor(precision, products(a, a), prior_precision_, bandwidth);
    root_.draw_normal(step_, rng);
    for (Index c = 0; c < length(columns_); ++c) {
      coefficients(design.first_coefficient(columns_[c]) + a) += step_(c);
      cross.row(columns_[c]) -= step_(c) / sd(columns_[c]) * products.row(a);
    }
  }
}

void FixedEffects::draw_all_at_once(Index owner, Rng& rng) {
  const Index count = length(places_);
  const Vector from_prior = priors_[owner].gradient(coefficients_[owner]);
  Matrix information = Matrix::Zero(count, count);
  step_.resize(count);
  prior_precision_.resize(count);
  for (Index c = 0; c < count; ++c) {
    step_(c) = from_prior(places_[c]);
    prior_precision_(c) = priors_[owner].precision(places_[c]);
  }
  for (Index g = owner; g < owner + tables_.span(); ++g) {
    if (designs_[g].shared) {
      add_shared_evidence(g, information, step_);
    } else {
      add_own_evidence(g, information, step_);
    }
  }
  root_.factor(information, 1, prior_precision_, kDense);
  root_.draw_normal(step_, rng);
  for (Index c = 0; c < count; ++c) coefficients_[owner](places_[c]) += step_(c);
}

// The information is the Kronecker product of the predictor's precision and X'W X.
void FixedEffects::add_own_evidence(Index group, Matrix& information, Vector& gradient) {
  const Index terms = designs_[group].terms();
  const Matrix& products = design_products(group);
  const Matrix& precision = predictor_precision(group);
  const Matrix by_column =
      product(crossprod(designs_[group].x, weighted_errors(group)), tables_.precision(group));
  for (Index c = 0; c < length(columns_); ++c) {
    for (Index b = 0; b < length(columns_); ++b)
      information.block(b * terms, c * terms, terms, terms) += precision(b, c) * products;
    gradient.segment(c * terms, terms) +=
        by_column.col(columns_[c]) / tables_[group].sd(columns_[c]);
  }
}

// Generalised least squares: the information is the sum of K_jl X_j'W X_l, and the gradient that of
// X_j'(W E K)_j. Columns with shared coefficients have no standard deviations of their own.
void FixedEffects::add_shared_evidence(Index group, Matrix& information, Vector& gradient) {
  const Index terms = designs_[group].terms();
  const Matrix& products = design_products(group);
  const Matrix& precision = tables_.precision(group);
  for (Index l = 0; l < precision.cols(); ++l) {
    Index first = 0;
    Index end = precision.rows();
    while (first < l && precision(first, l) == 0) ++first;
    while (end > l + 1 && precision(end - 1, l) == 0) --end;
    for (Index b = 0; b < terms; ++b) {
      tables_.kernels.times({&products(first * terms, l * terms + b), terms, terms, end - first},
                            &precision(first, l), &information(0, b), &information(0, b));
    }
  }
  const Matrix& errors = weighted_errors(group);
  work_.resizeLike(errors);
  tables_.kernels.multiply(as_panel(errors), precision.data(), errors.cols(), work_.data());
  gradient += crossprod(designs_[group].x, Eigen::Map<const Vector>(work_.data(), work_.size()));
}

// X'W X, where for shared coefficients X has the variables' designs side by side.
const Matrix& FixedEffects::design_products(Index group) {
  const Design& design = designs_[group];
  const Table& table = tables_[group];
  Matrix& products = design_products_[group];
  if (products.size() > 0 && !table.is_weighted() && !design.varies) return products;
  const Index designs = design.shared ? table.columns() : 1;
  work_.resize(design.rows(), design.terms() * designs);
  for (Index j = 0; j < designs; ++j)
    work_.middleCols(j * design.terms(), design.terms()) = design.of(j);
  if (table.is_weighted()) work_ = Vector(table.weights.cwiseSqrt()).asDiagonal() * work_;
  products.resize(work_.cols(), work_.cols());
  tables_.kernels.gram(work_.data(), work_.rows(), work_.cols(), products.data());
  return products;
}

const Matrix& FixedEffects::weighted_errors(Index group) {
  const Table& table = tables_[group];
  if (!table.is_weighted()) return table.errors;
  weighted_errors_ = table.weights.asDiagonal() * table.errors;
  return weighted_errors_;
}

// The precision that one row gives to the predictor of `columns_`.
const Matrix& FixedEffects::predictor_precision(Index group) {
  const Index count = length(columns_);
  if (count == tables_.columns() && !tables_.has_column_sd) return tables_.precision(group);
  predictor_precision_.resize(count, count);
  gather(tables_.precision(group), columns_, predictor_precision_);
  Vector inverse_sd(count);
  for (Index c = 0; c < count; ++c) inverse_sd(c) = 1 / tables_[group].sd(columns_[c]);
  scale_symmetric(inverse_sd, predictor_precision_);
  return predictor_precision_;
}

double FixedEffects::cost(int cycles) const {
  const auto terms = static_cast<double>(designs_[0].terms());
  const auto order = static_cast<double>(draws_all_at_once() ? places_.size() : columns_.size());
  const double band = std::min(order, static_cast<double>(tables_.matrices->of(0).bandwidth()) + 1);
  const double factoring = draws_all_at_once() ? std::pow(order, 3) : terms * order * band * band;
  const double of_owner = 0.5 + 0.02 * static_cast<double>(places_.size()) + 0.0001 * factoring;
  const int draws = cycles / cycles_per_draw(cycles);
  return draws * (static_cast<double>(tables_.owners()) * of_owner +
                  tables_.cell_count() * (0.001 + 0.0006 * terms));
}

void FixedEffects::record(Index group, Trace& trace) const {
  trace.append("coef", coefficients_[tables_.owner(group)]);
}

void FixedEffects::visit(Archive& archive) {
  if (priors_[0].size() == 0) return;
  for (Index owner = 0; owner < tables_.owners(); ++owner)
    archive.for_group(owner, tables_.owners(),
                      [&] { archive.field("coef", coefficients_[owner]); });
}

// Each coefficient must belong to one column and one matrix, and have a prior mean of zero.
bool FixedEffects::can_rescale() const {
  const auto is_centred = [](const CoefficientPrior& prior) {
    return prior.mean.isZero(0) && prior.mixtures.empty();
  };
  const bool one_matrix =
      &tables_.matrices->sampler(0) == &tables_.matrices->sampler(tables_.span() - 1);
  return priors_[0].size() == 0 || (!designs_[0].shared && one_matrix &&
                                    std::all_of(priors_.begin(), priors_.end(), is_centred));
}

void FixedEffects::add_anchors(Index owner, std::vector<Anchor>& anchors) const {
  for (const Index j : columns_) {
    for (Index a = 0; a < designs_[0].terms(); ++a) {
      const Index place = designs_[0].first_coefficient(j) + a;
      anchors.push_back(
          {j, coefficients_[owner](place) * std::sqrt(priors_[owner].precision(place))});
    }
  }
}

void FixedEffects::rescale(Index owner, const Vector& factors) {
  for (const Index j : columns_)
    coefficients_[owner].segment(designs_[0].first_coefficient(j), designs_[0].terms()) *=
        factors(j);
}

}  // namespace corbayes
