// The reversible jump that adds or deletes one edge with its correlation, all other clique
// entries held fixed.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_

#include "graph/clique_cache.h"
#include "graph/decomposable_search.h"
#include "priors/hyper_markov/clique_law.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// What an edge adds to the log of a law's constants, where that depends on more than a clique's
// size.
using EdgeConstant = std::function<double(Index j, Index k, const Indices& common, bool present)>;

// The new parameter is rho, the partial correlation of j and k given their common neighbours. Any
// rho in (-1, 1) keeps every clique positive definite, so nothing is completed or tested.
class EdgeBirth final : public EdgeEvidence {
 public:
  EdgeBirth(CliqueLaw law, Index order, Index max_clique, EdgeConstant constant = {});

  // Sets what the moves act on. Entries of `correlation` off the graph are used as scratch.
  void attach(const Scatter& scatter, Matrix& correlation);
  double log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng) override;
  // As log_odds(), from a more expensive proposal that is close enough for hundreds of births at
  // once.
  double fitted_log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng);
  std::optional<double> rough_log_odds(Index j, Index k) const override;
  void added(Index j, Index k) override { cache_.forget(j, k); }

 private:
  // The regressions of j and k on their common neighbours, under the current correlations.
  struct Residuals {
    double sd_product;                // Of the two residuals.
    double implied;                   // The correlation of j and k at rho = 0.
    double sum_squares, sum_product;  // Of the standardised residuals in the data.
  };

  // Of the conditional posterior of atanh(rho).
  struct Guess {
    double mean, sd;
  };

  struct CliqueInverse {
    Matrix inverse;  // K; NaN if the clique is singular.
    Matrix scatter;  // K S K.
  };

  // Both set `out` and the vectors below, or return false if the variables are collinear.
  bool regress(Index j, Index k, const Indices& common, Residuals& out);
  bool regress_in_clique(Index j, Index k, const Indices& common, Residuals& out);
  CliqueInverse invert_clique(const Indices& members) const;
  Guess guess_fisher_z(Index q, const Residuals& residuals) const;
  double partial_correlation(Index j, Index k, const Residuals& residuals) const;
  void set_partial_correlation(Index j, Index k, const Residuals& residuals, double rho);
  // The density of atanh(rho) with the edge, over the density without it.
  double log_conditional(Index q, const Residuals& residuals, double rho);
  double log_prior_odds(Index q, const Residuals& residuals, double rho);
  double log_constant_odds(Index j, Index k, const Indices& common, bool present) const;

  CliqueLaw law_;
  EdgeConstant constant_;
  Vector log_constant_odds_;  // By the number of common neighbours.
  const Scatter* scatter_ = nullptr;
  Matrix* correlation_ = nullptr;
  CliqueCache<CliqueInverse> cache_;
  Indices members_;
  Vector swept_, pivots_;
  // The rough log odds are the first, plus the second times the squared entry of the scatter.
  double rough_constant_ = 0, rough_slope_ = 0;
  Vector first_, second_;  // Regression coefficients over the residual standard deviation.
  Vector diagonal_;        // Of the inverse on the common neighbours.
  Vector terms_, ratios_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_
