// Special functions that are safe on worker threads: they never call R, throw or set globals.
#ifndef CORBAYES_MATH_SPECIAL_H_
#define CORBAYES_MATH_SPECIAL_H_

namespace corbayes {

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLogRootTwoPi = 0.91893853320467274178;

double log_gamma(double x);
double normal_cdf(double x);
double normal_quantile(double probability);

// The log density of Student's t at zero, and its derivative in `df`.
double t_log_constant(double df);
double t_log_constant_slope(double df);

// log(1 + x^2 / df), without overflow.
double t_log_kernel(double x, double df);

// qnorm(pt(x, df)) to full precision, however far out `x` is.
double exact_t_score(double x, double df);

}  // namespace corbayes

#endif  // CORBAYES_MATH_SPECIAL_H_
