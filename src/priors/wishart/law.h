// The G-Wishart law, with density |K|^((delta - 2) / 2) exp(-tr(K scale) / 2) over the precision
// matrices that are zero off a graph. On a decomposable graph, K^-1 is hyper inverse Wishart.
#ifndef CORBAYES_PRIORS_WISHART_LAW_H_
#define CORBAYES_PRIORS_WISHART_LAW_H_

#include "graph/graph.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

struct WishartLaw {
  double delta;
  Matrix scale;

  // The Jacobian has one power for each free entry.
  SizeLaw size_law(const Matrix& precision, const Graph& graph) const {
    return {
        delta * static_cast<double>(graph.order()) / 2 + static_cast<double>(graph.edge_count()),
        precision.cwiseProduct(scale).sum() / 2};
  }
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_LAW_H_
