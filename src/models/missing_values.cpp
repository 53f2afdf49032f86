#include "models/missing_values.h"

#include <cmath>
#include <map>
#include <utility>

namespace corbayes {

std::vector<MissingPattern> missing_patterns(const Matrix& y) {
  std::map<Indices, MissingPattern> by_observed;
  for (Index i = 0; i < y.rows(); ++i) {
    MissingPattern own;
    for (Index j = 0; j < y.cols(); ++j)
      (std::isnan(y(i, j)) ? own.missing : own.observed).push_back(j);
    by_observed.try_emplace(own.observed, own).first->second.rows.push_back(i);
  }
  std::vector<MissingPattern> patterns;
  patterns.reserve(by_observed.size());
  for (auto& entry : by_observed) patterns.push_back(std::move(entry.second));
  return patterns;
}

Matrix pattern_cells(const Matrix& table, const MissingPattern& pattern, const Indices& columns) {
  Matrix part(length(pattern.rows), length(columns));
  for (Index b = 0; b < part.cols(); ++b) {
    for (Index a = 0; a < part.rows(); ++a) part(a, b) = table(pattern.rows[a], columns[b]);
  }
  return part;
}

double marginal_precision(MatrixReader& reader, const Indices& variables, Matrix& precision) {
  if (length(variables) == reader.order()) {
    precision = reader.precision();
    return reader.log_det_precision();
  }
  precision.resize(length(variables), length(variables));
  gather(reader.covariance(), variables, precision);
  return -invert_or_throw(precision);
}

// The missing part has precision K_mm and linear term -K_mo e_o.
void impute(const std::vector<MissingPattern>& patterns, const Matrix& precision, Matrix& residual,
            Rng& rng) {
  for (const MissingPattern& pattern : patterns) {
    const Index count = length(pattern.missing);
    if (count == 0) continue;
    Matrix root(count, count);
    gather(precision, pattern.missing, root);
    if (!factor_upper(root)) throw SingularMatrix();
    Matrix values = Matrix::Zero(length(pattern.rows), count);
    for (Index a = 0; a < count; ++a) {
      for (const Index j : pattern.observed) {
        const double entry = precision(j, pattern.missing[a]);
        for (Index i = 0; i < values.rows(); ++i)
          values(i, a) -= entry * residual(pattern.rows[i], j);
      }
      // With K_mm = U'U, all the rows solve U'x = -K_mo e_o together, and then U e_m = x + noise.
      for (Index b = 0; b < a; ++b) values.col(a) -= root(b, a) * values.col(b);
      values.col(a) /= root(a, a);
    }
    for (Index i = 0; i < values.rows(); ++i) {
      for (Index a = 0; a < count; ++a) values(i, a) += rng.normal();
    }
    for (Index a = count - 1; a >= 0; --a) {
      for (Index b = a + 1; b < count; ++b) values.col(a) -= root(a, b) * values.col(b);
      values.col(a) /= root(a, a);
      for (Index i = 0; i < values.rows(); ++i)
        residual(pattern.rows[i], pattern.missing[a]) = values(i, a);
    }
  }
}

}  // namespace corbayes
