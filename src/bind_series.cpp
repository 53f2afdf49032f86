// The term of lags, and the filter of series under its draws.
#include <algorithm>
#include <limits>

#include "convert_rows.h"
#include "models/likelihood/series_filter.h"
#include "models/terms/lags/lags.h"

using namespace corbayes;

namespace {

// Each row starts a series, or has one more row before it than the last had.
Indices as_earlier_counts(SEXP counts) {
  Indices earlier = as_indices(counts, 0, kUnlimited, "earlier");
  for (Index i = 0; i < length(earlier); ++i)
    require_size(earlier[i] == 0 || (i > 0 && earlier[i] == earlier[i - 1] + 1), "earlier");
  return earlier;
}

// Each matrix has a column for each draw.
class LawDraws {
 public:
  LawDraws(const Rcpp::List& laws, Index variables, Index draws)
      : p_(variables),
        order_(in_range(Rcpp::as<int>(laws["order"]), 1, kUnlimited, "order")),
        units_(in_range(Rcpp::as<int>(laws["unit_count"]), 1, kUnlimited, "unit_count")),
        lag_(as_matrix(laws["lag"], p_ * p_ * order_ * units_, draws, "lag")),
        cov_(as_matrix(laws["cov"], p_ * p_, draws, "cov")),
        early_lag_(as_matrix(laws["early_lag"], early_start(order_), draws, "early_lag")),
        early_cov_(as_matrix(laws["early_cov"], p_ * p_ * order_, draws, "early_cov")) {}

  Index order() const { return order_; }
  Index units() const { return units_; }

  RowLaw of_row(Index draw, Index earlier, Index unit) const {
    if (earlier >= order_)
      return {part(lag_, draw, unit * p_ * p_ * order_, order_), part(cov_, draw, 0, 1)};
    return {part(early_lag_, draw, early_start(earlier), earlier),
            part(early_cov_, draw, earlier * p_ * p_, 1)};
  }

 private:
  Index early_start(Index earlier) const { return p_ * p_ * earlier * (earlier - 1) / 2; }
  Matrix part(const Matrix& values, Index draw, Index first, Index squares) const {
    return Eigen::Map<const Matrix>(values.col(draw).data() + first, p_, p_ * squares);
  }

  Index p_, order_, units_;
  Matrix lag_, cov_, early_lag_, early_cov_;
};

}  // namespace

// R/term-lags.R describes the `term`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_lags(const Rcpp::List& term, SEXP early_prior) {
  const Index units = in_range(Rcpp::as<int>(term["unit_count"]), 1, kUnlimited, "unit_count");
  LagsSpec spec{in_range(Rcpp::as<int>(term["order"]), 1, kUnlimited, "order"),
                as_earlier_counts(term["earlier"]),
                as_places(term["unit"], units, "unit"),
                units,
                Rcpp::as<bool>(term["varies"]),
                {as_vector(term["units"]), Rcpp::as<double>(term["slab_shape"]),
                 Rcpp::as<double>(term["own_slab_rate"]), Rcpp::as<double>(term["cross_slab_rate"]),
                 Rcpp::as<double>(term["spread_scale"])},
                from_handle<PriorFactory>(early_prior)};
  require_size(spec.unit.size() == spec.earlier.size(), "unit");
  return to_handle(lags(std::move(spec)));
}

// The limits of the errors fill arrays of dimension (draws, rows, variables), and so does the
// `forecast` of each row that `is_forecast`, from the rows before it. The `log_density` has a row
// for each draw.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_filter_series(const Rcpp::List& rows, const Rcpp::List& laws, SEXP lower, SEXP upper,
                             int particles, int seed) {
  const Indices earlier = as_earlier_counts(rows["earlier"]);
  const Index count = length(earlier);
  const Matrix least = as_table(lower, "lower");
  const Matrix most = as_matrix(upper, least.rows(), least.cols(), "upper");
  require_size(count > 0 && least.rows() % count == 0, "lower");
  const Index draws = least.rows() / count;
  const LawDraws law_draws(laws, least.cols(), draws);
  const Indices unit = as_places(rows["unit"], law_draws.units(), "unit");
  const Vector is_forecast = as_vector(rows["is_forecast"], count, "is_forecast");
  require_size(length(unit) == count, "unit");
  if (!(least.array() <= most.array()).all())
    throw std::invalid_argument("`lower` is out of range");

  const Vector unlimited = Vector::Constant(least.cols(), std::numeric_limits<double>::infinity());
  Matrix log_density(draws, count);
  Matrix forecast = Matrix::Zero(least.rows(), least.cols());
  SeriesFilter filter(least.cols(), law_draws.order(),
                      in_range(particles, 1, kUnlimited, "particles"));
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  for (Index draw = 0; draw < draws; ++draw) {
    Rcpp::checkUserInterrupt();
    for (Index i = 0; i < count; ++i) {
      const RowLaw law = law_draws.of_row(draw, earlier[i], unit[i]);
      const Index line = draw + draws * i;
      const bool is_seen =
          least.row(line).array().isFinite().any() || most.row(line).array().isFinite().any();
      if (is_seen && is_forecast(i) != 0) {
        SeriesFilter ahead = filter;
        ahead.step(law, -unlimited, unlimited, rng);
        forecast.row(line) = ahead.drawn_errors();
      }
      log_density(draw, i) = filter.step(law, least.row(line), most.row(line), rng);
      if (!is_seen) forecast.row(line) = filter.drawn_errors();
    }
  }
  return Rcpp::List::create(Rcpp::Named("log_density") = to_r(log_density),
                            Rcpp::Named("forecast") = to_r(forecast));
}
