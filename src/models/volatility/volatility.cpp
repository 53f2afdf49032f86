#include "models/volatility/volatility.h"

#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "models/shared/missing_values.h"

namespace corbayes {
namespace {

// A day without any return is integrated out. The gaps in other days are latent.
struct Days {
  explicit Days(const Matrix& y)
      : returns(y.array().isNaN().select(0, y)), counts(Vector::Zero(y.rows())) {
    for (Index t = 0; t < y.rows(); ++t) {
      const Index absent = y.row(t).array().isNaN().count();
      if (absent == y.cols()) continue;
      counts(t) = static_cast<double>(y.cols());
      if (absent > 0) partial.push_back(t);
    }
    Matrix part(length(partial), y.cols());
    for (Index a = 0; a < part.rows(); ++a) {
      part.row(a) = y.row(partial[a]);
      for (Index j = 0; j < y.cols(); ++j) {
        if (std::isnan(part(a, j))) gaps.emplace_back(a, j);
      }
    }
    patterns = missing_patterns(part);
  }

  Matrix returns;
  Vector counts;
  Indices partial;
  // Both number the rows among the partial days. The gaps run day by day.
  std::vector<MissingPattern> patterns;
  std::vector<std::pair<Index, Index>> gaps;
};

class VolatilityModel final : public Model {
 public:
  VolatilityModel(const PriorFactory& prior, const Kernels& kernels, Days days,
                  const std::optional<VolatilityPrior>& volatility, Index recorded_days, Rng& rng)
      : kernels_(kernels),
        days_(std::move(days)),
        recorded_days_(recorded_days),
        scatter_{Matrix(order(), order()), days_.counts.sum() / static_cast<double>(order())} {
    if (volatility) path_.emplace(*volatility, days_.counts, rng);
    find_scatter();
    matrix_ = prior(scatter_, rng);
  }

  void update(Rng& rng, const Phase& phase) override {
    if (path_ || !days_.gaps.empty()) find_scatter();
    matrix_->update(scatter_, rng, phase);
    fill_gaps(rng);
    if (!path_) return;
    path_->update(squares(), rng, phase);
    if (const auto size = matrix_->size_law())
      matrix_->resize(std::exp(path_->shift_level(*size, rng)));
  }

  void record(Index /*group*/, Trace& trace) const override {
    if (!path_) return;
    trace.append("phi", path_->law().phi);
    trace.append("tau", path_->law().tau);
    trace.append("volatility", path_->values().tail(recorded_days_));
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    if (path_) path_->visit(archive);
    Vector latent(length(days_.gaps));
    for (Index g = 0; g < latent.size(); ++g) latent(g) = gap(g);
    archive.field("latent", latent);
    for (Index g = 0; g < latent.size(); ++g) gap(g) = latent(g);
  }

  const CurrentMatrix& matrix(Index /*group*/) const override { return *matrix_; }
  Matrix errors(Index /*group*/) const override { return days_.returns; }

 private:
  Index order() const { return days_.returns.cols(); }
  double& gap(Index g) {
    return days_.returns(days_.partial[days_.gaps[g].first], days_.gaps[g].second);
  }

  void find_scatter() {
    inverse_sd_.setOnes(days_.counts.size());
    if (path_) inverse_sd_ = (path_->values().array() / -2).exp();
    work_ = inverse_sd_.asDiagonal() * days_.returns;
    kernels_.gram(work_.data(), work_.rows(), order(), scatter_.sum.data());
  }

  void fill_gaps(Rng& rng) {
    if (days_.gaps.empty()) return;
    Matrix part(length(days_.partial), order());
    for (Index a = 0; a < part.rows(); ++a) part.row(a) = work_.row(days_.partial[a]);
    impute(days_.patterns, matrix_->precision(), part, rng);
    for (Index g = 0; g < length(days_.gaps); ++g) {
      const auto [a, j] = days_.gaps[g];
      gap(g) = part(a, j) / inverse_sd_(days_.partial[a]);
    }
  }

  // y'K y for each day, from the lower triangle of K alone.
  const Vector& squares() {
    triangle_ = matrix_->precision().triangularView<Eigen::Lower>();
    triangle_.diagonal() /= 2;
    kernels_.multiply(days_.returns.data(), triangle_.data(), work_.rows(), order(), work_.data());
    squares_.setZero(work_.rows());
    for (Index j = 0; j < order(); ++j) squares_ += work_.col(j).cwiseProduct(days_.returns.col(j));
    squares_ = (2 * squares_).cwiseMax(0);
    return squares_;
  }

  const Kernels& kernels_;
  Days days_;
  Index recorded_days_;
  Scatter scatter_;
  std::optional<VolatilityPath> path_;
  std::unique_ptr<MatrixSampler> matrix_;
  Vector inverse_sd_, squares_;
  Matrix work_, triangle_;
};

}  // namespace

ModelFactory volatility_model(const PriorFactory& prior, const Kernels& kernels,
                              const Matrix& returns,
                              const std::optional<VolatilityPrior>& volatility,
                              Index recorded_days) {
  return [prior, &kernels, days = Days(returns), volatility, recorded_days](Rng& rng) {
    return std::make_unique<VolatilityModel>(prior, kernels, days, volatility, recorded_days, rng);
  };
}

}  // namespace corbayes
