#include "models/terms/lags/lags.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "models/terms/lags/series_means.h"

namespace corbayes {
namespace {

// Those of the early rows, by the number of rows before them; then one for the rest, or for each
// unit's.
std::vector<Equation> equations_of(const LagsSpec& spec) {
  const Index p = spec.prior.units.size();
  std::vector<Equation> equations;
  for (Index k = 0; k < spec.order + (spec.varies ? spec.unit_count : 1); ++k)
    equations.emplace_back(p, std::min(k, spec.order));
  for (Index row = 0; row < length(spec.earlier); ++row) {
    const Index later = spec.order + (spec.varies ? spec.unit[row] : 0);
    equations[spec.earlier[row] < spec.order ? spec.earlier[row] : later].rows.push_back(row);
  }
  return equations;
}

class Lags final : public Term {
 public:
  Lags(Tables& tables, const LagsSpec& spec, Rng& rng)
      : Term(tables),
        order_(spec.order),
        series_(tables, equations_of(spec)),
        means_(tables, series_) {
    const Matrix variances = spec.prior.units.cwiseAbs2().asDiagonal();
    for (Index m = 0; m < order_; ++m) {
      coefficients_.emplace_back(spec.prior, m, 0, rng);
      early_matrices_.push_back(spec.early_prior({variances, 1}, rng));
      series_.equations[m].own_matrix = early_matrices_.back().get();
    }
    coefficients_.emplace_back(spec.prior, order_, spec.varies ? spec.unit_count : 0, rng);
    write_equations();
    tables.dependence = &series_;
  }

  // The lags act on the errors, which are what the predictor leaves.
  void add_to(Index /*group*/, Index /*j*/, VectorRef /*predictor*/) const override {}
  bool updates_earlier_terms() const override { return true; }

  void update_prior(const Phase& phase, Rng& rng) override {
    series_.follow_errors();
    for (Index m = 0; m < order_; ++m) {
      const Matrix& innovations = series_.equations[m].innovations;
      early_matrices_[m]->update(
          {crossprod(innovations, innovations), static_cast<double>(innovations.rows())}, rng,
          phase);
    }
  }

  void update(const Cycle& cycle, Rng& rng) override {
    means_.update(cycle.phase, rng);
    const auto read_rows = [&](Index k, ConstMatrixRef past, ConstMatrixRef present) {
      coefficients_[std::min(k, order_)].read_rows(unit_of(k), past, present);
    };
    series_.update_coefficients(read_rows, [&] {
      for (Index m = 0; m <= order_; ++m)
        coefficients_[m].update(series_.precision(series_.equations[m]), rng);
      write_equations();
    });
  }

  double cost(int cycles) const override {
    const auto width = static_cast<double>((order_ + 1) * tables_.columns());
    double total = means_.cost() + tables_.cell_count() * (0.008 + 0.0003 * width);
    for (const LagCoefficients& own : coefficients_) total += own.cost();
    for (const auto& matrix : early_matrices_) total += matrix->cost();
    return cycles * total;
  }

  void record(Index /*group*/, Trace& trace) const override {
    const Table& table = tables_[0];
    coefficients_.back().record("lag", table.sd, trace);
    const Vector sizes = table.errors.colwise().norm() / std::sqrt(table.rows());
    trace.append("within_sd", Vector(sizes.cwiseProduct(table.sd)));
    for (Index m = 0; m < order_; ++m) {
      coefficients_[m].record("early_lag", table.sd, trace);
      Matrix covariance = early_matrices_[m]->precision();
      invert_or_throw(covariance);
      scale_symmetric(table.sd, covariance);
      trace.append("early_cov", covariance);
    }
  }

  void visit(Archive& archive) override {
    coefficients_.back().visit(archive);
    for (Index m = 0; m < order_; ++m) {
      archive.within("early" + std::to_string(m + 1) + "_", [&] {
        coefficients_[m].visit(archive);
        early_matrices_[m]->visit(archive);
      });
    }
    write_equations();
  }

 private:
  Index unit_of(Index equation) const { return std::max<Index>(equation - order_, 0); }

  void write_equations() {
    for (Index k = 0; k < length(series_.equations); ++k)
      series_.equations[k].coefficients = coefficients_[std::min(k, order_)].of_unit(unit_of(k));
  }

  Index order_;
  SeriesRows series_;
  SeriesMeans means_;
  std::vector<LagCoefficients> coefficients_;  // For each number of lags, from zero.
  std::vector<std::unique_ptr<MatrixSampler>> early_matrices_;
};

}  // namespace

TermFactory lags(LagsSpec spec) {
  return [shared = std::make_shared<const LagsSpec>(std::move(spec))](Tables& tables, Rng& rng) {
    if (tables.size() != 1 || !tables.scored_columns.empty() || tables.columns() < 2 ||
        tables[0].rows() != length(shared->earlier) ||
        tables.columns() != shared->prior.units.size())
      throw std::invalid_argument("the lags do not suit the table");
    return std::make_unique<Lags>(tables, *shared, rng);
  };
}

}  // namespace corbayes
