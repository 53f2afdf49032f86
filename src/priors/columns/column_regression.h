// One column of a G-Wishart matrix K given the others. With V the inverse of the rest of K and D
// the scale, the free entries of column j are normal with precision D_jj V and linear term -D_.j.
//
// V is held with a partial Cholesky factorisation on the free entries, so the Bayes factor of any
// one edge, with the whole column integrated out, costs O(1), and freeing or fixing an entry O(p)
// per neighbour.
#ifndef CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_
#define CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_

#include <algorithm>
#include <cmath>

#include "math/random.h"
#include "math/tracked_inverse.h"

namespace corbayes {

class ColumnRegression {
 public:
  struct Rival {
    Index entry;
    double log_evidence;  // Up to a constant.
  };

  explicit ColumnRegression(TrackedInverse& covariance);

  // Starts column j with no free entry. `scale` is that column of D.
  void begin(Index j, const Vector& scale);
  // Adds `precisions` to the diagonal of D_jj V, as independent normal priors on the entries do.
  // Call it before any entry is freed.
  void add_ridge(const Vector& precisions);
  void free_entry(Index i);
  void free_entries(const Indices& entries);
  void fix_entry(Index i);
  // Call this right after free_entries(), with the present `column` of K. The draw's standard
  // normal noise will then have this `correlation` with that of the present column, as far as the
  // two have the same entries. Like a fresh draw, that is reversible together with any search of
  // the edges.
  void overrelax_from(ConstVectorRef column, double correlation);
  // As free_entry(), and after overrelax_from() in its place.
  void add_entry(Index i, Rng& rng);

  const Indices& freed() const { return free_; }
  // The entries that would have strong evidence if free entry i were fixed. That is none unless i
  // is among them, with another.
  void find_rivals(Index i, std::vector<Rival>& rivals);

  // With P its pivot and b its linear term, an edge has the Bayes factor
  // sqrt(2 pi / (D_jj P)) exp(b^2 / 2 P), or for a free entry sqrt(2 pi |P| / D_jj) exp(b^2 / 2
  // |P|). The first puts the edge to i in a `slot` of the batch, and the second weighs the batch.
  void describe_edge(Index i, Index slot, EdgeBatch& edges) const {
    edges.pivots[slot] = pivots_(place_[i]);
    edges.linear[slot] = linear_(place_[i]);
  }
  void weigh_edges(double eagerness, EdgeBatch& edges) const {
    kernels_.weigh_edges(two_pi_over_rate_, eagerness, edges);
  }

  // Draws the column, and returns its diagonal entry. Nothing changes until keep() writes the draw
  // into `precision` and updates the covariance.
  double draw(double delta, Rng& rng);
  // As draw(), holding the Schur complement of the diagonal entry at `complement`.
  double draw_given(double complement, Rng& rng);
  double drawn_entry(Index i) const { return -column_(place_[i]); }
  void keep(Matrix& precision);

  // The Schur complement of the diagonal entry as the column began: the inverse of its variance.
  double complement() const { return 1 / variance_; }
  // In place of keep(), changes the diagonal entry alone, so that it has this Schur complement.
  void keep_complement(double complement, Matrix& precision);

 private:
  // Of `root_` that are in use. Those past the last free entry's are zero.
  Index rows() const { return padded(order_ + length(free_)); }

  // Sets `column_` to the part of the factor that free entry i alone accounts for, and the head of
  // `weights_` to its direction among the columns. Returns its score.
  double isolate(Index i);
  // Draws the free entries k, leaves V k in `column_`, and returns k'V k.
  double draw_entries(Rng& rng);
  void reserve(Index entries);
  // The next column of `root_` must hold that of the covariance for i.
  void factor_entry(Index i);

  TrackedInverse& covariance_;
  const Kernels& kernels_;
  Index order_, j_ = 0;
  double rate_ = 0, two_pi_over_rate_ = 0, variance_ = 0, residual_ = 0, diagonal_ = 0;
  Indices free_;
  Indices place_;  // Of each entry among the rows below: its own, or if it is free, one of A's.
  // The covariance less the square of the first column is V. With A A' the inverse of V on the free
  // entries F, the other columns are V_.F A, above -A.
  Matrix root_;
  Vector pivots_;  // The variances given F, above minus the diagonal of A A'.
  Vector linear_;  // The linear term given F, above the mean of F. Both are over sqrt(D_jj).
  Vector ridge_;   // What is added to the diagonal of V; empty if nothing.
  Indices strong_;
  Vector column_, weights_;
  Vector scores_;  // For each column, z = A' times the linear term on F.
  Vector noise_;   // Likewise, the standard normal vector that would draw the present entries.
  double overrelaxation_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_
