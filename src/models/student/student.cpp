#include "models/student/student.h"

#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "math/slice.h"
#include "math/special.h"
#include "models/gaussian/missing_cells.h"

namespace corbayes {
namespace {

// One group's degrees of freedom, and its rows' squared Mahalanobis distances.
class Tails {
 public:
  explicit Tails(double start) : df(start) {}

  void measure(const GroupRows& rows, const Matrix& precision) {
    order_ = static_cast<double>(rows.y.cols());
    residual_ = rows.table - rows.regression.mean();
    pulled_.resize(residual_.rows(), residual_.cols());
    rows.regression.kernels().multiply(residual_.data(), precision.data(), residual_.rows(),
                                       residual_.cols(), pulled_.data());
    squares.setZero(residual_.rows());
    for (Index j = 0; j < residual_.cols(); ++j)
      squares += residual_.col(j).cwiseProduct(pulled_.col(j));
    squares = squares.cwiseMax(0);
  }

  // With the weights integrated out, and K multiplied by `size`.
  double log_likelihood(double at_df, double size) {
    terms_ = 1 + squares.array() * (size / at_df);
    return count() * (log_gamma((at_df + order_) / 2) - log_gamma(at_df / 2) +
                      order_ / 2 * std::log(size / at_df)) -
           (at_df + order_) / 2 * sum_log(terms_);
  }

  void update_df(double least, double most, Rng& rng) {
    const auto log_density = [&](double log_df) {
      const double value = std::exp(log_df);
      if (value < least * (1 - 1e-12) || value > most * (1 + 1e-12))
        return -std::numeric_limits<double>::infinity();
      return log_df + log_likelihood(value, 1);
    };
    if (least < most)
      df = std::exp(slice_step(std::log(df), 8 / std::sqrt(count() + 16), log_density, rng));
  }

  void draw_weights(Vector& weights, Rng& rng) const {
    for (Index i = 0; i < weights.size(); ++i)
      weights(i) = rng.chi_squared(df + order_) / (df + squares(i));
  }

  double count() const { return static_cast<double>(squares.size()); }

  double df;
  Vector squares;

 private:
  double order_ = 0;
  Vector terms_;
  Matrix residual_, pulled_;
};

class StudentModel final : public Model {
 public:
  StudentModel(const MatricesFactory& prior, RowsInGroups groups, double least_df, double most_df,
               Rng& rng)
      : groups_(std::move(groups)),
        cells_(observe_cells(groups_, rng)),
        least_df_(least_df),
        most_df_(most_df) {
    for (Index g = 0; g < groups_.size(); ++g) {
      groups_[g].weights.setOnes(groups_[g].y.rows());
      tails_.emplace_back(least_df * std::pow(most_df / least_df, rng.uniform()));
    }
    matrices_ = prior(groups_.scatters(), rng);
  }

  // Given the weights, neither the degrees of freedom nor the size of K could move far.
  void update(Rng& rng, const Phase& phase) override {
    matrices_->update(groups_.scatters(), rng, phase);
    groups_.update_coefficients(*matrices_, rng);
    cells_->update(groups_, *matrices_, rng);
    for (Index g = 0; g < groups(); ++g) {
      tails_[g].measure(groups_[g], matrices_->of(g).precision());
      tails_[g].update_df(least_df_, most_df_, rng);
    }
    matrices_->for_each_sampler(groups(), [&](MatrixSampler& sampler, Index first, Index end) {
      update_size(sampler, first, end, rng);
    });
    for (Index g = 0; g < groups(); ++g) tails_[g].draw_weights(groups_[g].weights, rng);
  }

  void visit(Archive& archive) override {
    matrices_->visit(archive);
    groups_.visit(archive);
    for (Index g = 0; g < groups(); ++g) {
      archive.for_group(g, groups(), [&] {
        archive.field("df", tails_[g].df);
        archive.field("weights", groups_[g].weights);
      });
    }
  }

  Index groups() const override { return groups_.size(); }
  const CurrentMatrix& matrix(Index group) const override { return matrices_->of(group); }
  Matrix errors(Index group) const override { return groups_[group].errors(); }

  void record(Index group, Trace& trace) const override {
    trace.append("coef", groups_[group].regression.coefficients());
    trace.append("df", tails_[group].df);
  }

 private:
  void update_size(MatrixSampler& sampler, Index first, Index end, Rng& rng) {
    const std::optional<SizeLaw> law = sampler.size_law();
    if (!law) return;
    const auto log_density = [&](double log_size) {
      double total = law->shape * log_size - law->rate * std::exp(log_size);
      for (Index g = first; g < end; ++g)
        total += tails_[g].log_likelihood(tails_[g].df, std::exp(log_size));
      return total;
    };
    double information = law->shape;
    for (Index g = first; g < end; ++g) information += tails_[g].count();
    const double size = std::exp(slice_step(0, 3 / std::sqrt(information), log_density, rng));
    sampler.resize(size);
    for (Index g = first; g < end; ++g) tails_[g].squares *= size;
  }

  RowsInGroups groups_;
  std::unique_ptr<Observation> cells_;
  double least_df_, most_df_;
  std::vector<Tails> tails_;
  std::unique_ptr<GroupMatrices> matrices_;
};

}  // namespace

ModelFactory student_model(const MatricesFactory& prior, const RowsInGroups& groups,
                           double least_df, double most_df) {
  return [prior, groups, least_df, most_df](Rng& rng) {
    return std::make_unique<StudentModel>(prior, groups, least_df, most_df, rng);
  };
}

}  // namespace corbayes
