#include "math/chain_diagnostics.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numeric>
#include <unsupported/Eigen/FFT>

#include "math/special.h"

namespace corbayes {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();
// Up to this lag, direct sums cost less than Fourier transforms.
constexpr Index kMostDirectLag = 80;
constexpr std::uint32_t kDigits = 512;

}  // namespace

ChainDiagnostics::ChainDiagnostics(Index draws, Index chains)
    : draws_(draws),
      chains_(chains),
      halves_(draws / 2, 2 * chains),
      normal_scores_(2 * halves_.size() + 1),
      sorted_(draws * chains),
      spare_(draws * chains) {
  for (Index twice = 2; twice < normal_scores_.size(); ++twice) {
    normal_scores_(twice) = normal_quantile((static_cast<double>(twice) / 2 - 0.375) /
                                            (static_cast<double>(halves_.size()) + 0.25));
  }
}

Diagnostics ChainDiagnostics::operator()(const double* values, bool ranked) {
  const Eigen::Map<const Matrix> all(values, draws_, chains_);
  const auto count = static_cast<double>(all.size());
  Diagnostics result{kUndefined, kUndefined, kUndefined, kUndefined, kUndefined, 0, 0};
  if (!all.allFinite()) return result;
  for (Index chain = 0; chain < chains_; ++chain) {
    const double first = all(0, chain);
    if (first != 0 && (all.col(chain).array() == first).all()) ++result.frozen_chains;
  }
  const double least = all.minCoeff();
  const double most = all.maxCoeff();
  result.sd =
      least == most ? 0 : std::sqrt((all.array() - all.mean()).square().sum() / (count - 1));
  const Index half = halves_.rows();
  if (result.sd == 0 || half < 3) return result;

  const auto set_halves = [&](auto transform) {
    for (Index chain = 0; chain < chains_; ++chain) {
      halves_.col(2 * chain) = all.col(chain).head(half).unaryExpr(transform);
      halves_.col(2 * chain + 1) = all.col(chain).tail(half).unaryExpr(transform);
    }
  };
  const double per_sd = 1 / result.sd;
  set_halves([&](double value) { return (value - values[0]) * per_sd; });
  result.mcse = result.sd / std::sqrt(effective_size());
  if (!ranked) return result;

  for (Index chain = 0; chain < chains_; ++chain) {
    for (Index i = 0; i < draws_; ++i) {
      const Index later = i - (draws_ - half);
      const Index place = i < half ? i : later >= 0 ? half + later : -1;
      sorted_[chain * draws_ + i] = {all(i, chain), place < 0 ? -1 : 2 * chain * half + place};
    }
  }
  sort(least, most);
  const double middle = sorted_[sorted_.size() / 2].first;
  result.share_tied = static_cast<double>((all.array() == middle).count()) / count;
  for (const double probability : {0.05, 0.95}) {
    set_halves(
        [limit = quantile(probability)](double value) { return value <= limit ? 1.0 : 0.0; });
    result.ess_tail = std::fmin(result.ess_tail, effective_size());
  }
  set_normal_scores(sorted_);
  result.rhat = rhat();
  result.ess_bulk = effective_size();
  fold();
  set_normal_scores(spare_);
  result.rhat = std::fmax(result.rhat, rhat());
  return result;
}

// A radix sort on each value's place in the range leaves little to compare, but where ties or long
// tails crowd many values into one place.
void ChainDiagnostics::sort(double least, double most) {
  const double per_range = static_cast<double>(kDigits * kDigits - 1) / (most - least);
  const auto key = [&](const Ranked& entry) {
    const double place = (entry.first - least) * per_range;
    return place < kDigits * kDigits ? static_cast<std::uint32_t>(place) : 0;
  };
  std::array<std::uint32_t, kDigits + 1> low{};
  std::array<std::uint32_t, kDigits + 1> high{};
  for (const Ranked& entry : sorted_) {
    ++low[key(entry) % kDigits + 1];
    ++high[key(entry) / kDigits + 1];
  }
  std::partial_sum(low.begin(), low.end(), low.begin());
  std::partial_sum(high.begin(), high.end(), high.begin());
  for (const Ranked& entry : sorted_) spare_[low[key(entry) % kDigits]++] = entry;
  for (const Ranked& entry : spare_) sorted_[high[key(entry) / kDigits]++] = entry;

  const auto by_value = [](const Ranked& a, const Ranked& b) { return a.first < b.first; };
  for (auto at = sorted_.begin();
       (at = std::is_sorted_until(at, sorted_.end(), by_value)) != sorted_.end();) {
    auto first = at;
    const std::uint32_t crowded = key(*at);
    while (first != sorted_.begin() && key(*(first - 1)) == crowded) --first;
    while (at != sorted_.end() && key(*at) == crowded) ++at;
    std::sort(first, at, by_value);
  }
}

// R's type 7.
double ChainDiagnostics::quantile(double probability) const {
  const double place = probability * static_cast<double>(sorted_.size() - 1);
  const double low = sorted_[static_cast<Index>(place)].first;
  const double high = sorted_[static_cast<Index>(std::ceil(place))].first;
  const double share = place - std::floor(place);
  return low == high ? low : (1 - share) * low + share * high;
}

void ChainDiagnostics::set_normal_scores(const std::vector<Ranked>& sorted) {
  Index ranked = 0;
  for (Index first = 0, end = 0; first < length(sorted); first = end) {
    Index tied = 0;
    for (; end < length(sorted) && sorted[end].first == sorted[first].first; ++end) {
      if (sorted[end].second >= 0) ++tied;
    }
    for (Index a = first; a < end; ++a) {
      if (sorted[a].second >= 0) halves_(sorted[a].second) = normal_scores_(2 * ranked + tied + 1);
    }
    ranked += tied;
  }
}

// Sets `spare_` to the distances from the median, which are sorted by merging its two sides.
void ChainDiagnostics::fold() {
  const double median = quantile(0.5);
  Index above = length(sorted_) / 2;
  Index below = above - 1;
  const Index end = length(sorted_);
  auto entry = spare_.begin();
  const auto take = [&](Index a) {
    *entry++ = {std::abs(sorted_[a].first - median), sorted_[a].second};
  };
  // Which side comes next is a toss-up, so it is chosen without a branch.
  while (below >= 0 && above < end) {
    const auto lower =
        static_cast<Index>(median - sorted_[below].first < sorted_[above].first - median);
    take(above + lower * (below - above));
    below -= lower;
    above += 1 - lower;
  }
  while (below >= 0) take(below--);
  while (above < end) take(above++);
}

double ChainDiagnostics::rhat() {
  if ((halves_.array() == halves_(0)).all()) return kUndefined;
  const auto n = static_cast<double>(halves_.rows());
  const auto m = static_cast<double>(halves_.cols());
  const Eigen::RowVectorXd means = halves_.colwise().mean();
  const double within = (halves_.rowwise() - means).squaredNorm() / (m * (n - 1));
  const double between = (means.array() - means.mean()).square().sum() / (m - 1);
  return std::sqrt(between / within + (n - 1) / n);
}

// Geyer's (1992) initial monotone sequence. It centres the columns of `halves_`.
double ChainDiagnostics::effective_size() {
  if ((halves_.array() == halves_(0)).all()) return kUndefined;
  const auto n = static_cast<double>(halves_.rows());
  const auto m = static_cast<double>(halves_.cols());
  const Eigen::RowVectorXd means = halves_.colwise().mean();
  halves_.rowwise() -= means;
  autocovariances_.resize(0);
  early_autocovariances_.clear();
  const double variance = mean_autocovariance(0);
  const double total = variance + (means.array() - means.mean()).square().sum() / (m - 1);
  const auto correlation = [&](Index lag) {
    return 1 - (variance * n / (n - 1) - mean_autocovariance(lag)) / total;
  };
  double even = 1;
  double pair = even + correlation(1);
  double least_pair = pair;
  double time = -1;
  for (Index lag = 0; lag < halves_.rows() - 5 && pair > 0; lag += 2) {
    least_pair = std::min(least_pair, pair);
    time += 2 * least_pair;
    even = correlation(lag + 2);
    pair = even + correlation(lag + 3);
  }
  if (even > 0 || pair >= 0) time += even;
  return n * m / std::max(time, 1 / std::log10(n * m));
}

// A series that is shifted by one lag after another is a matrix whose columns are one apart.
void ChainDiagnostics::find_more_autocovariances() {
  constexpr Index kLags = 8;
  const Index n = halves_.rows();
  const Index first = length(early_autocovariances_);
  const Index shared = std::max<Index>(n - first - kLags + 1, 0);
  Eigen::Matrix<double, kLags, 1> sums = Eigen::Matrix<double, kLags, 1>::Zero();
  Eigen::Matrix<double, kLags, 1> products;
  for (Index c = 0; c < halves_.cols(); ++c) {
    const double* series = &halves_(0, c);
    if (shared > 0) {
      loaded_kernels.dots({series + first, 1, shared, kLags}, series, false, products.data());
      sums += products;
    }
    for (Index k = 0; k < kLags; ++k) {
      for (Index i = shared; i + first + k < n; ++i) sums(k) += series[i] * series[i + first + k];
    }
  }
  for (Index k = 0; k < kLags; ++k)
    early_autocovariances_.push_back(sums(k) / static_cast<double>(halves_.size()));
}

double ChainDiagnostics::mean_autocovariance(Index lag) {
  const Index n = halves_.rows();
  if (lag <= kMostDirectLag) {
    while (length(early_autocovariances_) <= lag) find_more_autocovariances();
    return early_autocovariances_[lag];
  }
  if (autocovariances_.size() == 0) {
    Index size = 4;
    while (size < 2 * n) size *= 2;
    Eigen::FFT<double> fft;
    Vector series = Vector::Zero(size);
    Eigen::VectorXcd spectrum(size);
    Eigen::VectorXcd power = Eigen::VectorXcd::Zero(size);
    for (Index c = 0; c < halves_.cols(); ++c) {
      series.head(n) = halves_.col(c);
      fft.fwd(spectrum.data(), series.data(), size);
      power.real() += spectrum.cwiseAbs2();
    }
    fft.inv(series.data(), power.data(), size);
    autocovariances_ = series / static_cast<double>(halves_.size());
  }
  return autocovariances_(lag);
}

}  // namespace corbayes
