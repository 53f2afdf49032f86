#include "priors/reference/reference.h"

#include <cmath>
#include <memory>

#include "math/von_mises.h"
#include "priors/induced_update.h"
#include "priors/reference/induced_spectrum.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// With K = O diag(l) O' and B = O'S O, the posterior is the product of
// l_j^(n / 2 - 1) exp(-l_j B_jj / 2).
class ReferenceSampler final : public MatrixSampler, public InducedUpdate {
 public:
  ReferenceSampler(Index order, double shape, double rate)
      : shape_(shape),
        rate_(rate),
        vectors_(Matrix::Identity(order, order)),
        values_(Vector::Ones(order)) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& /*phase*/) override {
    images_ = product(scatter.sum, vectors_);
    for (Index j = 0; j < values_.size(); ++j) {
      values_(j) = rng.chi_squared(scatter.n + 2 * shape_) /
                   (vectors_.col(j).dot(images_.col(j)) + 2 * rate_);
      if (!(values_(j) > 0)) throw SingularMatrix();
    }
    for (Index k = 1; k < values_.size(); ++k) {
      for (Index j = 0; j < k; ++j) rotate(j, k, rng);
    }
    find_precision();
  }

  void update_induced(const Scatter& scatter, Rng& rng, const Phase& /*phase*/) override {
    update_induced_spectrum(shape_, rate_, scatter, values_, vectors_, rng);
    find_precision();
  }

  void visit_induced(Archive& archive) override { archive.field("eigenvalues", values_); }

  const Matrix& precision() const override { return precision_; }
  double cost() const override {
    return 0.06 * std::pow(order(), 2) + 0.0007 * std::pow(order(), 3);
  }
  double induced_cost() const override { return cost() * (20 + order() / 2); }
  double log_det_precision() const override { return values_.array().log().sum(); }
  std::optional<SizeLaw> size_law() const override {
    return SizeLaw{shape_ * static_cast<double>(values_.size()), rate_ * values_.sum()};
  }

  void resize(double factor) override {
    values_ *= factor;
    precision_ *= factor;
  }

  void record(Trace& trace) const override { pack_precision(precision_, trace.matrices); }
  void visit(Archive& archive) override { archive.field("eigenvectors", vectors_); }

 private:
  double order() const { return static_cast<double>(values_.size()); }

  void find_precision() {
    const Matrix root = values_.cwiseSqrt().asDiagonal() * vectors_.transpose();
    precision_ = crossprod(root, root);
  }

  // Turning vectors j and k by an angle a adds along cos(2 a) + across sin(2 a) to the log density.
  void rotate(Index j, Index k, Rng& rng) {
    const double gap = (values_(k) - values_(j)) / 2;
    const double along =
        gap * (vectors_.col(j).dot(images_.col(j)) - vectors_.col(k).dot(images_.col(k))) / 2;
    const double across = gap * vectors_.col(j).dot(images_.col(k));
    const double angle = std::atan2(across, along) / 2 +
                         std::atan(von_mises_half_tangent(std::hypot(along, across), rng));
    const double cosine = std::cos(angle);
    const double sine = std::sin(angle);
    for (Matrix* columns : {&vectors_, &images_}) {
      turned_ = cosine * columns->col(j) + sine * columns->col(k);
      columns->col(k) = cosine * columns->col(k) - sine * columns->col(j);
      columns->col(j) = turned_;
    }
  }

  double shape_, rate_;
  Matrix vectors_, images_;  // O, and S O.
  Vector values_, turned_;
  Matrix precision_;
};

}  // namespace

PriorFactory reference_prior(double shape, double rate) {
  return [shape, rate](const Scatter& scatter, Rng& /*rng*/) {
    return std::make_unique<ReferenceSampler>(scatter.sum.rows(), shape, rate);
  };
}

}  // namespace corbayes
