#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "geweke/laws.h"

namespace corbayes::geweke {
namespace {

constexpr double kHalfTurn = 3.14159265358979323846;
constexpr double kEulerGamma = 0.57721566490153286;

constexpr double kNegligibleLogMass = -700;

// The least count whose distribution function reaches that of the normal score z. The law is
// negative binomial, or Poisson if `dispersion` is zero.
double count_from_normal(double z, double mean, double dispersion) {
  const double target = normal_probability(z);
  double log_mass = dispersion > 0 ? -std::log1p(mean * dispersion) / dispersion : -mean;
  double total = std::exp(log_mass);
  double count = 0;
  while (total < target && (count < mean || log_mass > kNegligibleLogMass)) {
    log_mass += std::log(mean * (1 + count * dispersion) / ((count + 1) * (1 + mean * dispersion)));
    total += std::exp(log_mass);
    ++count;
  }
  return count;
}

// Replaces the observed values of a column by their ranks, of which none is below `least`.
void replace_by_ranks(VectorRef column, double least) {
  const Vector values = column;
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isnan(values(i)))
      column(i) = std::max(least, static_cast<double>((values.array() <= values(i)).count()));
  }
}

// A missing value agrees with anything.
bool agree(double implied, double observed) {
  return !(std::abs(implied - observed) > 1e-4 * std::max(1.0, std::abs(observed)));
}

// The sampler's latent variables must give back the data.
void require_agreement(double implied, double observed) {
  if (!agree(implied, observed)) {
    throw std::logic_error("a latent value gives " + std::to_string(implied) + " where " +
                           std::to_string(observed) + " was observed");
  }
}

// What the regressions share: the mean, the cutpoints and the missing cells.
class RegressionLaw : public DataLaw {
 public:
  explicit RegressionLaw(RegressionRows rows) : rows_(std::move(rows)) {}

  Matrix simulate(JointDraw& joint, Rng& rng) const final {
    const Draw& draw = joint.parts.at(rows_.group);
    // Groups of rows have the same effects, which the first draws.
    for (const EffectRows& term : rows_.effects) {
      if (rows_.group > 0) break;
      const Matrix covariance = joint.parts.at(term.part).covariance();
      joint.state[term.field] = as_field(normal_rows(term.level_count, covariance, rng));
    }
    Fields latent;
    Matrix y = simulate_about(mean(joint), draw, latent, rng);
    for (auto& [name, values] : latent) joint.state[rows_.prefix + name] = std::move(values);
    return y;
  }

  void measure(const JointDraw& joint, const Matrix& y, Statistics& statistics) const final {
    const Draw& draw = joint.parts.at(rows_.group);
    const std::vector<double>& coefficients = draw.values("coef");
    for (Index k = 0; k < length(coefficients); ++k) {
      // Ranks say nothing of their latent variable's intercept, which is held at zero.
      if (k % terms() == 0 && margin(k / terms()) == "adjusted_rank") continue;
      statistics["coef"].add(coefficients[k]);
      statistics["coef_square"].add(coefficients[k] * coefficients[k] - 0.25);
    }
    for (const double cutpoint : draw.values("cutpoint"))
      statistics["cutpoint"].add(cutpoint * cutpoint - 0.25);
    for (const EffectRows& term : rows_.effects) measure_effects(term, joint, statistics);
    measure_about(mean(joint), joint, y, statistics);
  }

 protected:
  virtual Matrix simulate_about(const Matrix& mean, const Draw& draw, Fields& latent,
                                Rng& rng) const = 0;
  virtual void measure_about(const Matrix& mean, const JointDraw& joint, const Matrix& y,
                             Statistics& statistics) const = 0;

  Index variables() const { return length(rows_.margins); }
  Index count() const { return rows_.x.rows() / (rows_.shared ? variables() : 1); }
  Index terms() const { return rows_.x.cols(); }
  const std::string& margin(Index j) const { return rows_.margins.at(j); }
  Index levels(Index j) const { return rows_.levels.at(j); }
  const SeriesErrors& series() const { return rows_.series; }
  const Draw& own(const JointDraw& joint) const { return joint.parts.at(rows_.group); }
  Matrix field(const JointDraw& joint, const std::string& name, Index columns) const {
    return field_matrix(joint.state, rows_.prefix + name, count(), columns);
  }

  // How many of the variables before j have this margin.
  Index earlier(Index j, const std::string& name) const {
    return std::count(rows_.margins.begin(), rows_.margins.begin() + j, name);
  }

  Matrix with_missing(Matrix y) const {
    for (const Index cell : rows_.missing) y(cell) = kMissing;
    return y;
  }

  // The boundaries between variable j's levels, of which the first is zero.
  std::vector<double> boundaries(const Draw& draw, Index j) const {
    Index first = 0;
    for (Index k = 0; k < j && !rows_.shared; ++k) first += std::max<Index>(levels(k) - 2, 0);
    std::vector<double> result{0};
    for (Index k = 0; k < levels(j) - 2; ++k) result.push_back(draw.value("cutpoint", first + k));
    return result;
  }

  double level(const Draw& draw, Index j, double latent) const {
    const std::vector<double> cuts = boundaries(draw, j);
    return static_cast<double>(std::upper_bound(cuts.begin(), cuts.end(), latent) - cuts.begin());
  }

 private:
  static Matrix effects_of(const EffectRows& term, const JointDraw& joint) {
    const Index order = joint.parts.at(term.part).matrix.rows();
    return field_matrix(joint.state, term.field, term.level_count, order);
  }

  static void measure_effects(const EffectRows& term, const JointDraw& joint,
                              Statistics& statistics) {
    const Draw& draw = joint.parts.at(term.part);
    const Matrix effects = effects_of(term, joint);
    statistics[term.field].add(mean_squares(effects, draw.covariance()).mean() - 1);
    for (const double sd : draw.values("sd")) {
      statistics[term.field + "_sd"].add(centred_half_t(sd));
      statistics[term.field + "_sd_square"].add(std::pow(centred_half_t(sd), 2) - 1.0 / 12);
    }
    // Only the posterior ties the effects to the coefficients.
    const double standardised = effects.col(0).mean() / std::sqrt(draw.covariance()(0, 0));
    statistics[term.field + "_by_coef"].add(standardised * joint.parts.at(0).value("coef"));
  }

  Matrix mean(const JointDraw& joint) const {
    const Draw& draw = own(joint);
    Matrix result = rows_.offset.size() > 0 ? rows_.offset : Matrix::Zero(count(), variables());
    for (Index k = 0; k < length(draw.values("imputed")); ++k)
      result(rows_.imputed_cells.at(k)) += draw.value("imputed", k);
    for (const EffectRows& term : rows_.effects) {
      const Matrix effects = effects_of(term, joint);
      for (Index j = 0; j < variables(); ++j) {
        for (Index k = 0; k < term.z.cols(); ++k) {
          for (Index i = 0; i < count(); ++i) {
            result(i, j) += rows_.shared
                                ? term.z(j * count() + i, k) * effects(term.level[i], k)
                                : term.z(i, k) * effects(term.level[i], j * term.z.cols() + k);
          }
        }
      }
    }
    for (Index j = 0; j < variables(); ++j) {
      if (margin(j) == "rank") continue;
      const Index first = rows_.shared ? 0 : (j - earlier(j, "rank")) * terms();
      for (Index k = 0; k < terms(); ++k) {
        result.col(j) += draw.value("coef", first + k) *
                         rows_.x.col(k).segment(rows_.shared ? j * count() : 0, count());
      }
    }
    return result;
  }

  RegressionRows rows_;
};

class CopulaLaw final : public RegressionLaw {
 public:
  using RegressionLaw::RegressionLaw;

 private:
  // With normal margins alone, the matrix has their scales.
  bool has_scores() const { return earlier(variables(), "normal") < variables(); }
  bool is_ranked(Index j) const { return margin(j) == "rank" || margin(j) == "adjusted_rank"; }
  bool is_count(Index j) const {
    return margin(j) == "poisson" || margin(j) == "negative_binomial";
  }
  // The sampler's latent value is the score of such a variable, and otherwise has the mean too.
  bool is_scored(Index j) const {
    const auto is_nonlinear = [&](Index k) { return margin(k) == "t" || is_count(k); };
    bool has_nonlinear = false;
    for (Index k = 0; k < variables(); ++k) has_nonlinear = has_nonlinear || is_nonlinear(k);
    return is_nonlinear(j) || (margin(j) == "normal" && has_nonlinear);
  }
  double df(const Draw& draw, Index j) const {
    return draw.value("df", earlier(j, "t") + earlier(j, "normal"));
  }

  double outcome(const Draw& draw, Index j, double score, double mean) const {
    const std::string& name = margin(j);
    if (name == "normal") return mean + draw.sd(j) * score;
    if (name == "t") return mean + draw.sd(j) * t_from_normal(score, df(draw, j));
    if (name == "poisson") return count_from_normal(score, std::exp(mean), 0);
    if (name == "negative_binomial")
      return count_from_normal(score, std::exp(mean), draw.value("dispersion", earlier(j, name)));
    if (name == "adjusted_rank") return mean + score;
    return name == "rank" ? score : level(draw, j, mean + score);
  }

  // A count that is alone has no score. So its zeros are set against their probabilities.
  static void measure_zeros(const Matrix& mean, double dispersion, const Matrix& y,
                            Statistics& statistics) {
    for (Index i = 0; i < y.rows(); ++i) {
      if (std::isnan(y(i))) continue;
      const double rate = std::exp(mean(i));
      const double chance =
          std::exp(dispersion > 0 ? -std::log1p(rate * dispersion) / dispersion : -rate);
      statistics["zero"].add((y(i) == 0 ? 1 : 0) - chance);
      statistics["zero_by_mean"].add(((y(i) == 0 ? 1 : 0) - chance) * mean(i));
    }
  }

  // In every other rank margin, the two lowest values are tied.
  Matrix simulate_about(const Matrix& mean, const Draw& draw, Fields& latent,
                        Rng& rng) const override {
    const Matrix scores = series().from_independent(draw, normal_rows(count(), draw.matrix, rng));
    Matrix whole(count(), variables());
    for (Index j = 0; j < variables(); ++j) {
      for (Index i = 0; i < count(); ++i) whole(i, j) = outcome(draw, j, scores(i, j), mean(i, j));
    }
    Matrix values = scores;
    for (Index j = 0; j < variables(); ++j) {
      if (!is_scored(j)) values.col(j) = mean.col(j) + draw.sd(j) * scores.col(j);
    }
    latent["latent"] = as_field(values);
    Matrix y = with_missing(whole);
    for (Index j = 0; j < variables(); ++j) {
      if (is_ranked(j)) replace_by_ranks(y.col(j), j % 2 == 0 ? 2 : 1);
    }
    return y;
  }

  void measure_about(const Matrix& mean, const JointDraw& joint, const Matrix& y,
                     Statistics& statistics) const override {
    const Draw& draw = own(joint);
    // The root of a dispersion is exponential with mean 1/2.
    for (const double dispersion : draw.values("dispersion"))
      statistics["dispersion"].add(std::log(dispersion) / 2 - std::log(0.5) + kEulerGamma);
    if (variables() == 1 && is_count(0)) {
      measure_zeros(mean, draw.has("dispersion") ? draw.value("dispersion") : 0, y, statistics);
      return;
    }
    const bool has_latent = has_scores() || (series().is_used() && y.hasNaN());
    Matrix scores = has_latent ? field(joint, "latent", variables()) : y;
    for (Index j = 0; j < variables(); ++j) {
      if (!is_scored(j)) scores.col(j) = (scores.col(j) - mean.col(j)) / draw.sd(j);
      if (margin(j) == "t") measure_df(df(draw, j), statistics);
      if (draw.has("sd") && (margin(j) == "t" || margin(j) == "normal"))
        measure_scale(draw.sd(j), statistics);
      for (Index i = 0; i < count() && !is_ranked(j); ++i) {
        // A score within rounding of a boundary between two values may give either.
        const double implied = outcome(draw, j, scores(i, j), mean(i, j));
        const double nudged = scores(i, j) + std::copysign(1e-6, y(i, j) - implied);
        if (!agree(implied, y(i, j)))
          require_agreement(outcome(draw, j, nudged, mean(i, j)), y(i, j));
        statistics["slope"].add(scores(i, j) * mean(i, j));
      }
    }
    series().measure(draw, scores, statistics);
    const Vector squares = mean_squares(series().to_independent(draw, scores), draw.matrix);
    for (Index i = 0; i < count(); ++i) statistics["fit"].add(squares(i) - 1);
    if (earlier(variables(), "rank") > 0 && variables() >= 4) {
      // Two rows are in the same order in two variables with Kendall's probability.
      const double agreement = (y(0, 1) - y(1, 1)) * (y(0, 3) - y(1, 3));
      const double sign = agreement == 0 ? 0 : std::copysign(1.0, agreement);
      const double cor = draw.matrix(1, 3);
      statistics["pair_order"].add((sign - 2 / kHalfTurn * std::asin(cor)) * cor);
    }
  }
};

class StudentRowsLaw final : public RegressionLaw {
 public:
  using RegressionLaw::RegressionLaw;

 private:
  Matrix simulate_about(const Matrix& mean, const Draw& draw, Fields& latent,
                        Rng& rng) const override {
    Matrix whole = normal_rows(count(), draw.covariance(), rng);
    for (Index i = 0; i < count(); ++i) {
      const double weight = rng.chi_squared(draw.value("df")) / draw.value("df");
      whole.row(i) = mean.row(i) + whole.row(i) / std::sqrt(weight);
      latent["weights"].push_back(weight);
    }
    latent["latent"] = as_field(whole);
    return with_missing(whole);
  }

  void measure_about(const Matrix& mean, const JointDraw& joint, const Matrix& y,
                     Statistics& statistics) const override {
    const Draw& draw = own(joint);
    for (const double sd : draw.values("sd")) measure_scale(sd, statistics);
    measure_df(draw.value("df"), statistics);
    statistics["weights"].add(field(joint, "weights", 1).mean() - 1);
    const Vector squares = mean_squares(y - mean, draw.covariance());
    for (Index i = 0; i < count(); ++i) {
      const double uniform = f_probability(squares(i), variables(), draw.value("df")) - 0.5;
      statistics["fit"].add(uniform);
      statistics["tails"].add(uniform * uniform - 1.0 / 12);
    }
  }
};

class LatentLaw final : public RegressionLaw {
 public:
  using RegressionLaw::RegressionLaw;

 private:
  Matrix views(const Draw& draw, const Matrix& latent) const {
    Matrix y = latent;
    for (Index j = 0; j < variables(); ++j) {
      if (margin(j) == "normal") y.col(j) /= draw.value("inverse_sd", earlier(j, "normal"));
      for (Index i = 0; i < count() && levels(j) > 0; ++i) y(i, j) = level(draw, j, latent(i, j));
    }
    y = with_missing(y);
    for (Index j = 0; j < variables(); ++j) {
      if (margin(j) == "adjusted_rank") replace_by_ranks(y.col(j), 1);
    }
    return y;
  }

  Matrix simulate_about(const Matrix& mean, const Draw& draw, Fields& latent,
                        Rng& rng) const override {
    const Matrix whole = mean + normal_rows(count(), draw.matrix, rng);
    latent["latent"] = as_field(whole);
    return views(draw, whole);
  }

  void measure_about(const Matrix& mean, const JointDraw& joint, const Matrix& y,
                     Statistics& statistics) const override {
    const Draw& draw = own(joint);
    const Matrix latent = field(joint, "latent", variables());
    const Matrix implied = views(draw, latent);
    const Matrix errors = latent - mean;
    statistics["fit"].add(mean_squares(errors, draw.matrix).mean() - 1);
    for (Index j = 0; j < variables(); ++j) {
      for (Index i = 0; i < count(); ++i) {
        require_agreement(implied(i, j), y(i, j));
        statistics["slope"].add(errors(i, j) * mean(i, j));
        statistics["square" + std::to_string(j + 1)].add(errors(i, j) * errors(i, j) - 1);
      }
      if (levels(j) > 0) measure_levels(y.col(j), mean.col(j), boundaries(draw, j), statistics);
    }
    // An inverse scale is half-normal with the variance 1/4.
    for (const double inverse_sd : draw.values("inverse_sd"))
      statistics["inverse_sd"].add(std::log(inverse_sd) + (kEulerGamma + 3 * std::log(2.0)) / 2);
    for (Index j = 1; j < variables(); ++j) {
      if (levels(j - 1) == 0 || levels(j) == 0) continue;
      const double cor = draw.matrix(j - 1, j);
      for (Index i = 0; i < count(); ++i) {
        if (std::isnan(y(i, j - 1) + y(i, j))) continue;
        const double both = y(i, j - 1) > 0 && y(i, j) > 0 ? 1 : 0;
        statistics["pair_fit"].add((both - both_positive(mean(i, j - 1), mean(i, j), cor)) * cor);
      }
    }
  }

  // The shares above the lowest and the highest boundary, against their probabilities.
  static void measure_levels(const Vector& y, const Vector& mean, const std::vector<double>& cuts,
                             Statistics& statistics) {
    for (Index i = 0; i < y.size(); ++i) {
      if (std::isnan(y(i))) continue;
      statistics["sign"].add(((y(i) > 0 ? 1 : 0) - normal_probability(mean(i))) * mean(i));
      if (cuts.size() == 1) continue;
      const double is_top = y(i) == static_cast<double>(cuts.size()) ? 1 : 0;
      statistics["top"].add((is_top - normal_probability(mean(i) - cuts.back())) * cuts.back());
    }
  }

  // Sheppard's integral, by the midpoint rule, for normal variables with means a and b.
  static double both_positive(double a, double b, double cor) {
    constexpr int kNodes = 20;
    double density = 0;
    for (int node = 0; node < kNodes; ++node) {
      const double angle = (node + 0.5) / kNodes * std::asin(cor);
      const double exponent = (a * a + b * b - 2 * a * b * std::sin(angle)) / 2;
      density += std::exp(-exponent / std::pow(std::cos(angle), 2)) / (2 * kHalfTurn * kNodes);
    }
    return normal_probability(a) * normal_probability(b) + density * std::asin(cor);
  }
};

}  // namespace

std::unique_ptr<DataLaw> copula_law(const RegressionRows& rows) {
  return std::make_unique<CopulaLaw>(rows);
}

std::unique_ptr<DataLaw> student_law(const RegressionRows& rows) {
  return std::make_unique<StudentRowsLaw>(rows);
}

std::unique_ptr<DataLaw> latent_law(const RegressionRows& rows) {
  return std::make_unique<LatentLaw>(rows);
}

}  // namespace corbayes::geweke
