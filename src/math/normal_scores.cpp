#include "math/normal_scores.h"

#include <cmath>

#include "math/chebyshev.h"
#include "math/special.h"

namespace corbayes {
namespace {

// The table is a Chebyshev series in 2 kLeastTableDf / df - 1, so it has no upper limit on df.
constexpr double kLeastTableDf = 1;
constexpr int kDfTerms = 18;

using SeriesTable = Eigen::Matrix<double, kSeriesTerms, kDfTerms>;

SeriesTable build_table() {
  Matrix values(kSeriesTerms, kDfTerms);
  for (Index j = 0; j < kDfTerms; ++j) {
    const double df = 2 * kLeastTableDf / (1 + std::cos(node_angle(j, kDfTerms)));
    for (Index i = 0; i < kSeriesTerms; ++i) {
      const double v = std::cos(node_angle(i, kSeriesTerms));
      const double u = 4 * (kSeriesSlope / (v + kSeriesOffset) - 1);
      values(i, j) = exact_t_score(std::sqrt(df * std::expm1(u)), df) / std::sqrt(df * u);
    }
  }
  const Matrix coefficients = product(product(chebyshev_transform(kSeriesTerms), values),
                                      chebyshev_transform(kDfTerms).transpose());
  return product(chebyshev_powers(kSeriesTerms), coefficients);
}

TSeries series_at(double df) {
  static const SeriesTable table = build_table();
  const double position = 2 * kLeastTableDf / df - 1;
  Eigen::Matrix<double, kDfTerms, 1> basis;
  Eigen::Matrix<double, kDfTerms, 1> derivatives;
  basis.head<2>() << 1, position;
  derivatives.head<2>() << 0, 1;
  for (Index k = 2; k < kDfTerms; ++k) {
    basis(k) = 2 * position * basis(k - 1) - basis(k - 2);
    derivatives(k) = 2 * basis(k - 1) + 2 * position * derivatives(k - 1) - derivatives(k - 2);
  }
  derivatives *= -2 * kLeastTableDf / (df * df);
  TSeries series{df, t_log_constant(df), t_log_constant_by_df(df), {}, {}};
  using Terms = Eigen::Map<Eigen::Matrix<double, kSeriesTerms, 1>>;
  Terms(series.value) = table.lazyProduct(basis);
  Terms(series.value_by_df) = table.lazyProduct(derivatives);
  return series;
}

// z_by_df is a central difference here. It only steers proposals, so its error biases nothing.
void score_exactly(double x, double df, Index i, const ScoreArrays& out) {
  const double u = t_log_kernel(x, df);
  const double step = 1e-5 * df;
  out.z[i] = exact_t_score(x, df);
  out.f[i] = t_log_constant(df) - u * (df + 1) / 2;
  out.z_by_x[i] = std::exp(out.f[i] + out.z[i] * out.z[i] / 2 + kLogRootTwoPi);
  out.z_by_df[i] = (exact_t_score(x, df + step) - exact_t_score(x, df - step)) / (2 * step);
  out.f_by_x[i] = -(df + 1) * x / (df + x * x);
  out.f_by_df[i] = t_log_constant_by_df(df) - u / 2 - x * out.f_by_x[i] / (2 * df);
}

}  // namespace

void normal_scores(const Kernels& kernels, ConstVectorRef x, double df, const ScoreArrays& out) {
  if (std::isinf(df)) {
    for (Index i = 0; i < x.size(); ++i) {
      out.z[i] = x(i);
      out.z_by_x[i] = 1;
      out.f[i] = -x(i) * x(i) / 2 - kLogRootTwoPi;
      out.f_by_x[i] = -x(i);
      out.z_by_df[i] = out.f_by_df[i] = 0;
    }
    return;
  }
  const bool tabulated = df >= kLeastTableDf;
  if (tabulated && kernels.t_scores(series_at(df), x.data(), x.size(), out)) return;
  const double limit = tabulated ? std::sqrt(df * std::expm1(kSeriesLimit)) : 0;
  for (Index i = 0; i < x.size(); ++i) {
    if (!(std::abs(x(i)) < limit)) score_exactly(x(i), df, i, out);
  }
}

}  // namespace corbayes
