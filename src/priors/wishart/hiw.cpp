#include "priors/wishart/hiw.h"

#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "graph/cliques.h"
#include "priors/decomposable/tempered_search.h"
#include "priors/stored_matrices.h"
#include "priors/wishart/collapsed_edge.h"

namespace corbayes {
namespace {

constexpr int kCollapsedSweeps = 8;

// With the covariance integrated out, a jump has nothing to draw.
class CollapsedJump final : public GraphJump {
 public:
  CollapsedJump(const WishartLaw& prior, const WishartLaw& posterior)
      : prior_(prior), posterior_(posterior) {}

  double log_ratio(const Graph& from, const Graph& to, Rng& /*rng*/) override {
    const SetScore score = wishart_evidence(prior_, posterior_);
    return graph_score(to, score) - graph_score(from, score);
  }

 private:
  const WishartLaw &prior_, &posterior_;
};

class HiwSampler final : public MatrixSampler {
 public:
  HiwSampler(WishartLaw prior, const GraphPrior& graph_prior, Rng& rng)
      : prior_(std::move(prior)),
        search_(
            graph_prior,
            [this](const Scatter& reference) {
              return CollapsedScore{wishart_evidence(prior_, prior_.given(reference))};
            },
            kCollapsedSweeps, rng) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    const WishartLaw posterior = prior_.given(scatter);
    CollapsedEdge evidence(prior_, posterior);
    CollapsedJump jump(prior_, posterior);
    search_.update(scatter, evidence, jump, rng, phase);
    draw_precision(posterior, rng);
  }

  void update_from_prior(const Scatter& /*empty*/, Rng& rng, const Phase& /*phase*/) override {
    search_.update_from_prior(rng);
    draw_precision(prior_, rng);
  }

  const Matrix& precision() const override { return precision_; }
  double cost() const override { return search_.cost() + search_.matrix_cost(0.2); }
  double log_det_precision() const override { return log_det_precision_; }

  std::optional<ScaleLaw> scale_law() const override {
    return prior_.scale_law(precision_, search_.graph());
  }

  void rescale(const Vector& factors) override {
    scale_symmetric(factors, precision_);
    log_det_precision_ += 2 * sum_log(factors);
  }

  bool has_free_regressions() const override {
    const Index order = precision_.rows();
    return search_.graph().edge_count() == order * (order - 1) / 2;
  }

  // K is the precision of the others plus u u', where u is the standardised regression. That is
  // drawn as in draw_precision(), with j as the last vertex.
  void redraw_regression(Index j, const Scatter& seen, Rng& rng) override {
    const WishartLaw law = prior_.given(seen);
    const Index last = precision_.rows() - 1;
    Indices order(last + 1);
    std::iota(order.begin(), order.end(), 0);
    std::swap(order[j], order[last]);
    Matrix root(last + 1, last + 1);
    gather(law.scale, order, root);
    if (!factor_upper(root)) throw SingularMatrix();
    Vector regression(last + 1);
    rng.fill_normal(regression.head(last));
    regression(last) = std::sqrt(rng.chi_squared(law.delta + static_cast<double>(last)));
    solve_upper(root, regression);
    std::swap(regression(j), regression(last));
    const Vector old = precision_.col(j) / std::sqrt(precision_(j, j));
    log_det_precision_ += 2 * std::log(regression(j) / old(j));
    precision_ += regression * regression.transpose() - old * old.transpose();
  }

  void record(Trace& trace) const override {
    pack_precision(precision_, search_.graph(), trace.matrices);
  }

  void visit(Archive& archive) override { search_.visit(archive); }

 private:
  // Bartlett's decomposition, vertex by vertex: with U'U the scale on a vertex and its i parents,
  // the standardised regression is U^-1 times i standard normals and a chi on delta + i.
  void draw_precision(const WishartLaw& law, Rng& rng) {
    precision_.setZero(law.scale.rows(), law.scale.rows());
    log_det_precision_ = 0;
    for (const Clique& clique : perfect_cliques(search_.graph())) {
      Matrix root(clique.size(), clique.size());
      gather(law.scale, clique.members, root);
      if (!factor_upper(root)) throw SingularMatrix();
      Vector weights(clique.size());
      for (Index i = clique.separator; i < clique.size(); ++i) {
        rng.fill_normal(weights.head(i));
        weights(i) = std::sqrt(rng.chi_squared(law.delta + static_cast<double>(i)));
        solve_upper(root.topLeftCorner(i + 1, i + 1), weights.head(i + 1));
        add_regression(clique, weights.head(i + 1), precision_);
        log_det_precision_ += 2 * std::log(weights(i));
      }
    }
  }

  WishartLaw prior_;
  TemperedSearch search_;
  Matrix precision_;
  double log_det_precision_ = 0;
};

}  // namespace

PriorFactory hiw_prior(double delta, const Matrix& scale, const GraphPrior& graph_prior) {
  return [law = WishartLaw{delta, scale}, graph_prior](const Scatter& /*scatter*/, Rng& rng) {
    return std::make_unique<HiwSampler>(law, graph_prior, rng);
  };
}

}  // namespace corbayes
