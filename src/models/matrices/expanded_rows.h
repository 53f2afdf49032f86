// The rows that the covariance of a parameter expansion sees: a table's errors, and a row for each
// of the parameters that are rescaled with them. See parameter_expansion.h.
#ifndef CORBAYES_MODELS_MATRICES_EXPANDED_ROWS_H_
#define CORBAYES_MODELS_MATRICES_EXPANDED_ROWS_H_

#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

// A parameter on the scale of a latent variable, over its prior standard deviation.
struct Anchor {
  Index variable;
  double value;
};

// A table's errors, of which some are latent but must stay between limits. A column with no
// `overrelaxation`, which is what LatentRows::overrelax() returns for it, is left as it is.
struct BoundedErrors {
  MatrixRef errors, lower, upper;
  VectorRef overrelaxation;
};

class ExpandedRows final : public LatentRows {
 public:
  // The model sets these before each update.
  std::vector<Anchor> anchors;
  // It may then fill in a table of so many `rows`, and read its errors back after the update.
  BoundedErrors table(Index rows, Index columns);

  // Imputes the anchors' rows, and returns the scatter of all the rows once they are multiplied by
  // `sd`. That of the table alone is `scatter`.
  const Scatter& expand(const Scatter& scatter, const Matrix& correlation, const Vector& sd,
                        Rng& rng);
  double overrelax(Index j, const Matrix& precision, Rng& rng) override;
  // The work of overrelaxing every column, as MatrixSampler::cost() counts it.
  double cost() const {
    return static_cast<double>(errors_.size()) *
           (0.0008 + 0.00004 * static_cast<double>(errors_.cols()));
  }

 private:
  Matrix impute_anchor_rows(const Matrix& correlation, Rng& rng) const;
  void append(const Matrix& anchor_rows);

  Scatter scatter_;
  Index table_rows_ = 0;
  // The table's rows, then the anchors', and then zeros that fill whole vectors.
  Matrix errors_, lower_, upper_;
  Vector overrelaxation_, sd_, slopes_, centres_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_EXPANDED_ROWS_H_
