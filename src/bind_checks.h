// R objects as the core's numbers, with their sizes checked. The core itself checks no size, so no
// binding may pass it one unchecked. It sees copies, so that no worker thread touches R's memory.
#ifndef CORBAYES_BIND_CHECKS_H_
#define CORBAYES_BIND_CHECKS_H_

#include <Rcpp/Lightest>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "math/linalg.h"

namespace corbayes {

inline constexpr Index kUnlimited = std::numeric_limits<int>::max();

inline void require_size(bool holds, const std::string& name) {
  if (!holds) throw std::invalid_argument("the size of `" + name + "` does not suit the rest");
}

inline Index in_range(Index value, Index least, Index most, const std::string& name) {
  if (value < least || value > most) throw std::invalid_argument("`" + name + "` is out of range");
  return value;
}

inline Indices as_indices(SEXP object, Index least, Index most, const std::string& name) {
  Indices result;
  for (const int value : Rcpp::as<std::vector<int>>(object))
    result.push_back(in_range(value, least, most, name));
  return result;
}

inline Vector as_vector(SEXP object) {
  const Rcpp::NumericVector source(object);
  return Eigen::Map<const Vector>(source.begin(), source.size());
}

inline Vector as_vector(SEXP object, Index size, const std::string& name) {
  Vector result = as_vector(object);
  require_size(result.size() == size, name);
  return result;
}

inline Matrix as_matrix(SEXP object) {
  const Rcpp::NumericMatrix source(object);
  return Eigen::Map<const Matrix>(source.begin(), source.nrow(), source.ncol());
}

inline Matrix as_matrix(SEXP object, Index rows, Index columns, const std::string& name) {
  Matrix result = as_matrix(object);
  require_size(result.rows() == rows && result.cols() == columns, name);
  return result;
}

// A matrix of any size but none.
inline Matrix as_table(SEXP object, const std::string& name) {
  Matrix result = as_matrix(object);
  require_size(result.size() > 0, name);
  return result;
}

inline Matrix as_square(SEXP object, const std::string& name) {
  Matrix result = as_table(object, name);
  require_size(result.rows() == result.cols(), name);
  return result;
}

inline Matrix as_square(SEXP object, Index order, const std::string& name) {
  return as_matrix(object, order, order, name);
}

// Two vertices and their common neighbours, counted from zero, among `order`.
inline Indices as_common_neighbours(SEXP common, Index j, Index k, Index order) {
  Indices result = as_indices(common, 0, order - 1, "common");
  in_range(j, 0, order - 1, "j");
  in_range(k, 0, order - 1, "k");
  require_size(length(result) + 2 <= order, "common");
  return result;
}

inline Rcpp::NumericMatrix to_r(const Matrix& a) {
  return {static_cast<int>(a.rows()), static_cast<int>(a.cols()), a.data()};
}

}  // namespace corbayes

#endif  // CORBAYES_BIND_CHECKS_H_
