// The priors are phi ~ normal (0, 0.49) within (-1, 1), tau ~ gamma (6, 2), a GARCH persistence
// ~ Beta(3, 2) with a Beta(2, 6) share of reaction, and a Beta(3, 2) chance of staying in a regime.
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "geweke/laws.h"

namespace corbayes::geweke {
namespace {

// The moments of an AR(1) path `x` from zero, and of its parameters.
void measure_path(const std::string& prefix, const std::vector<double>& x, double phi, double tau,
                  Statistics& statistics) {
  const double bound = 1 / 0.7;
  const double density = std::exp(-bound * bound / 2) / std::sqrt(2 * std::acos(-1.0));
  const double phi_square = 0.49 - 1.4 * density / (2 * normal_probability(bound) - 1);
  statistics[prefix + "phi"].add(phi);
  statistics[prefix + "phi_square"].add(phi * phi - phi_square);
  statistics[prefix + "tau"].add(tau - 3);
  statistics[prefix + "tau_square"].add((tau - 3) * (tau - 3) - 1.5);
  for (Index t = 0; t < length(x); ++t) {
    const double shock = (x[t] - (t > 0 ? phi * x[t - 1] : 0)) * std::sqrt(tau);
    statistics[prefix + "shock"].add(shock);
    statistics[prefix + "shock_square"].add(shock * shock - 1);
    if (t == 0) statistics[prefix + "first"].add(shock * shock - 1);
    if (t + 1 == length(x)) statistics[prefix + "last"].add(shock * shock - 1);
  }
}

void measure_garch(double alpha, double beta, Statistics& statistics) {
  const double persistence = alpha + beta;
  statistics["persistence"].add(persistence - 0.6);
  statistics["persistence_square"].add(persistence * persistence - 0.4);
  statistics["reaction"].add(alpha / persistence - 0.25);
  statistics["reaction_square"].add(std::pow(alpha / persistence, 2) - 1.0 / 12);
}

void measure_regimes(const JointDraw& joint, Statistics& statistics) {
  for (Index g = 0; g < length(joint.parts); ++g) {
    const double staying = joint.parts[g].value("transition", g);
    statistics["staying"].add(staying - 0.6);
    statistics["staying_square"].add(staying * staying - 0.4);
  }
  const std::vector<double>& regime = joint.state.at("regime");
  statistics["first_stay"].add((regime.at(0) == regime.at(1) ? 1 : 0) - 0.6);
}

class VolatilityLaw final : public DataLaw {
 public:
  VolatilityLaw(Vector units, Matrix lengths)
      : units_(std::move(units)), lengths_(std::move(lengths)), held_(lengths_.cwiseMin(1)) {
    for (Index j = 0; j < assets(); ++j) {
      for (Index t = 0; t < days(); ++t)
        held_.col(j).segment(first_day(t, j), span(t, j)).setOnes();
    }
  }

  Matrix simulate(JointDraw& joint, Rng& rng) const override {
    const Draw& draw = joint.parts.at(0);
    Matrix daily(days(), assets());
    Matrix y(days(), assets());
    std::vector<double> weights;
    std::vector<double> latent;
    along_days(joint, y, [&](Index t, const Vector& means, const Vector& scales) {
      weights.push_back(draw.has("df") ? rng.chi_squared(draw.value("df")) / draw.value("df") : 1);
      const Matrix errors = normal_rows(1, day_covariance(joint, t), rng);
      for (Index j = 0; j < assets(); ++j) {
        const double error = errors(j) * scales(j) / std::sqrt(weights.back());
        daily(t, j) = means(j) + error;
        y(t, j) =
            span(t, j) > 0 ? daily.col(j).segment(first_day(t, j), span(t, j)).sum() : kMissing;
        // A day without any return has no latent ones.
        if (span(t, j) == 0 && held_.row(t).sum() > 0) latent.push_back(error);
      }
    });
    joint.state["weights"] = weights;
    joint.state["latent"] = latent;
    return y;
  }

  void measure(const JointDraw& joint, const Matrix& y, Statistics& statistics) const override {
    const Draw& draw = joint.parts.at(0);
    const double df = draw.has("df") ? draw.value("df") : std::numeric_limits<double>::infinity();
    // A span's last error is what its earlier days leave of its return.
    auto latent = joint.state.at("latent").begin();
    Vector earlier = Vector::Zero(assets());
    along_days(joint, y, [&](Index t, const Vector& means, const Vector& scales) {
      Indices seen;
      Vector day(assets());
      for (Index j = 0; j < assets() && held_.row(t).sum() > 0; ++j) {
        day(j) = span(t, j) == 0 ? *latent++ : y(t, j) - means(j) - earlier(j);
        earlier(j) = span(t, j) == 0 ? earlier(j) + held_(t, j) * (means(j) + day(j)) : 0;
        if (held_(t, j) > 0) seen.push_back(j);
      }
      if (seen.empty()) return;
      Matrix covariance(length(seen), length(seen));
      gather(day_covariance(joint, t), seen, covariance);
      Matrix errors(1, length(seen));
      for (Index k = 0; k < length(seen); ++k) errors(k) = day(seen[k]) / scales(seen[k]);
      const double uniform =
          f_probability(mean_squares(errors, covariance)(0), length(seen), df) - 0.5;
      statistics["fit"].add(uniform);
      statistics["fit_square"].add(uniform * uniform - 1.0 / 12);
    });
    if (draw.has("coef")) measure_means(draw, statistics);
    if (draw.has("df")) measure_df(df, statistics);
    if (draw.has("phi"))
      measure_path("", draw.values("volatility"), draw.value("phi"), draw.value("tau"), statistics);
    for (Index j = 0; j < assets(); ++j) {
      if (draw.has("asset_phi")) {
        measure_path("asset_", joint.state.at(own_path(j)), draw.value("asset_phi", j),
                     draw.value("asset_tau", j), statistics);
      }
      if (draw.has("alpha"))
        measure_garch(draw.value("alpha", j), draw.value("beta", j), statistics);
    }
    for (const Draw& regime : joint.parts) {
      for (const double sd : regime.values("sd")) measure_scale(sd, statistics);
    }
    if (joint.parts.size() > 1) measure_regimes(joint, statistics);
  }

 private:
  Index days() const { return lengths_.rows(); }
  Index assets() const { return lengths_.cols(); }
  Index span(Index t, Index j) const { return static_cast<Index>(lengths_(t, j)); }
  Index first_day(Index t, Index j) const { return t + 1 - span(t, j); }

  // With a column per asset: its constant, and any lags. The first draw has none.
  Matrix coefficients(const Draw& draw) const {
    if (!draw.has("coef")) return Matrix::Zero(1, assets());
    const std::vector<double>& values = draw.values("coef");
    return Eigen::Map<const Matrix>(values.data(), length(values) / assets(), assets());
  }

  // The lags' standard deviation is half-normal with the scale 1 / (2 sqrt(assets)).
  void measure_means(const Draw& draw, Statistics& statistics) const {
    Matrix normals = coefficients(draw) * units_.cwiseSqrt().cwiseInverse().asDiagonal();
    if (draw.has("coef_sd")) {
      const double sd = draw.value("coef_sd");
      normals.bottomRows(assets()).array().colwise() *= units_.array().sqrt() / sd;
      statistics["lag_sd_square"].add(4 * static_cast<double>(assets()) * sd * sd - 1);
    }
    for (Index cell = 0; cell < normals.size(); ++cell) {
      const std::string name = cell % normals.rows() == 0 ? "constant" : "lag";
      statistics[name].add(normals(cell));
      statistics[name + "_square"].add(normals(cell) * normals(cell) - 1);
    }
  }

  static std::string own_path(Index j) { return std::to_string(j + 1) + ":asset_volatility"; }

  // A regime's sum over the one draw marks the days that it has.
  static Matrix day_covariance(const JointDraw& joint, Index t) {
    for (const Draw& regime : joint.parts) {
      // The draw that starts the chain has no regimes.
      const auto days = regime.sums.find("regime");
      if (days == regime.sums.end() || days->second.at(t) > 0) return regime.covariance();
    }
    throw std::logic_error("a day is in no regime");
  }

  // Calls use(t, means, scales) on each day, after which that day's returns must be in `y`.
  template <typename Use>
  void along_days(const JointDraw& joint, const Matrix& y, Use use) const {
    const Draw& draw = joint.parts.at(0);
    const auto path = [&](const std::string& name, Index t) {
      const auto found = joint.state.find(name);
      return found == joint.state.end() ? 0 : found->second.at(t);
    };
    Vector variances = Vector::Ones(assets());
    Vector scales(assets());
    const Matrix table = coefficients(draw);
    Vector terms = Vector::Unit(table.rows(), 0);
    for (Index t = 0; t < days(); ++t) {
      for (Index j = 0; j < assets(); ++j)
        scales(j) =
            std::exp((path("volatility", t) + path(own_path(j), t)) / 2) * std::sqrt(variances(j));
      use(t, Vector(table.transpose() * terms), scales);
      for (Index j = 0; j + 1 < terms.size(); ++j) terms(j + 1) = span(t, j) > 0 ? y(t, j) : 0;
      for (Index j = 0; j < assets() && draw.has("alpha"); ++j) {
        const double alpha = draw.value("alpha", j);
        const double beta = draw.value("beta", j);
        const double shock =
            span(t, j) > 0 ? y(t, j) * y(t, j) / (lengths_(t, j) * units_(j)) : variances(j);
        variances(j) = 1 - alpha - beta + alpha * shock + beta * variances(j);
      }
    }
  }

  Vector units_;
  Matrix lengths_;  // The days in each return, and zero for a missing one.
  Matrix held_;     // One where a return is observed or is part of a span.
};

}  // namespace

std::unique_ptr<DataLaw> volatility_law(const Vector& units, const Matrix& lengths) {
  return std::make_unique<VolatilityLaw>(units, lengths);
}

}  // namespace corbayes::geweke
