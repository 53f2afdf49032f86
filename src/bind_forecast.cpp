// Forecasts from a volatility model, and the filters that sharpen them.
#include <optional>
#include <vector>

#include "convert.h"
#include "math/symmetric_root.h"
#include "models/scales/volatility/forecast/horizon.h"

using namespace corbayes;

namespace {

CorrelationFilter as_correlation_filter(const Rcpp::List& spec, Index assets) {
  const Vector law = as_vector(spec["law"], 3, "law");
  return {law(0), law(1), law(2), Rcpp::as<double>(spec["anchor"]),
          as_square(spec["recent"], assets, "recent")};
}

ComponentFilter as_component_filter(const Rcpp::List& spec, Index assets) {
  const Vector law = as_vector(spec["law"], 10, "law");
  return {{law(0), law(1), law(2), law(3), {law(4), law(5)}, {law(6), law(7)}, {law(8), law(9)}},
          as_vector(spec["direction"], assets, "direction"),
          as_vector(spec["state"], assets + 2, "state")};
}

// Steps through the draws of outlook_draws() in R/result-outlook.R.
class Outlooks {
 public:
  explicit Outlooks(const Rcpp::List& spec) : regimes_(spec["regimes"]) {
    require_size(regimes_.size() > 0, "regimes");
    const PackedView first = as_packed_view(Rcpp::as<Rcpp::List>(regimes_[0])["matrices"]);
    draws = first.draws;
    assets = first.order;
    for (SEXP each : regimes_) {
      const Rcpp::List regime(each);
      const PackedView view = as_packed_view(regime["matrices"]);
      require_size(view.draws == draws && view.order == assets, "matrices");
      readers_.emplace_back(view);
      sds_.push_back(as_matrix(regime["sd"], assets, draws, "sd"));
    }
    const Index count = regimes_.size();
    transitions_ = as_matrix(spec["transitions"], count * count, draws, "transitions");
    last_regime_ = as_matrix(spec["last_regime"], count, draws, "last_regime");
    paths_ = as_matrix(spec["paths"], 3 * (assets + 1), draws, "paths");
    garch_ = as_matrix(spec["garch"], 3 * assets, draws, "garch");
    df_ = as_vector(spec["df"], draws, "df");
    require_size((df_.array() > 0).all(), "df");
    outlook_.garch.units = as_vector(spec["units"], assets, "units");
    outlook_.covariances.resize(count);
    outlook_.means.next = outlook_.means.constants = Vector::Zero(assets);
    if (spec.containsElementNamed("coefficients")) {
      last_returns_ = as_vector(spec["last_returns"]);
      require_size(last_returns_.size() == 0 || last_returns_.size() == assets, "last_returns");
      coefficients_ = as_matrix(spec["coefficients"], (last_returns_.size() + 1) * assets, draws,
                                "coefficients");
    }
    if (spec.containsElementNamed("correlations"))
      outlook_.correlations = as_correlation_filter(spec["correlations"], assets);
    if (spec.containsElementNamed("components"))
      outlook_.components = as_component_filter(spec["components"], assets);
  }

  // Draws count from one, and must not fall.
  const Outlook& at(Index draw) {
    Rcpp::checkUserInterrupt();
    for (; current_ < draw; ++current_) {
      for (MatrixReader& reader : readers_) reader.next();
    }
    const Index column = draw - 1;
    const Index count = length(readers_);
    for (Index g = 0; g < count; ++g) {
      outlook_.covariances[g] = readers_[g].covariance();
      scale_symmetric(sds_[g].col(column), outlook_.covariances[g]);
    }
    outlook_.transitions =
        Eigen::Map<const Matrix>(&transitions_(0, column), count, count).transpose();
    outlook_.regime_probs = crossprod(outlook_.transitions, last_regime_.col(column));
    outlook_.df = df_(column);
    const Eigen::Map<const Matrix> paths(&paths_(0, column), assets + 1, 3);
    outlook_.paths = {paths.col(0), paths.col(1), paths.col(2), Vector::Zero(assets + 1)};
    outlook_.paths.advance();
    const Eigen::Map<const Matrix> garch(&garch_(0, column), assets, 3);
    outlook_.garch = {garch.col(0), garch.col(1), outlook_.garch.units, garch.col(2)};
    if (coefficients_.size() > 0) {
      const Index lags = last_returns_.size();
      const Eigen::Map<const Matrix> table(&coefficients_(0, column), lags + 1, assets);
      outlook_.means = {table.row(0), table.row(0), table.bottomRows(lags)};
      outlook_.means.advance(last_returns_);
    }
    return outlook_;
  }

  Index draws, assets;

 private:
  Rcpp::List regimes_;
  std::vector<MatrixReader> readers_;
  std::vector<Matrix> sds_;
  Matrix transitions_, last_regime_, paths_, garch_, coefficients_;
  Vector df_, last_returns_;
  Outlook outlook_;
  Index current_ = 0;
};

}  // namespace

// For each of `draws` (rising numbers), the returns of `horizon` days, in an array of dimension
// (draws, days, assets); or if `summed`, their sums.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_forecast_returns(const Rcpp::List& outlooks, SEXP draws, int horizon,
                                         bool summed, int seed) {
  Outlooks source(outlooks);
  const Indices chosen = as_chosen_draws(draws, source.draws);
  const Index count = length(chosen);
  in_range(horizon, 1, kUnlimited, "horizon");
  const Index rows = count * (summed ? 1 : horizon);
  Rcpp::NumericVector result(rows * source.assets);
  Eigen::Map<Matrix> out(result.begin(), rows, source.assets);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Mixing mixing;
  Outlook start;
  Outlook moving;
  for (Index c = 0; c < count; ++c) {
    if (c == 0 || chosen[c] != chosen[c - 1]) {
      start = source.at(chosen[c]);
      start.find_roots();
    }
    Outlook& outlook = horizon == 1 ? start : moving = start;
    for (Index day = 0; day < horizon; ++day)
      out.row(c + (summed ? 0 : day * count)) += outlook.draw(horizon - day - 1, mixing, rng);
  }
  return result;
}

// The `mean` and `cov` of the sum of `horizon` days, over `draws`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_forecast_moments(const Rcpp::List& outlooks, SEXP draws, int horizon) {
  Outlooks source(outlooks);
  const Indices chosen = as_chosen_draws(draws, source.draws);
  require_size(!chosen.empty(), "draws");
  in_range(horizon, 1, kUnlimited, "horizon");
  Matrix total = Matrix::Zero(source.assets, source.assets);
  Matrix means(length(chosen), source.assets);
  for (Index k = 0; k < length(chosen); ++k) {
    const Outlook& outlook = source.at(chosen[k]);
    total += sum_covariance(outlook, horizon);
    means.row(k) = sum_mean(outlook.means, horizon);
  }
  const Vector mean = means.colwise().mean();
  means.rowwise() -= mean.transpose();
  total += crossprod(means, means);
  return Rcpp::List::create(
      Rcpp::Named("mean") = std::vector<double>(mean.data(), mean.data() + mean.size()),
      Rcpp::Named("cov") = to_r(total / static_cast<double>(chosen.size())));
}

// A scenario of StressTest for each of `draws`. `assets` count from one.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_stress_scenarios(const Rcpp::List& outlooks, SEXP draws, int horizon, SEXP weights,
                                SEXP assets, SEXP returns, int seed) {
  Outlooks source(outlooks);
  const Indices chosen = as_chosen_draws(draws, source.draws);
  Indices given = as_indices(assets, 1, source.assets, "assets");
  require_size(!given.empty(), "assets");
  for (Index& asset : given) --asset;
  StressTest test(as_vector(weights, source.assets, "weights"), given,
                  as_vector(returns, length(given), "returns"),
                  in_range(horizon, 1, kUnlimited, "horizon"));
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> log_weights;
  std::vector<double> means;
  std::vector<double> sds;
  for (Index c = 0; c < length(chosen); ++c) {
    if (c == 0 || chosen[c] != chosen[c - 1]) test.start_from(source.at(chosen[c]));
    const StressTest::Scenario scenario = test.draw(rng);
    log_weights.push_back(scenario.log_weight);
    means.push_back(scenario.mean);
    sds.push_back(scenario.sd);
  }
  return Rcpp::List::create(Rcpp::Named("log_weight") = log_weights, Rcpp::Named("mean") = means,
                            Rcpp::Named("sd") = sds);
}

// Row h of `returns` is scored h days ahead, by each draw.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_forecast_densities(const Rcpp::List& outlooks, SEXP returns, int seed) {
  Outlooks source(outlooks);
  const Matrix days = as_table(returns, "returns");
  require_size(days.cols() == source.assets, "returns");
  Matrix log_densities(days.rows(), source.draws);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Mixing mixing;
  for (Index draw = 0; draw < source.draws; ++draw) {
    Outlook outlook = source.at(draw + 1);
    for (Index day = 0; day < days.rows(); ++day) {
      if (day > 0 && outlook.depends_on_returns()) {
        outlook.draw(kUnlimited, mixing, rng);
      } else if (day > 0) {
        outlook.skip(Vector::Zero(source.assets));
      }
      log_densities(day, draw) = outlook.density(days.row(day), rng).log_density;
    }
  }
  return to_r(log_densities);
}

// Takes the `filter` through the standardised `errors`. With `whiten`, it also returns them over
// the symmetric root of each day's scale matrix.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_filter_correlations(const Rcpp::List& filter, SEXP correlation, SEXP errors,
                                   bool whiten) {
  Matrix days = as_table(errors, "errors");
  const Matrix centre = as_square(correlation, days.cols(), "correlation");
  CorrelationFilter moving = as_correlation_filter(filter, days.cols());
  double total = 0;
  for (Index t = 0; t < days.rows(); ++t) {
    if (t % 64 == 0) Rcpp::checkUserInterrupt();
    const ObservedDay day(days.row(t));
    const Matrix scale = moving.scale(centre);
    total += moving.observe(day, scale);
    if (!whiten || day.count() == 0) continue;
    const Vector whitened = SymmetricRoot(day.block(scale)).solve(day.values);
    for (Index a = 0; a < day.count(); ++a) days(t, day.assets[a]) = whitened(a);
  }
  return Rcpp::List::create(
      Rcpp::Named("log_likelihood") = total, Rcpp::Named("anchor") = moving.anchor,
      Rcpp::Named("recent") = to_r(moving.recent), Rcpp::Named("whitened") = to_r(days));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_filter_components(const Rcpp::List& filter, SEXP whitened) {
  const Matrix days = as_table(whitened, "whitened");
  ComponentFilter moving = as_component_filter(filter, days.cols());
  double total = 0;
  for (Index t = 0; t < days.rows(); ++t) total += moving.observe(ObservedDay(days.row(t)));
  return Rcpp::List::create(Rcpp::Named("log_likelihood") = total,
                            Rcpp::Named("state") = to_r(moving.state()));
}

// The correlations that the `filters` forecast for each day, from the `errors` before it. The
// result has a row for each day, and a column for each of the `cells` of the matrix, counted from
// one.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_filtered_correlations(const Rcpp::List& filters, SEXP correlation,
                                              SEXP errors, SEXP cells) {
  const Matrix days = as_table(errors, "errors");
  const Matrix centre = as_square(correlation, days.cols(), "correlation");
  const Indices chosen = as_indices(cells, 1, centre.size(), "cells");
  CorrelationFilter correlations = as_correlation_filter(filters["correlations"], days.cols());
  std::optional<ComponentFilter> components;
  if (filters.containsElementNamed("components"))
    components = as_component_filter(filters["components"], days.cols());
  Matrix path(days.rows(), length(chosen));
  for (Index t = 0; t < days.rows(); ++t) {
    Rcpp::checkUserInterrupt();
    ObservedDay day(days.row(t));
    const Matrix scale = correlations.scale(centre);
    Matrix covariance = scale;
    correlations.observe(day, scale);
    if (components) {
      const Matrix root = SymmetricRoot(scale).matrix();
      covariance = product(product(root, components->covariance()), root);
      if (day.count() > 0) day.values = SymmetricRoot(day.block(scale)).solve(day.values);
      components->observe(day);
    }
    covariance = to_correlation(covariance);
    for (Index k = 0; k < path.cols(); ++k) path(t, k) = covariance(chosen[k] - 1);
  }
  return to_r(path);
}
