// The joint posterior of all the margins of a Gaussian copula, given its correlation matrix.
//
// The position has the coefficients. Then each margin has log(sd (1 + 1 / df)), which is orthogonal
// to df in the t family, and, unless df is fixed, the logit of the place of log(df) in its range.
#ifndef CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_
#define CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_

#include "math/hamiltonian.h"
#include "models/copula/copula_density.h"
#include "models/shared/design.h"
#include "models/shared/scales.h"

namespace corbayes {

struct Margins {
  Vector coef, sd;
  Vector df;  // Infinite for a normal margin.
};

struct MarginPrior {
  Vector coef_precision;  // Of each coefficient's zero-mean normal prior.
  VariancePrior variance;
  Vector least_df, most_df;  // Uniform between them; equal where df is fixed or infinite.
};

class MarginPosterior final : public CholeskyMetricTarget {
 public:
  MarginPosterior(CopulaScores scores, Design design, MarginPrior prior);

  Vector to_position(const Margins& margins) const;
  Margins to_margins(const Vector& position) const;

  // The normal scores at `position`.
  CopulaScores& scores_at(const Vector& position);
  // Moves the parts of the metric that depend on the margins by `rate` towards their values here.
  void learn_metric(const Vector& position, double rate);
  // Conditions on `precision`, which must outlive the calls that follow.
  void prepare(const Matrix& precision);
  double log_density(const Vector& position, Vector& gradient) override;
  void visit(Archive& archive);

 private:
  // The derivatives of df and of log(sd) in the df coordinate.
  struct DfChain {
    double place, df, log_sd;
  };

  bool df_is_free(Index j) const { return prior_.least_df(j) < prior_.most_df(j); }
  Index scale_slot(Index j) const { return slots_[starts_[j] + design_.terms()]; }
  Index width(Index j) const { return starts_[j + 1] - starts_[j]; }
  double log_df_range(Index j) const;
  DfChain df_chain(Index j) const;
  void move_to(const Vector& position);
  double add_margin(Index j, Vector& gradient);
  Matrix derivatives(Index j, const Matrix& by_x, const Matrix& by_df, double by_log_sd) const;

  CopulaScores scores_;
  Design design_;
  MarginPrior prior_;
  // Margin j depends on the entries slots_[starts_[j]], ... of the position, which has `size_`.
  Indices starts_, slots_;
  Index size_;
  Vector position_;  // Where `margins_` and `scores_` stand.
  Margins margins_;
  const Matrix* precision_ = nullptr;
  Matrix score_gram_, own_information_;  // By margin and slot, not by place in the position.
  Matrix mean_;
  Vector by_x_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_
