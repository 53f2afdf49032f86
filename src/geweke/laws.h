// The law of the data in each model, with the priors that the tests give it.
#ifndef CORBAYES_GEWEKE_LAWS_H_
#define CORBAYES_GEWEKE_LAWS_H_

#include <memory>
#include <string>
#include <vector>

#include "geweke/series_errors.h"

namespace corbayes::geweke {

// The effects of one grouping factor. Any standard deviations that they have are half-t (5, 0.8).
struct EffectRows {
  Matrix z;       // In the layout of the regression's `x`.
  Indices level;  // Of each row.
  Index level_count;
  Index part;         // Of the draws.
  std::string field;  // Of the chain's state.
};

// One group's rows. The coefficients and cutpoints have normal priors with a variance of 1/4.
struct RegressionRows {
  std::vector<std::string> margins;
  Indices levels;  // Of each variable, or zero.
  Matrix x;        // For `shared` coefficients, one variable's rows under another's.
  bool shared;
  Indices missing;  // The cells that are never observed.
  Index group;
  std::string prefix;  // Of the group's fields in the chain's state.
  std::vector<EffectRows> effects;
  Matrix offset;          // Or none.
  Indices imputed_cells;  // To whose predictor the draws "imputed" add.
  SeriesErrors series;    // Only copula_law() reads this.
};

// Normal rows, or any margins under a Gaussian copula.
std::unique_ptr<DataLaw> copula_law(const RegressionRows& rows);
std::unique_ptr<DataLaw> student_law(const RegressionRows& rows);
// Each variable is a view of a latent normal one: its level, its rank, or its value over a scale.
std::unique_ptr<DataLaw> latent_law(const RegressionRows& rows);

// The coefficients are normal (0.3, 1/4), and standard deviations half-t (5, 0.8).
std::unique_ptr<DataLaw> mixed_law(const Matrix& x, const Matrix& z, const Indices& unit);

// `units` has the variance that scales each asset's GARCH shocks. `lengths` has the days in each
// return, and zero for a missing one.
std::unique_ptr<DataLaw> volatility_law(const Vector& units, const Matrix& lengths);

}  // namespace corbayes::geweke

#endif  // CORBAYES_GEWEKE_LAWS_H_
