// Vector kernels on plain arrays, with the instruction set chosen at run time. No kernel file
// includes Eigen: its templates, compiled under two instruction sets, would break the
// one-definition rule.
#ifndef CORBAYES_MATH_KERNELS_H_
#define CORBAYES_MATH_KERNELS_H_

#include <cstddef>
#include <cstdint>

// MinGW does not align the stack for 32-byte vectors, so Windows takes the portable path.
#if defined(__x86_64__) && !defined(_WIN32)
#define CORBAYES_HAS_X86_KERNELS 1
#endif

namespace corbayes {

// With u = log(1 + x^2 / df), the normal score of a t variate is sign(x) sqrt(df u) g(v), where
// v = kSeriesSlope / (1 + u / 4) - kSeriesOffset maps u in [0, kSeriesLimit] onto [-1, 1].
inline constexpr int kSeriesTerms = 19;
inline constexpr double kSeriesLimit = 20;
inline constexpr double kSeriesSlope = 2 + 8 / kSeriesLimit;
inline constexpr double kSeriesOffset = kSeriesSlope - 1;

struct TSeries {
  double df;
  double log_constant;
  double log_constant_by_df;
  double value[kSeriesTerms];        // g, in rising powers of v
  double value_by_df[kSeriesTerms];  // its derivative in df at fixed u
};

// Where the score z and the log density f of each point go, with their derivatives.
struct ScoreArrays {
  double* z;
  double* z_by_x;
  double* z_by_df;
  double* f;
  double* f_by_x;
  double* f_by_df;
};

// Independent normals of one standard deviation, each confined to its own interval.
struct TruncatedArrays {
  const double* centre;
  double sd;
  const double* lower;
  const double* upper;
  // For slice_truncated() alone: if not null, each has its own variance in the place of `sd`.
  const double* variances = nullptr;
};

// Rows of a table, each a normal vector confined to a box. The arrays are column-major.
struct TruncatedRows {
  double* values;
  const double* mean;
  const double* lower;
  const double* upper;
  std::ptrdiff_t stride, count, columns;
};

// A new value for one variable from its marginal law, which the others follow by their `slopes` on
// it. The inverse of a slope of zero is given as zero.
struct RowShift {
  std::ptrdiff_t column;
  double variance;
  const double* slopes;
  const double* inverse_slopes;
};

// A move of each cell given the rest of its row, and then the shifts. Column j of `regressions` has
// variable j's coefficients on the others, and a zero for itself.
struct RowMoves {
  const double* regressions;
  const double* variances;
  const RowShift* shifts;
  std::ptrdiff_t shift_count;
};

// Rows are moved this many at a time.
inline constexpr int kStripRows = 32;
// A multiple of the doubles in any vector.
inline constexpr int kMostLanes = 8;
// The normal distribution function takes this many points at a time.
inline constexpr int kBatchPoints = 2 * kMostLanes;

// Part of a column-major matrix.
struct Panel {
  const double* data;
  std::ptrdiff_t stride, rows, columns;
};

// A polynomial in slope x + offset, which is within [-1, 1].
struct Series {
  static constexpr int kTerms = 16;
  double slope, offset;
  double powers[kTerms];
};

// Above a >= 0, the normal has the mass exp(-a^2 / 2) t tail(t), with t = 1 / (4 + a). With w the
// root of minus twice the log of that mass, a = w + quantile(1 / sqrt(w)).
struct NormalSeries {
  Series tail, quantile;
};

// The series hold down to this mass.
inline constexpr double kLeastTail = 1e-220;
inline constexpr double kFarthestTail = 32;
// A smaller mass of one variable's interval is raised to this.
inline constexpr double kLeastMass = 1e-200;

// Limits on a normal vector with mean zero and covariance U'U, for upper triangular `root` U.
struct Box {
  const double* root;
  const double* lower;
  const double* upper;
  std::ptrdiff_t order;
};

// The points `first` to `first + count` of two lattices, with `count` a multiple of kMostLanes.
// Point i of lattice l has the fractional part of shifts[2 j + l] + i generators[j] in dimension j.
struct LatticePair {
  const double* generators;
  const double* shifts;
  std::ptrdiff_t first, count;
};

// The sum over each lattice of its weights, and that over both of their squares, with the weights
// in units of 2^exponent.
struct WeightSums {
  double exponent = -1e9;
  double sums[2] = {};
  double squares = 0;
};

struct Pivot {
  double scale, linear, sign;
};

// A symmetric matrix whose columns are `stride` apart, a multiple of kMostLanes. Its further rows
// are zero, and it has one further column for work.
struct PaddedSquare {
  double* data;
  std::ptrdiff_t stride, order;
};

// These two have square matrices whose columns are `stride` apart, a multiple of kMostLanes, with
// zeros in the further rows. The metric of variable i has the root A (I + d d'), where A is the
// leading part of `upper_root` and d is column i of `directions`.
struct TriangleMetric {
  std::ptrdiff_t order, stride;
  const double *upper_root, *lower_root, *directions;
  double* work;
};

// The log density is the sum of `powers` times the logs of the `scales`, plus a quadratic form. The
// last three are for work, and must start at zero.
struct TrianglePosterior {
  std::ptrdiff_t order, stride;
  const double *scatter, *powers;
  double *scales, *upper, *lower, *by_products;
};

// Some edges at one vertex, as priors/columns/column_regression.h describes them. A pivot is
// negative if its edge is present.
struct EdgeBatch {
  double pivots[kBatchPoints], linear[kBatchPoints], log_prior[kBatchPoints];
  // Each edge's conditional probability of absence, and the chance that a step leaves it as it is.
  double absence[kBatchPoints], staying[kBatchPoints];
};

// Tables with a column of `assets` numbers for each day, where that is a multiple of kMostLanes. A
// shock is negative on a day without one. Where `held` is one, the value is a return, to be divided
// by its scale; where it is zero, the value is taken as it is.
struct GarchDays {
  std::ptrdiff_t assets, count;
  const double *shocks, *held, *values;
};

// The variance starts at one, and follows v <- constant + alpha shock + beta v. The scale is its
// root over `factor`.
struct GarchLaws {
  const double *constant, *alpha, *beta, *factor;
};

// The variances of one day more than there are, the values z over their scales, the products K z,
// and room for one day.
struct GarchPaths {
  double *variances, *scaled, *products, *work;
};

// A day's log likelihood is -shape log(1 + z'K z / df) / 2, or -z'K z / 2 if `df` is infinite, less
// the logs of the scales of its returns.
struct GarchTails {
  double df, shape;
};

// Each day's z'K z, and each asset's derivatives where constant + alpha + beta is held at one.
struct GarchDerivatives {
  double *squares, *by_alpha, *by_beta, *by_log_factor;
};

// One asset's days, with the coefficients of 1 / v and of its root in their log likelihoods.
struct GarchAsset {
  std::ptrdiff_t count;
  const double *shocks, *held, *squares, *cross;
};

// Over the days that are held, the sums of log v and of those two terms.
struct GarchSums {
  double log_variances[kMostLanes], squares[kMostLanes], cross[kMostLanes];
};

struct Kernels {
  const char* name;
  // Fills `out` for the `n` points of `x`, and says whether all were within the series' range.
  bool (*t_scores)(const TSeries& series, const double* x, std::ptrdiff_t n,
                   const ScoreArrays& out);
  // out = a b, skipping the zeros of `b`, which has so many `columns`.
  void (*multiply)(const Panel& a, const double* b, std::ptrdiff_t columns, double* out);
  // out = start + a x, where `start` may be null, or be `out`.
  void (*times)(const Panel& a, const double* x, const double* start, double* out);
  // out = a x for square `a` with zeros below its diagonal. `x` may be `out`.
  void (*times_upper)(const Panel& a, const double* x, double* out);
  // out = a'x. If `upper`, `a` is as above.
  void (*dots)(const Panel& a, const double* x, bool upper, double* out);
  // out = a'a for column-major n x p `a`.
  void (*gram)(const double* a, std::ptrdiff_t n, std::ptrdiff_t p, double* out);
  // out += a b', where the columns of `out` are `stride` apart.
  void (*add_outer)(const Panel& a, const Panel& b, double* out, std::ptrdiff_t stride);
  // A step of a Cholesky factorisation, or with a `sign` of -1 its reverse. Scales `column`, and
  // takes its squares from `diagonal` and a multiple from `linear`. `n` is a multiple of
  // kMostLanes.
  void (*eliminate)(Pivot pivot, std::ptrdiff_t n, double* column, double* diagonal,
                    double* linear);
  // Sweeps the first `count` pivots, and says whether they were all positive. If `is_whole`, a
  // sweep of them all leaves minus the inverse. Otherwise each acts on the later columns alone, and
  // a column is left with its regression on the pivots before it, above what they do not explain.
  bool (*sweep_pivots)(PaddedSquare a, std::ptrdiff_t count, bool is_whole, double* pivots);
  // Multiplies each variable's part of `x` by its metric's root, or by the transpose.
  void (*apply_triangle_root)(TriangleMetric metric, bool transposed, double* x);
  // Finds the scales and the gradient of the log density, and returns its quadratic form.
  double (*triangle_gradient)(TrianglePosterior law, const double* position, double* gradient);
  // Finds the last two arrays of `edges` from the first three.
  void (*weigh_edges)(double two_pi_over_rate, double eagerness, EdgeBatch& edges);
  // out = exp(factor x).
  void (*exponentials)(const double* x, double factor, std::ptrdiff_t n, double* out);
  // out = log(x) and 1 / sqrt(x), for positive numbers of full precision.
  void (*logarithms)(const double* x, std::ptrdiff_t n, double* out);
  void (*inverse_roots)(const double* x, std::ptrdiff_t n, double* out);
  // out = qnorm(x), down to kLeastTail.
  void (*normal_quantiles)(const NormalSeries& series, const double* x, std::ptrdiff_t n,
                           double* out);
  void (*normal_variates)(std::uint64_t seed, std::ptrdiff_t n, double* out);
  // out = a - b.
  void (*subtract)(const double* a, const double* b, std::ptrdiff_t n, double* out);
  // Sets (f, b) to (c f - s b, c b - s f).
  void (*rotate)(double c, double s, std::ptrdiff_t n, double* f, double* b);
  // Adds the weights of the GHK simulator to `sums`. If `strict`, a point with a mass raised to
  // kLeastMass has none. `work` has room for 2 kMostLanes vectors of the box's order.
  void (*add_box_weights)(const NormalSeries& series, const Box& box, const LatticePair& lattices,
                          bool strict, double* work, WeightSums& sums);
  // The log of the probability that `n` normals are in their intervals. Unless some are `bounded`,
  // each has an infinite limit. If `z` is given, it gets an exact draw of them.
  double (*log_truncated_mass)(const NormalSeries& series, TruncatedArrays law, std::ptrdiff_t n,
                               bool bounded, std::uint64_t seed, double* z);
  // A transition of the `n` values of `z` that keeps their law, with random numbers from `seed`.
  void (*slice_truncated)(TruncatedArrays law, std::ptrdiff_t n, std::uint64_t seed, double* z);
  // One that takes each value about as far to the other side of its law, and is not ergodic alone.
  // `n` is a multiple of kMostLanes.
  void (*reflect_truncated)(TruncatedArrays law, std::ptrdiff_t n, std::uint64_t seed, double* z);
  // As slice_truncated(), for rows. `work` has room for 3 kStripRows of them.
  void (*move_truncated_rows)(TruncatedRows rows, const RowMoves& moves, std::uint64_t seed,
                              double* work);
  // Finds the variances and the scaled values, and each asset's sum of log v where it is held.
  void (*garch_forward)(const GarchDays& days, GarchLaws laws, GarchPaths paths,
                        double* log_variance_sums);
  // The derivatives of the log likelihood, given all the `paths`.
  void (*garch_backward)(const GarchDays& days, GarchLaws laws, GarchPaths paths, GarchTails tails,
                         GarchDerivatives out);
  // For kMostLanes laws of one asset.
  void (*garch_candidates)(const GarchAsset& asset, GarchLaws laws, GarchSums& sums);
  // out = a b, where all three have a.rows rows, a multiple of kMostLanes. The rows of `b` beyond
  // the columns of `a` are not read.
  void (*multiply_padded)(const Panel& a, const double* b, std::ptrdiff_t columns, double* out);
};

const Kernels& portable_kernels();
const Kernels& avx2_kernels();
const Kernels& avx512_kernels();

// The fastest set for this processor. The environment variable CORBAYES_KERNELS limits the choice
// to "avx2" or "portable". Call it on the main thread.
const Kernels& select_kernels();
// That choice as it was when the package was loaded, for any thread.
extern const Kernels& loaded_kernels;

}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_H_
