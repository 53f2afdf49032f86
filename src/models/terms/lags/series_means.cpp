#include "models/terms/lags/series_means.h"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace corbayes {

SeriesMeans::SeriesMeans(Tables& tables, SeriesRows& series) : tables_(tables), series_(series) {
  for (Term* term : tables.terms) {
    if (auto* fixed = dynamic_cast<FixedEffects*>(term)) fixed_ = fixed;
    auto* effects = dynamic_cast<LevelTerm*>(term);
    if (effects == nullptr) continue;
    const Matrix& z = effects->design(0).x;
    if (means_ != nullptr || z.cols() != 1 || !z.isOnes(0))
      throw std::invalid_argument("the only effects of series are the means of their units");
    means_ = effects;
  }
  const Design& design = fixed_->design(0);
  if (design.shared || design.terms() == 0 ||
      design.coefficient_count() != design.terms() * tables.columns())
    throw std::invalid_argument("each variable of a series needs coefficients of its own");
  read_designs();
}

void SeriesMeans::read_designs() {
  designs_.clear();
  for (const Equation& equation : series_.equations) {
    LaggedDesign& design = designs_.emplace_back();
    design.x = equation.lagged(fixed_->design(0).x, 0);
    design.squares = crossprod(design.x, design.x);
    for (Index i = 0; i < design.x.rows() && means_ != nullptr; ++i) {
      const Index unit = means_->level_of(0, equation.rows[i]);
      if (design.units.empty() || design.units.back().unit != unit)
        design.units.push_back({unit, i, 0, Vector::Zero(design.x.cols())});
      ++design.units.back().count;
      design.units.back().design_sums += design.x.row(i);
    }
  }
}

// Let B_l have its columns divided by the standard deviations, and let S be their sum. Steps C in
// the fixed effects and m in the unit's mean take S m plus the sum of B_l C x_(t-l) from the
// innovation of row t.
void SeriesMeans::add_equation(const Equation& equation, const LaggedDesign& design,
                               Likelihood& total) const {
  const Index p = tables_.columns();
  const Index terms = fixed_->design(0).terms();
  const Vector inverse_sd = tables_[0].sd.cwiseInverse().replicate(equation.order + 1, 1);
  const Matrix filter = equation.filter() * inverse_sd.asDiagonal();
  const Matrix weighted = product(series_.precision(equation), filter);
  const Matrix couplings = crossprod(filter, weighted);  // B_l'K B_m
  const Matrix gradients = product(crossprod(design.x, equation.innovations), weighted);
  Matrix sum_weighted = Matrix::Zero(p, p);                  // K S
  Matrix sum_couplings = Matrix::Zero(p, couplings.cols());  // S'K B_m
  for (Index l = 0; l <= equation.order; ++l) {
    Eigen::Map<Matrix>(total.fixed_gradient.data(), terms, p) +=
        gradients.block(l * terms, l * p, terms, p);
    for (Index m = 0; m <= equation.order; ++m) {
      const Matrix squares = design.squares.block(l * terms, m * terms, terms, terms);
      total.fixed_information.add_kronecker(
          couplings.block(l * p, m * p, p, p),
          {Eigen::Map<const Matrix>(squares.data(), 1, squares.size()), terms});
    }
    sum_weighted += weighted.middleCols(l * p, p);
    sum_couplings += couplings.middleRows(l * p, p);
  }

  // The columns of these are the couplings S'K B_m, and S'K S, as vectors.
  const Eigen::Map<const Matrix> by_lag(sum_couplings.data(), p * p, equation.order + 1);
  const Vector of_mean = by_lag.rowwise().sum();
  Vector sums(p);
  Vector entries(p * p);
  for (const UnitRows& own : design.units) {
    sums = equation.innovations.middleRows(own.first, own.count).colwise().sum();
    for (Index j = 0; j < p; ++j) total.gradients(own.unit, j) += sum_weighted.col(j).dot(sums);
    total.information.entries.row(own.unit) += static_cast<double>(own.count) * of_mean;
    for (Index a = 0; a < terms; ++a) {
      entries.setZero();
      for (Index m = 0; m <= equation.order; ++m)
        entries += own.design_sums(m * terms + a) * by_lag.col(m);
      for (Index j = 0; j < p; ++j)
        total.cross.entries.row(own.unit).segment((j * terms + a) * p, p) +=
            entries.segment(j * p, p);
    }
  }
}

SeriesMeans::Likelihood SeriesMeans::find_likelihood() const {
  const Index p = tables_.columns();
  const Index count = fixed_->design(0).coefficient_count();
  const Index units = means_ == nullptr ? 0 : means_->level_count();
  Likelihood total{{1, count, count},
                   Vector::Zero(count),
                   {units, p, p},
                   {units, p, count},
                   Matrix::Zero(units, p)};
  for (Index k = 0; k < length(designs_); ++k)
    add_equation(series_.equations[k], designs_[k], total);
  return total;
}

Vector SeriesMeans::draw_fixed_step(Matrix information, Vector gradient, Rng& rng) {
  const CoefficientPrior& prior = fixed_->prior(0);
  information.resize(gradient.size(), gradient.size());
  gradient += prior.gradient(fixed_->coefficients(0));
  BandCholesky root;
  root.factor(information, 1, prior.precision, kDense);
  root.draw_normal(gradient, rng);
  fixed_->coefficients(0) += gradient;
  return gradient;
}

// The fixed effects are drawn with the means integrated out, and then the means given those. With
// U'U the information of a unit's mean, U'^-1 whitens its gradient and its cross information.
void SeriesMeans::update(const Phase& phase, Rng& rng) {
  if (fixed_->design(0).varies) read_designs();
  series_.follow_errors();
  Likelihood likelihood = find_likelihood();
  if (means_ == nullptr) {
    draw_fixed_step(likelihood.fixed_information.entries, likelihood.fixed_gradient, rng);
    tables_.predict(tables_.shifting_columns);
    return;
  }
  const Indices& places = tables_.shifting_columns;
  const Index count = likelihood.fixed_gradient.size();
  MatrixBatch roots = likelihood.information;
  means_->add_prior_information(places, roots);
  roots.factor();
  Matrix steps = likelihood.gradients + means_->prior_gradients(places);
  Matrix whitened_cross = likelihood.cross.entries;
  roots.solve_transposed(steps);
  roots.solve_transposed(whitened_cross);

  // These have a row for each unit and variable.
  Eigen::Map<Vector> all_steps(steps.data(), steps.size());
  const Eigen::Map<const Matrix> all_whitened(whitened_cross.data(), steps.size(), count);
  const Eigen::Map<const Matrix> all_cross(likelihood.cross.entries.data(), steps.size(), count);
  const Eigen::Map<const Matrix> fixed_information(likelihood.fixed_information.entries.data(),
                                                   count, count);
  const Vector fixed_step =
      draw_fixed_step(fixed_information - crossprod(all_whitened, all_whitened),
                      likelihood.fixed_gradient - crossprod(all_whitened, all_steps), rng);
  Vector noise(steps.size());
  rng.fill_normal(noise);
  all_steps += noise - product(all_whitened, fixed_step);
  roots.solve(steps);
  means_->shift(places, steps);

  Eigen::Map<Vector>(likelihood.gradients.data(), steps.size()) -= product(all_cross, fixed_step);
  likelihood.gradients -= product(likelihood.information, {steps, length(places)}).entries;
  means_->move_with_matrix(likelihood.gradients, likelihood.information, phase, rng);
}

double SeriesMeans::cost() const {
  const auto p = static_cast<double>(tables_.columns());
  const auto count = static_cast<double>(fixed_->design(0).coefficient_count());
  const double units = means_ == nullptr ? 0 : static_cast<double>(means_->level_count());
  return 0.0002 * (units * p * count * (p + count) + std::pow(count, 3)) +
         static_cast<double>(designs_.size()) * (2 + 0.004 * count * count);
}

}  // namespace corbayes
