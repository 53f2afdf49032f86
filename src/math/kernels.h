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
  double log_constant_slope;
  double value[kSeriesTerms];     // g, in rising powers of v
  double df_slope[kSeriesTerms];  // its derivative in df at fixed u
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
};

struct Kernels {
  const char* name;
  // Fills `out` for the `n` points of `x`, and says whether all were within the series' range.
  bool (*t_scores)(const TSeries& series, const double* x, std::ptrdiff_t n,
                   const ScoreArrays& out);
  // out = a b for column-major n x p `a` and p x p `b`, skipping the zeros of `b`.
  void (*multiply)(const double* a, const double* b, std::ptrdiff_t n, std::ptrdiff_t p,
                   double* out);
  // The same for one column `b`.
  void (*combine)(const double* a, const double* b, std::ptrdiff_t n, std::ptrdiff_t p,
                  double* out);
  // out = a'a for column-major n x p `a`.
  void (*gram)(const double* a, std::ptrdiff_t n, std::ptrdiff_t p, double* out);
  // out += a b' for column-major p x rank `a` and `b`.
  void (*add_outer)(const double* a, const double* b, std::ptrdiff_t p, std::ptrdiff_t rank,
                    double* out);
  // A transition of the `n` values of `z` that keeps their law, with random numbers from `seed`.
  void (*slice_truncated)(const TruncatedArrays& law, std::ptrdiff_t n, std::uint64_t seed,
                          double* z);
};

const Kernels& portable_kernels();
const Kernels& avx2_kernels();
const Kernels& avx512_kernels();

// The fastest set for this processor. The environment variable CORBAYES_KERNELS limits the choice
// to "avx2" or "portable". Call it on the main thread.
const Kernels& select_kernels();

}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_H_
