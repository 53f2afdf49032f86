// The reversible jump that adds or deletes one edge with its correlation, all other clique
// entries held fixed.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_

#include "graph/clique_cache.h"
#include "graph/decomposable_search.h"
#include "priors/hyper_markov/clique_law.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// The new parameter is rho, the partial correlation of j and k given their common neighbours. Any
// rho in (-1, 1) keeps every clique positive definite, so nothing is completed or tested.
class EdgeBirth final : public EdgeEvidence {
 public:
  EdgeBirth(CliqueLaw law, Index order, Index max_clique);

  // Sets what the moves act on. Entries of `correlation` off the graph are used as scratch.
  void attach(const Scatter& scatter, Matrix& correlation) {
    scatter_ = &scatter;
    correlation_ = &correlation;
    cache_.clear();
  }
  double log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng) override;
  void added(Index j, Index k) override { cache_.forget(j, k); }

 private:
  // The regressions of j and k on their common neighbours, under the current correlations.
  struct Residuals {
    double sd_product;                // Of the two residuals.
    double implied;                   // The correlation of j and k at rho = 0.
    double sum_squares, sum_product;  // Of the standardised residuals in the data.
  };

  struct CliqueInverse {
    Matrix inverse;  // K; NaN if the clique is singular.
    Matrix scatter;  // K S K.
  };

  // Both set `out` and the vectors below, or return false if the variables are collinear.
  bool regress(Index j, Index k, const Indices& common, Residuals& out);
  bool regress_in_clique(Index j, Index k, const Indices& common, Residuals& out);
  CliqueInverse invert_clique(const Indices& members) const;
  double log_prior_odds(Index q, double rho);

  CliqueLaw law_;
  Vector log_constant_odds_;  // By the number of common neighbours.
  const Scatter* scatter_ = nullptr;
  Matrix* correlation_ = nullptr;
  CliqueCache<CliqueInverse> cache_;
  Matrix inverse_factor_;
  Vector first_, second_;  // Regression coefficients over the residual standard deviation.
  Vector diagonal_;        // Of the inverse on the common neighbours.
  Vector terms_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_EDGE_BIRTH_H_
