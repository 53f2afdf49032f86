#include "geweke/data_law.h"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <stdexcept>

namespace corbayes::geweke {
namespace {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using StudentLaw = boost::math::students_t_distribution<double, InDoubles>;

Matrix upper_root(Matrix covariance) {
  if (!factor_upper(covariance)) throw SingularMatrix();
  return covariance;
}

}  // namespace

const std::vector<double>& Draw::values(const std::string& family) const {
  static const std::vector<double> kNone;
  const auto found = families.find(family);
  return found == families.end() ? kNone : found->second;
}

Matrix Draw::covariance() const {
  Matrix result = matrix;
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) result(i, j) *= sd(i) * sd(j);
  }
  return result;
}

Matrix normal_rows(Index count, const Matrix& covariance, Rng& rng) {
  const Matrix root = upper_root(covariance);
  Matrix rows = Matrix::Zero(count, root.cols());
  for (Index i = 0; i < count; ++i) {
    for (Index k = 0; k < root.rows(); ++k) {
      const double innovation = rng.normal();
      for (Index j = k; j < root.cols(); ++j) rows(i, j) += innovation * root(k, j);
    }
  }
  return rows;
}

Vector mean_squares(const Matrix& rows, const Matrix& covariance) {
  const Matrix root = upper_root(covariance);
  Vector result(rows.rows());
  for (Index i = 0; i < rows.rows(); ++i) {
    Vector whitened = rows.row(i).transpose();
    solve_upper_transposed(root, whitened);
    result(i) = whitened.squaredNorm() / static_cast<double>(rows.cols());
  }
  return result;
}

double normal_probability(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

double t_probability(double x, double df) { return cdf(StudentLaw(df), x); }

double t_from_normal(double z, double df) {
  return std::copysign(quantile(StudentLaw(df), normal_probability(-std::abs(z))), z);
}

double f_probability(double ratio, Index count, double df) {
  if (std::isnan(ratio)) return kMissing;
  const double half = static_cast<double>(count) / 2;
  if (std::isinf(df)) return boost::math::gamma_p(half, half * ratio, InDoubles());
  return boost::math::ibeta(half, df / 2, half * ratio / (half * ratio + df / 2), InDoubles());
}

void measure_scale(double sd, Statistics& statistics) {
  statistics["precision"].add(1 / (sd * sd) - 4.0 / 3);
}

void measure_df(double df, Statistics& statistics) {
  statistics["df"].add(df - 7.5);
  statistics["df_square"].add((df - 7.5) * (df - 7.5) - 81.0 / 12);
}

Matrix field_matrix(const Fields& fields, const std::string& name, Index rows, Index columns) {
  const std::vector<double>& values = fields.at(name);
  if (length(values) != rows * columns)
    throw std::length_error("`" + name + "` is of another size");
  return Eigen::Map<const Matrix>(values.data(), rows, columns);
}

}  // namespace corbayes::geweke
