// The column updates of a precision matrix whose partial correlations have slabs.
//
// Each entry of column j is first given a component of its slab. Write g for the Schur complement
// of the diagonal entry, so that K_jj = g + k'V k. The likelihood of the entries k is normal. So is
// their prior, but for its scale sqrt(K_ii K_jj). With a reference value in the place of K_jj
// there, the edges can be searched with the column integrated out and the column then drawn. That
// is a Metropolis-Hastings proposal, whose weight is the true prior over its stand-in.
#ifndef CORBAYES_PRIORS_ADAPTIVE_SLAB_COLUMNS_H_
#define CORBAYES_PRIORS_ADAPTIVE_SLAB_COLUMNS_H_

#include "priors/adaptive/slab.h"
#include "priors/columns/column_sampler.h"

namespace corbayes {

class SlabColumnSampler : public ColumnSampler {
 public:
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  void update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  void visit(Archive& archive) override;

 protected:
  SlabColumnSampler(const Kernels& kernels, const GraphPrior& graphs, const Vector& diagonal,
                    Rng& rng);

  // The slab of the entry in row i of column j: that of an edge, or of a factor.
  virtual const Slab& slab_of(Index i, Index j) const = 0;

  double partial_correlation(Index i, Index j) const {
    return -precision_(i, j) / std::sqrt(precision_(i, i)) / std::sqrt(precision_(j, j));
  }

  // Each K_jj is gamma with this shape and rate(j).
  double shape_ = 0;
  Vector rate_;

 private:
  // All that the components' log density needs of a column's entries k, as a function of K_jj:
  // their number, the sum of precision k^2, and the sum of linear k.
  struct SlabSums {
    double entries = 0, square = 0, linear = 0;

    double log_density(double diagonal) const;
  };

  void update_column(Index j, const Scatter& scatter, bool search, Rng& rng) override;
  ColumnLaw column_law(Index j, const Scatter& scatter, Rng& rng) override;
  double edge_log_odds(Index /*j*/, Index k) override { return log_constants_(k); }

  void find_roots();
  void draw_components(Index j, const Scatter& scatter, Rng& rng);
  template <typename Entry>
  SlabSums slab_sums(const Indices& entries, Entry entry) const;
  double update_complement(Index j, const Scatter& scatter, const SlabSums& sums, Rng& rng) const;
  void propose_edges(Index j, double log_reference, Rng& rng);
  void learn_inflations(double rate);
  double log_prior_at(const Indices& members) override;

  // The means in warm-up of the logs of the variance inflation factors K_jj / g.
  Vector typical_log_inflation_;
  // The first sweeps accept every proposal, which takes the start near the posterior at once.
  double unchecked_sweeps_;
  Vector inverse_roots_, log_roots_;  // Each root is that of a diagonal entry.
  ColumnLaw::Slab components_;        // They are those of the current column.
  Vector log_constants_, scale_, ridge_;
  Indices toggled_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_SLAB_COLUMNS_H_
