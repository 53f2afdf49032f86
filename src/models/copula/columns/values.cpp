// An observed value y has the latent value t y, and so the density t N(t y; centre, sd^2).
#include <cmath>

#include "math/slice.h"
#include "models/copula/columns/column.h"

namespace corbayes {
namespace {

class ValueColumn final : public LatentColumn {
 public:
  explicit ValueColumn(const ColumnSpec& spec) : precision_(spec.precision), y_(spec.y) {
    family = "inverse_sd";
    parameters.resize(1);
    for (Vector& y : y_) {
      Indices& missing = missing_.emplace_back();
      for (Index i = 0; i < y.size(); ++i) {
        if (!std::isnan(y(i))) continue;
        missing.push_back(i);
        y(i) = 0;
      }
      count_ += static_cast<double>(y.size() - length(missing));
    }
  }

  int cycles() const override { return 1; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    parameters(0) = std::exp(rng.uniform() - 0.5);
    fill(parts, rng);
  }

  // A slice step in log t, with the missing cells integrated out.
  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    double squares = precision_;
    double cross = 0;
    for (Index g = 0; g < length(parts); ++g) {
      squares += y_[g].squaredNorm() / (parts[g].sd * parts[g].sd);
      cross += y_[g].dot(parts[g].centre) / (parts[g].sd * parts[g].sd);
    }
    const auto log_density = [&](double log_t) {
      const double t = std::exp(log_t);
      return (count_ + 1) * log_t + t * (cross - squares * t / 2);
    };
    const double width = 2 / std::sqrt(count_ + 1);
    parameters(0) = std::exp(slice_step(std::log(parameters(0)), width, log_density, rng));
    fill(parts, rng);
  }

 private:
  void fill(std::vector<ColumnPart>& parts, Rng& rng) const {
    for (Index g = 0; g < length(parts); ++g) {
      parts[g].latent = parameters(0) * y_[g];
      for (const Index i : missing_[g])
        parts[g].latent(i) = parts[g].centre(i) + parts[g].sd * rng.normal();
    }
  }

  double precision_;
  std::vector<Vector> y_;  // With zeros where missing.
  std::vector<Indices> missing_;
  double count_ = 0;
};

}  // namespace

std::unique_ptr<LatentColumn> value_column(const ColumnSpec& spec) {
  return std::make_unique<ValueColumn>(spec);
}

}  // namespace corbayes
