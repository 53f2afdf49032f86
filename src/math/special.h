// Special functions that are safe on worker threads: they never call R, throw or set globals.
#ifndef CORBAYES_MATH_SPECIAL_H_
#define CORBAYES_MATH_SPECIAL_H_

namespace corbayes {

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLogRootTwoPi = 0.91893853320467274178;

double log_gamma(double x);
double normal_cdf(double x);
double normal_quantile(double probability);
double digamma(double x);

// log P(Z > z) and its inverse, however far out z is.
double log_normal_tail(double z);
double upper_normal_quantile(double log_tail);

// The regularised incomplete gamma and beta functions, or their complements.
double incomplete_gamma(double shape, double x, bool upper);
double incomplete_beta(double a, double b, double x, bool upper);

// The log density of Student's t at zero, and its derivative in `df`.
double t_log_constant(double df);
double t_log_constant_by_df(double df);

// log(1 + x^2 / df), without overflow.
double t_log_kernel(double x, double df);

// qnorm(pt(x, df)) to full precision, however far out `x` is.
double exact_t_score(double x, double df);

}  // namespace corbayes

#endif  // CORBAYES_MATH_SPECIAL_H_
