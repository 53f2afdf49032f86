// Normal columns beside others. With t the inverse of its standard deviation, an observed value
// has the density t N(t r; centre, sd^2), where r is the value less any mean that is not rescaled.
#include <cmath>

#include "math/slice.h"
#include "models/responses/columns/column.h"

namespace corbayes {
namespace {

// The density of log t, with the missing cells integrated out: t^power exp(t cross - t^2 squares /
// 2).
struct InverseSdPosterior {
  double power, squares, cross = 0;

  // Adds the cells of `r` that are not NaN.
  void add(const Vector& r, const Vector& centre, double sd) {
    const Vector seen = r.array().isNaN().select(0, r);
    power += static_cast<double>((!r.array().isNaN()).count());
    squares += seen.squaredNorm() / (sd * sd);
    cross += seen.dot(centre) / (sd * sd);
  }

  double update(double t, Rng& rng) const {
    const auto log_density = [&](double log_t) {
      const double value = std::exp(log_t);
      return power * log_t + value * (cross - squares * value / 2);
    };
    return std::exp(slice_step(std::log(t), 2 / std::sqrt(power), log_density, rng));
  }
};

void draw_missing_cells(const Vector& y, const Vector& centre, double sd, VectorRef latent,
                        Rng& rng) {
  for (Index i = 0; i < y.size(); ++i) {
    if (std::isnan(y(i))) latent(i) = centre(i) + sd * rng.normal();
  }
}

class NormalColumn final : public LatentColumn {
 public:
  explicit NormalColumn(const ColumnSpec& spec) : spec_(spec) { has_unit_variance = false; }

  int cycles() const override { return 1; }
  double cell_cost() const override { return 0.008; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = spec_.first; g < spec_.end; ++g) {
      const MarginSpec& margin = spec_.margin(g);
      ColumnPart& part = parts[g - spec_.first];
      double& sd = spec_.tables[g].sd(spec_.j);
      sd = margin["sd"] * std::exp(rng.normal() / std::sqrt(static_cast<double>(margin.y.size())));
      draw_missing_cells(margin.y, part.centre, sd, part.latent, rng);
    }
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = spec_.first; g < spec_.end; ++g) {
      const MarginSpec& margin = spec_.margin(g);
      ColumnPart& part = parts[g - spec_.first];
      const auto predictor = spec_.tables[g].predictor.col(spec_.j);
      double& sd = spec_.tables[g].sd(spec_.j);
      const Vector error_centre = (part.centre - predictor) / sd;
      const double error_sd = part.sd / sd;
      InverseSdPosterior posterior{2 * margin["shape"], 2 * margin["rate"]};
      posterior.add(margin.y - predictor, error_centre, error_sd);
      sd = 1 / posterior.update(1 / sd, rng);
      draw_missing_cells(margin.y, predictor + sd * error_centre, sd * error_sd, part.latent, rng);
    }
  }

 private:
  ColumnSpec spec_;
};

// The latent value is t y, and t is half-normal.
class RescaledNormalColumn final : public LatentColumn {
 public:
  explicit RescaledNormalColumn(const ColumnSpec& spec) : spec_(spec) {
    family = "inverse_sd";
    prior_precision = spec.margin(spec.first)["precision"];
  }

  int cycles() const override { return 1; }
  double cell_cost() const override { return 0.005; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    parameters.setConstant(1, std::exp(rng.uniform() - 0.5));
    fill(parts, rng);
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    InverseSdPosterior posterior{1, prior_precision};
    for (Index g = 0; g < length(parts); ++g) posterior.add(y(g), parts[g].centre, parts[g].sd);
    parameters(0) = posterior.update(parameters(0), rng);
    fill(parts, rng);
  }

 private:
  const Vector& y(Index part) const { return spec_.margin(spec_.first + part).y; }

  void fill(std::vector<ColumnPart>& parts, Rng& rng) const {
    for (Index g = 0; g < length(parts); ++g) {
      parts[g].latent = parameters(0) * y(g);
      draw_missing_cells(y(g), parts[g].centre, parts[g].sd, parts[g].latent, rng);
    }
  }

  ColumnSpec spec_;
};

}  // namespace

std::unique_ptr<LatentColumn> normal_column(const ColumnSpec& spec) {
  return std::make_unique<NormalColumn>(spec);
}

std::unique_ptr<LatentColumn> rescaled_normal_column(const ColumnSpec& spec) {
  return std::make_unique<RescaledNormalColumn>(spec);
}

}  // namespace corbayes
