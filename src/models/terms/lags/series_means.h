// The joint draw of the fixed effects and of the units' means, where the rows are in series.
#ifndef CORBAYES_MODELS_TERMS_LAGS_SERIES_MEANS_H_
#define CORBAYES_MODELS_TERMS_LAGS_SERIES_MEANS_H_

#include <vector>

#include "models/terms/fixed_effects.h"
#include "models/terms/lags/series.h"
#include "models/terms/level_term.h"

namespace corbayes {

class SeriesMeans {
 public:
  // Of the tables' terms, the only group effects may be an intercept for each unit.
  SeriesMeans(Tables& tables, SeriesRows& series);

  void update(const Phase& phase, Rng& rng);
  double cost() const;

 private:
  // The consecutive rows of an equation that belong to one unit.
  struct UnitRows {
    Index unit, first, count;
    Vector design_sums;
  };

  // An equation's design X of the fixed effects, with its lags beside it.
  struct LaggedDesign {
    Matrix x, squares;
    std::vector<UnitRows> units;
  };

  // A log likelihood that is quadratic in the steps of the fixed effects and of each unit's mean.
  struct Likelihood {
    MatrixBatch fixed_information;
    Vector fixed_gradient;
    MatrixBatch information,
        cross;  // Of each unit's mean: with itself, and with the fixed effects.
    Matrix gradients;
  };

  void read_designs();
  Likelihood find_likelihood() const;
  void add_equation(const Equation& equation, const LaggedDesign& design, Likelihood& total) const;
  Vector draw_fixed_step(Matrix information, Vector gradient, Rng& rng);

  Tables& tables_;
  SeriesRows& series_;
  FixedEffects* fixed_ = nullptr;
  LevelTerm* means_ = nullptr;         // None for a single unit.
  std::vector<LaggedDesign> designs_;  // Of each equation.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_LAGS_SERIES_MEANS_H_
