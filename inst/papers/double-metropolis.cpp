// The two samplers that Table 1 of Cheng and Lenkoski (2012) compares, as its section 2.5 defines
// them: WL, after Wang and Li (2012), and CL. They are for six variables, a uniform prior on graphs
// and a W(3, I) prior on the precision K. Both are approximate, since one step of a Markov chain
// stands for a draw from the prior (Liang 2010). The package's own fits use neither.
#include <RcppEigen.h>

#include <cmath>
#include <string>

// [[Rcpp::depends(RcppEigen)]]
// [[Rcpp::plugins(cpp17)]]

namespace {

constexpr int kOrder = 6;
constexpr double kPriorDf = 3;
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kOrder, kOrder>;
using Vertices = Eigen::Matrix<int, Eigen::Dynamic, 1, 0, kOrder, 1>;

// The G-Wishart density |K|^((df - 2) / 2) exp(-tr(K scale) / 2).
struct Law {
  double df;
  Matrix scale;
};

// The graph is an adjacency matrix with a zero diagonal.
struct State {
  Matrix graph, precision;
};

// A set of vertices has a bit for each.
Vertices members(int set) {
  Vertices found(__builtin_popcount(set & ((1 << kOrder) - 1)));
  for (int vertex = 0, count = 0; vertex < kOrder; ++vertex) {
    if ((set >> vertex & 1) != 0) found(count++) = vertex;
  }
  return found;
}

Matrix part(const Matrix& whole, const Vertices& rows, const Vertices& columns) {
  Matrix found(rows.size(), columns.size());
  for (int b = 0; b < columns.size(); ++b) {
    for (int a = 0; a < rows.size(); ++a) found(a, b) = whole(rows(a), columns(b));
  }
  return found;
}

void set_part(Matrix& whole, const Vertices& vertices, const Matrix& values) {
  for (int b = 0; b < vertices.size(); ++b) {
    for (int a = 0; a < vertices.size(); ++a) whole(vertices(a), vertices(b)) = values(a, b);
  }
}

// The block of K on a set, less its Schur complement there.
Matrix explained(const Matrix& precision, int set) {
  const Vertices rest = members(~set);
  const Matrix cross = part(precision, rest, members(set));
  if (rest.size() == 0) return Matrix::Zero(kOrder, kOrder);
  return cross.transpose() * part(precision, rest, rest).llt().solve(cross);
}

// Bartlett's decomposition of the law on a complete set.
Matrix draw_wishart(double df, const Matrix& scale) {
  const auto size = scale.rows();
  Matrix root = Matrix::Zero(size, size);
  for (int a = 0; a < size; ++a) {
    root(a, a) = std::sqrt(R::rchisq(df + static_cast<double>(size - 1 - a)));
    for (int b = 0; b < a; ++b) root(a, b) = R::norm_rand();
  }
  scale.llt().matrixU().solveInPlace(root);
  return root * root.transpose();
}

// Equation (4), on each maximal clique. Those are the sets whose members, and no other vertices,
// are next to all the other members.
void block_gibbs(State& state, const Law& law) {
  Vertices near(kOrder);
  for (int a = 0; a < kOrder; ++a) {
    near(a) = 1 << a;
    for (int b = 0; b < kOrder; ++b) near(a) |= state.graph(a, b) != 0 ? 1 << b : 0;
  }
  for (int set = 1; set < 1 << kOrder; ++set) {
    int common = ~0;
    for (int a = 0; a < kOrder; ++a) common &= (set >> a & 1) != 0 ? near(a) : ~0;
    if (common != set) continue;
    const Vertices clique = members(set);
    const Matrix complement = draw_wishart(law.df, part(law.scale, clique, clique));
    set_part(state.precision, clique, complement + explained(state.precision, set));
  }
}

void toggle(Matrix& graph, int i, int j) { graph(i, j) = graph(j, i) = 1 - graph(i, j); }

// The first stage proposes the other graph with its conditional probability, as if the priors'
// normalising constants were equal. `sign` is 1 to add the edge and -1 to drop it.
bool proposes(double sign, double log_odds) {
  return R::unif_rand() * (1 + std::exp(-sign * log_odds)) < 1;
}

// The second stage has the odds under the prior, at an auxiliary draw, in place of those constants.
bool accepts(double sign, double auxiliary_log_odds) {
  return R::exp_rand() > sign * auxiliary_log_odds;
}

// Minus the log of H in equation (8): the odds of the edge i < j given K but for K_ij and K_jj.
double wang_li_log_odds(const Matrix& precision, int i, int j, const Law& law) {
  const int edge = 1 << i | 1 << j;
  Matrix without = precision;
  without(i, j) = without(j, i) = 0;
  without(j, j) = explained(without, 1 << j)(0, 0);
  Matrix with = precision;
  set_part(with, members(edge), explained(precision, edge));
  // This is A_11, which is also the ratio of the two determinants in H.
  const double first = precision(i, i) - with(i, i);
  const Matrix& scale = law.scale;
  const double left = scale(i, i) - scale(i, j) * scale(i, j) / scale(j, j);
  return (std::log(2 * M_PI * first / scale(j, j)) - first * left +
          scale.cwiseProduct(without - with).sum()) /
         2;
}

// Draws K_ij and K_jj given the rest of K.
void redraw_entries(State& state, int i, int j, const Law& law) {
  const Matrix known = explained(state.precision, 1 << i | 1 << j);
  const double first = state.precision(i, i) - known(0, 0);
  const double variance = first / law.scale(j, j);
  const double cross = state.graph(i, j) != 0
                           ? R::rnorm(-variance * law.scale(i, j), std::sqrt(variance))
                           : -known(0, 1);
  state.precision(i, j) = state.precision(j, i) = known(0, 1) + cross;
  state.precision(j, j) = known(1, 1) + cross * cross / first + R::rchisq(law.df) / law.scale(j, j);
}

void wang_li_update(State& state, int i, int j, const Law& prior, const Law& posterior, int steps) {
  const double sign = 1 - 2 * state.graph(i, j);
  if (proposes(sign, wang_li_log_odds(state.precision, i, j, posterior))) {
    State auxiliary = state;
    toggle(auxiliary.graph, i, j);
    redraw_entries(auxiliary, i, j, prior);
    for (int step = 0; step < steps; ++step) block_gibbs(auxiliary, prior);
    if (accepts(sign, wang_li_log_odds(auxiliary.precision, i, j, prior)))
      toggle(state.graph, i, j);
  }
  redraw_entries(state, i, j, posterior);
}

// The other vertices in an order of minimum degree, which keeps the fill-in low; then i and j.
Vertices order_ending_with(Matrix graph, int i, int j) {
  Vertices order(kOrder);
  order.tail(2) << i, j;
  int left = ~(1 << i | 1 << j);
  for (int place = 0; place < kOrder - 2; ++place) {
    const Vertices rest = members(left);
    Eigen::Index least = 0;
    part(graph, rest, rest).colwise().sum().minCoeff(&least);
    order(place) = rest(least);
    left &= ~(1 << order(place));
    graph = (graph + graph.col(order(place)) * graph.row(order(place))).cwiseMin(1).eval();
    graph.diagonal().setZero();
  }
  return order;
}

// Equation (1): the entry of the upper Cholesky factor that makes K_ab zero.
double completion(const Matrix& root, int a, int b) {
  return -root.col(a).head(a).dot(root.col(b).head(a)) / root(a, a);
}

constexpr int kNextToLast = kOrder - 2;
constexpr int kLast = kOrder - 1;

double entry_mean(const Matrix& root, const Law& law) {
  return -root(kNextToLast, kNextToLast) * law.scale(kNextToLast, kLast) / law.scale(kLast, kLast);
}

// The log of N in equation (9), for the edge between the last two vertices. The sign of mu is that
// of the paper's appendix.
double cheng_lenkoski_log_odds(const Matrix& root, const Law& law) {
  const double gap = completion(root, kNextToLast, kLast) - entry_mean(root, law);
  const double last = law.scale(kLast, kLast);
  return std::log(root(kNextToLast, kNextToLast)) +
         (std::log(2 * M_PI / last) + last * gap * gap) / 2;
}

// Section 2.2: an independence Metropolis step on the factor of K, under the prior.
void update_under_prior(Matrix& root, const Matrix& graph) {
  Matrix proposed = Matrix::Zero(kOrder, kOrder);
  double log_ratio = 0;
  for (int a = 0; a < kOrder; ++a) {
    proposed(a, a) = std::sqrt(R::rchisq(kPriorDf + graph.row(a).tail(kLast - a).sum()));
    for (int b = a + 1; b < kOrder; ++b) {
      if (graph(a, b) != 0) {
        proposed(a, b) = R::norm_rand();
      } else {
        proposed(a, b) = completion(proposed, a, b);
        log_ratio += (std::pow(completion(root, a, b), 2) - std::pow(proposed(a, b), 2)) / 2;
      }
    }
  }
  if (R::exp_rand() > -log_ratio) root = proposed;
}

void cheng_lenkoski_update(State& state, int i, int j, const Law& prior, const Law& posterior,
                           int steps) {
  const Vertices order = order_ending_with(state.graph, i, j);
  const Law ordered{posterior.df, part(posterior.scale, order, order)};
  Matrix root = part(state.precision, order, order).llt().matrixU();
  const double sign = 1 - 2 * state.graph(i, j);
  if (proposes(sign, cheng_lenkoski_log_odds(root, ordered))) {
    Matrix graph = part(state.graph, order, order);
    toggle(graph, kNextToLast, kLast);
    Matrix auxiliary = root;
    for (int step = 0; step < steps; ++step) update_under_prior(auxiliary, graph);
    if (accepts(sign, cheng_lenkoski_log_odds(auxiliary, prior))) toggle(state.graph, i, j);
  }
  const double sd = 1 / std::sqrt(ordered.scale(kLast, kLast));
  root(kNextToLast, kLast) = state.graph(i, j) != 0 ? R::rnorm(entry_mean(root, ordered), sd)
                                                    : completion(root, kNextToLast, kLast);
  root(kLast, kLast) = sd * std::sqrt(R::rchisq(ordered.df));
  set_part(state.precision, order, root.transpose() * root);
}

}  // namespace

// The edge frequencies of one chain from a random graph, as a matrix. `sampler` is "WL" or "CL",
// and `steps` is the number of steps to the auxiliary draw, which is one in the paper.
// [[Rcpp::export]]
Eigen::MatrixXd double_metropolis(const std::string& sampler, const Eigen::MatrixXd& scatter, int n,
                                  int warmup, int draws, int steps = 1) {
  if (sampler != "WL" && sampler != "CL") Rcpp::stop("`sampler` must be \"WL\" or \"CL\".");
  if (scatter.rows() != kOrder || scatter.cols() != kOrder) Rcpp::stop("`scatter` must be 6 by 6.");
  const auto update = sampler == "WL" ? wang_li_update : cheng_lenkoski_update;
  const Law prior{kPriorDf, Matrix::Identity(kOrder, kOrder)};
  const Law posterior{prior.df + n, prior.scale + scatter};
  State state{Matrix::Zero(kOrder, kOrder), prior.scale};
  for (int j = 1; j < kOrder; ++j) {
    for (int i = 0; i < j; ++i) {
      if (R::unif_rand() < 0.5) toggle(state.graph, i, j);
    }
  }
  Matrix counts = Matrix::Zero(kOrder, kOrder);
  for (int iteration = -warmup; iteration < draws; ++iteration) {
    for (int j = 1; j < kOrder; ++j) {
      for (int i = 0; i < j; ++i) update(state, i, j, prior, posterior, steps);
    }
    block_gibbs(state, posterior);
    if (iteration >= 0) counts += state.graph;
    if (iteration % 1000 == 0) Rcpp::checkUserInterrupt();
  }
  return counts / draws;
}
