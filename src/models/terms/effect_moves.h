// The moves of the group effects that enter one block of columns. Each is a Gibbs draw where the
// block's likelihood is normal, and otherwise a Metropolis step.
#ifndef CORBAYES_MODELS_TERMS_EFFECT_MOVES_H_
#define CORBAYES_MODELS_TERMS_EFFECT_MOVES_H_

#include <vector>

#include "models/matrices/standard_deviations.h"
#include "models/terms/column_block.h"

namespace corbayes {

// A term in whose levels those of the effects are nested. The fixed effects usually are one.
struct ParentTerm {
  LevelTerm* term;
  Indices level;  // Of each level of the effects.
};

inline Scatter scatter_of(const Matrix& effects) {
  return {crossprod(effects, effects), static_cast<double>(effects.rows())};
}

class EffectMoves {
 public:
  // `effects` are those of `term`, with a row for each level.
  EffectMoves(Tables& tables, const Indices& columns, LevelTerm& term, Matrix& effects);

  bool is_normal() const { return block_.is_normal(); }
  // `matrix` is the prior of each level's effects. The first says whether update() updates it too.
  bool updates(const MatrixSampler& matrix) const {
    return is_normal() && dynamic_cast<const FreeScales*>(&matrix) != nullptr;
  }
  void update(const std::vector<ParentTerm>& parents, MatrixSampler& matrix, const Phase& phase,
              Rng& rng);
  // The last part of update(), alone. It may follow the first of these, which gives each level's
  // normal likelihood in the place of that of independent rows.
  void assume_likelihood(const Matrix& gradients, const MatrixBatch& information);
  void move_with_matrix(MatrixSampler& matrix, const Phase& phase, Rng& rng);

 private:
  // Of each level, in the effects at `places_`. The values are kept only for Metropolis steps.
  struct Likelihood {
    Matrix gradients;
    Vector values;
  };

  void find_information();
  void find_roots();
  Likelihood evaluate();
  Matrix posterior_gradients(const Likelihood& likelihood) const;
  void keep_accepted(const Likelihood& proposed, const Vector& accepted, const Matrix& steps);

  void move_with_parent(const ParentTerm& parent, const Matrix& precision, Rng& rng);
  MatrixBatch parent_regression(const std::vector<MatrixBatch>& cross, const Matrix& precision);
  void draw_levels(Rng& rng);

  // These are in interweaving.cpp.
  struct Line;
  Line along(Index c, Index source) const;
  void add_multiple(Index c, Index source, double multiple);
  void stretch(MatrixSampler& matrix, Rng& rng);
  template <typename LogPrior>
  double stretch_by_metropolis(Index c, LogPrior log_prior, Rng& rng);
  void shear(FreeScales& matrix, Rng& rng);

  ColumnBlock block_;
  LevelTerm& term_;
  Matrix& effects_;
  Indices places_;
  std::vector<Matrix> couplings_;                      // Of each group.
  const std::vector<MatrixBatch>* squares_ = nullptr;  // Z'W Z, of each group.
  MatrixBatch information_;                            // Of the likelihood alone.
  MatrixBatch roots_;                                  // Of that plus the prior's.
  Likelihood likelihood_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_EFFECT_MOVES_H_
