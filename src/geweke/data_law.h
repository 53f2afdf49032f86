// The simulators of Geweke's (2004) joint-distribution test. They are for the package's tests, and
// restate each model from its definition, with none of the code that samples it.
#ifndef CORBAYES_GEWEKE_DATA_LAW_H_
#define CORBAYES_GEWEKE_DATA_LAW_H_

#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "math/linalg.h"
#include "math/random.h"
#include "state/trace.h"

namespace corbayes::geweke {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

// The parameters of one group of rows, or of one regime.
struct Draw {
  Fields families;
  Fields sums;
  Matrix matrix;  // The covariance, apart from any family "sd".

  bool has(const std::string& family) const { return !values(family).empty(); }
  const std::vector<double>& values(const std::string& family) const;  // None if it is absent.
  double value(const std::string& family, Index k = 0) const { return values(family).at(k); }
  double sd(Index j) const { return has("sd") ? value("sd", j) : 1; }
  Matrix covariance() const;
};

// All that a chain has after an update. The latent variables are among the fields of its `state`.
struct JointDraw {
  std::vector<Draw> parts;
  Fields state;
};

// The mean of the values that are not missing.
class Mean {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    sum_ += value;
    ++count_;
  }
  bool empty() const { return count_ == 0; }
  double value() const { return sum_ / count_; }

 private:
  double sum_ = 0;
  double count_ = 0;
};

// Named functions of one draw and its data. The values that are added to one name are averaged.
using Statistics = std::map<std::string, Mean>;

// The law of one table of data given the parameters.
class DataLaw {
 public:
  virtual ~DataLaw() = default;
  // Draws a table, and puts the latent variables that go with it in the state of `draw`.
  virtual Matrix simulate(JointDraw& draw, Rng& rng) const = 0;
  // Adds statistics of `draw` and the table `y` that it was updated with. Each has mean zero under
  // the joint law of parameters and data.
  virtual void measure(const JointDraw& draw, const Matrix& y, Statistics& statistics) const = 0;
};

// `count` independent normal rows with mean zero.
Matrix normal_rows(Index count, const Matrix& covariance, Rng& rng);

// For each row z of `rows`, z' covariance^-1 z over the number of its columns. It is missing if the
// row has a missing value.
Vector mean_squares(const Matrix& rows, const Matrix& covariance);

double normal_probability(double z);
double t_probability(double x, double df);
double t_from_normal(double z, double df);
// Of the ratio of a chi-squared on `count` degrees of freedom to one on `df`, each over its own.
double f_probability(double ratio, Index count, double df);

// In every case, variances are inverse gamma (4, 3) and degrees of freedom uniform on (3, 12).
void measure_scale(double sd, Statistics& statistics);
void measure_df(double df, Statistics& statistics);

// The distribution function of a half-t (5, 0.8) standard deviation, less a half.
inline double centred_half_t(double sd) { return 2 * t_probability(sd / 0.8, 5) - 1.5; }

inline std::vector<double> as_field(const Matrix& values) {
  return {values.data(), values.data() + values.size()};
}

Matrix field_matrix(const Fields& fields, const std::string& name, Index rows, Index columns);

}  // namespace corbayes::geweke

#endif  // CORBAYES_GEWEKE_DATA_LAW_H_
