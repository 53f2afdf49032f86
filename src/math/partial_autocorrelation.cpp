#include "math/partial_autocorrelation.h"

#include <cmath>

namespace corbayes {
namespace {

// Takes each residual off the other and restandardises both: one node of the lattice.
void partial_out(double pac, VectorRef forward, VectorRef backward) {
  const double c = 1 / std::sqrt((1 - pac) * (1 + pac));
  for (Index a = 0; a < forward.size(); ++a) {
    const double f = forward(a);
    forward(a) = c * (f - pac * backward(a));
    backward(a) = c * (backward(a) - pac * f);
  }
}

}  // namespace

// Each variable is a unit vector in the basis of innovations, found by undoing its nodes.
Matrix pac_to_correlation(const Matrix& pac) {
  const Index order = pac.rows();
  Matrix variables = Matrix::Identity(order, order);
  Matrix backward(order, order);
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (pac(i, j) == 0) continue;
      const double rest = std::sqrt((1 - pac(i, j)) * (1 + pac(i, j)));
      for (Index a = 0; a <= j; ++a) {
        const double f = variables(a, j);
        variables(a, j) = pac(i, j) * backward(a, i) + rest * f;
        backward(a, i) = rest * backward(a, i) - pac(i, j) * f;
      }
    }
    backward.col(j) = variables.col(j);
  }
  return to_correlation(crossprod(variables, variables));
}

Matrix pac_to_precision(const Matrix& pac) {
  const Index order = pac.rows();
  Matrix backward = Matrix::Identity(order, order);
  Matrix precision = Matrix::Zero(order, order);
  Vector forward(order);
  for (Index j = 0; j < order; ++j) {
    forward = Vector::Unit(order, j);
    Index first = j;
    for (Index i = j - 1; i >= 0; --i) {
      if (pac(i, j) == 0) continue;
      partial_out(pac(i, j), forward.segment(i, j - i + 1), backward.col(i).segment(i, j - i + 1));
      first = i;
    }
    const auto weights = forward.segment(first, j - first + 1);
    for (Index b = 0; b < weights.size(); ++b) {
      precision.col(first + b).segment(first, weights.size()) += weights(b) * weights;
    }
  }
  return precision;
}

Matrix correlation_to_pac(const Matrix& correlation) {
  Matrix residuals = correlation;
  if (!factor_upper(residuals)) throw SingularMatrix();
  Matrix pac = Matrix::Identity(correlation.rows(), correlation.rows());
  for (Index j = 0; j < pac.rows(); ++j) {
    Vector forward = residuals.col(j).head(j + 1);
    for (Index i = j - 1; i >= 0; --i) {
      pac(i, j) = pac(j, i) = forward.dot(residuals.col(i).head(j + 1));
      partial_out(pac(i, j), forward, residuals.col(i).head(j + 1));
    }
  }
  if (!pac.allFinite()) throw SingularMatrix();
  return pac;
}

}  // namespace corbayes
