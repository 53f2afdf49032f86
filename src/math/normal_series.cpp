#include "math/normal_series.h"

#include <cmath>

#include "math/chebyshev.h"
#include "math/special.h"

namespace corbayes {
namespace {

template <typename Function>
Series fit_series(double least, double most, Function function) {
  Series series{2 / (most - least), (most + least) / (least - most), {}};
  Vector values(Series::kTerms);
  for (Index node = 0; node < values.size(); ++node)
    values(node) =
        function((std::cos(node_angle(node, values.size())) - series.offset) / series.slope);
  Eigen::Map<Vector>(series.powers, values.size()) =
      product(chebyshev_powers(values.size()), product(chebyshev_transform(values.size()), values));
  return series;
}

NormalSeries fit_normal_series() {
  const auto tail = [](double t) {
    const double a = 1 / t - 4;
    return std::exp(log_normal_tail(a) + a * a / 2) / t;
  };
  const auto quantile = [](double s) {
    const double w = 1 / (s * s);
    return upper_normal_quantile(-w * w / 2) - w;
  };
  const auto place = [](double mass) { return std::pow(-2 * std::log(mass), -0.25); };
  return {fit_series(1 / (4 + kFarthestTail), 0.25, tail),
          fit_series(place(kLeastTail), place(0.5), quantile)};
}

}  // namespace

const NormalSeries& normal_series() {
  static const NormalSeries series = fit_normal_series();
  return series;
}

}  // namespace corbayes
