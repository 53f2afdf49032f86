// Exact G-Wishart draws, by rejection on the Cholesky factor (Atay-Kayis and Massam 2005).
//
// In a row of the factor, the diagonal and the edges are free, and the fill is fixed by earlier
// rows. With U'U the scale on the row's (edges, fill, diagonal), U times the row is standard normal
// on the edges and chi on the diagonal, times exp(-penalty), half the squared norm of its part on
// the fill. Rows that no fill ties together are independent, so each prime component is rejected on
// its own.
#ifndef CORBAYES_PRIORS_WISHART_EXACT_DRAW_H_
#define CORBAYES_PRIORS_WISHART_EXACT_DRAW_H_

#include <stdexcept>
#include <vector>

#include "graph/elimination.h"
#include "math/random.h"
#include "priors/wishart/law.h"

namespace corbayes {

class InfeasibleDraw : public std::runtime_error {
 public:
  InfeasibleDraw()
      : std::runtime_error(
            "the graph is too far from decomposable for exact G-Wishart draws, of which 100,000 "
            "in a row were rejected; use `normalizer = \"approximate\"` in `prior_gwishart()`, "
            "or `method = \"gibbs\"` in `rgwishart()`") {}
};

class ExactDraw {
 public:
  // The law must outlive this.
  ExactDraw(const WishartLaw& law, const Elimination& elimination);

  // These throw if the rejections go on too long.
  Matrix precision(Rng& rng);
  // Draws only the rows tied to `row`, which must be the last of them, and returns its penalty.
  // Unless `penalised`, that penalty has no part in the rejection.
  double draw_penalty(Index row, bool penalised, Rng& rng);

 private:
  // Two entries of an earlier row, whose product the fill entry at `place` must cancel.
  struct Product {
    Index place, row, first, second;
  };

  struct Row {
    Indices members;  // The edges, the fill, and the vertex itself.
    Index edges = 0;
    std::vector<Product> products;
    Matrix root;
    Vector values;
  };

  Index leader(Index row);
  const Indices& prepare_group(Index row);
  double draw_row(Row& row, Rng& rng);

  const WishartLaw& law_;
  std::vector<Row> rows_;
  Indices tied_to_;  // A union-find forest, whose roots are the last rows of their groups.
  Indices group_;
};

// The scale with its entries off the graph moved towards those that make its inverse zero there.
// The law is the same, and far fewer draws are rejected.
Matrix completed_scale(const Matrix& scale, const Graph& graph);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_EXACT_DRAW_H_
