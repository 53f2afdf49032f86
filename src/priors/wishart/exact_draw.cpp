#include "priors/wishart/exact_draw.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/cliques.h"

namespace corbayes {
namespace {

constexpr int kMostTries = 100000;
constexpr int kCompletionSweeps = 8;

}  // namespace

ExactDraw::ExactDraw(const WishartLaw& law, const Elimination& elimination)
    : law_(law), rows_(elimination.size()), tied_to_(elimination.size()) {
  std::iota(tied_to_.begin(), tied_to_.end(), 0);
  Indices step_of(elimination.size());
  for (Index step = 0; step < length(rows_); ++step) {
    const EliminatedVertex& source = elimination[step];
    Row& row = rows_[step];
    row.members = source.neighbours;
    row.edges = length(source.neighbours);
    row.members.insert(row.members.end(), source.fill.begin(), source.fill.end());
    row.members.push_back(source.vertex);
    step_of[source.vertex] = step;
  }
  for (Index step = 0; step < length(rows_); ++step) {
    const Indices& members = rows_[step].members;
    for (Index a = 0; a + 1 < length(members); ++a) {
      const Index later = step_of[members[a]];
      const Indices& fill = elimination[later].fill;
      for (Index b = 0; b + 1 < length(members); ++b) {
        const Index found = std::find(fill.begin(), fill.end(), members[b]) - fill.begin();
        if (found == length(fill)) continue;
        rows_[later].products.push_back({rows_[later].edges + found, step, a, b});
        const Index first = leader(step);
        const Index second = leader(later);
        tied_to_[std::min(first, second)] = std::max(first, second);
      }
    }
  }
}

Matrix ExactDraw::precision(Rng& rng) {
  for (Index row = 0; row < length(rows_); ++row) {
    if (leader(row) == row) draw_penalty(row, true, rng);
  }
  Matrix result = Matrix::Zero(length(rows_), length(rows_));
  for (const Row& row : rows_) add_regression({row.members}, row.values, result);
  for (const Row& row : rows_) {
    for (Index place = row.edges; place + 1 < length(row.members); ++place) {
      result(row.members.back(), row.members[place]) = 0;
      result(row.members[place], row.members.back()) = 0;
    }
  }
  return result;
}

double ExactDraw::draw_penalty(Index row, bool penalised, Rng& rng) {
  const Indices& group = prepare_group(row);
  for (int tries = 0; tries < kMostTries; ++tries) {
    double allowance = rng.exponential();
    double penalty = 0;
    for (const Index member : group) {
      penalty = draw_row(rows_[member], rng);
      if (penalised || member != row) allowance -= penalty;
      if (!(allowance >= 0)) break;
    }
    if (allowance >= 0) return penalty;
  }
  throw InfeasibleDraw();
}

Index ExactDraw::leader(Index row) {
  while (tied_to_[row] != row) row = tied_to_[row] = tied_to_[tied_to_[row]];
  return row;
}

const Indices& ExactDraw::prepare_group(Index row) {
  group_.clear();
  for (Index member = 0; member <= row; ++member) {
    if (leader(member) != row) continue;
    group_.push_back(member);
    Row& own = rows_[member];
    if (own.root.size() > 0) continue;
    own.values.resize(length(own.members));
    own.root.resize(length(own.members), length(own.members));
    gather(law_.scale, own.members, own.root);
    if (!factor_upper(own.root)) throw SingularMatrix();
  }
  return group_;
}

double ExactDraw::draw_row(Row& row, Rng& rng) {
  Vector& values = row.values;
  const Index last = values.size() - 1;
  values.setZero();
  values(last) = std::sqrt(rng.chi_squared(law_.delta + static_cast<double>(row.edges))) /
                 row.root(last, last);
  for (const Product& product : row.products) {
    const Vector& earlier = rows_[product.row].values;
    values(product.place) -= earlier(product.first) * earlier(product.second) / values(last);
  }
  double penalty = 0;
  for (Index place = last - 1; place >= 0; --place) {
    // An edge's own value is still zero here.
    const double known =
        row.root.row(place).tail(last + 1 - place).dot(values.tail(last + 1 - place));
    if (place < row.edges) {
      values(place) = (rng.normal() - known) / row.root(place, place);
    } else {
      penalty += known * known / 2;
    }
  }
  return penalty;
}

// Each step regresses a variable on its neighbours (Hastie, Tibshirani and Friedman 2009, 17.3.1),
// and keeps the matrix positive definite.
Matrix completed_scale(const Matrix& scale, const Graph& graph) {
  Matrix result = scale;
  Indices near;
  for (int sweep = 0; sweep < kCompletionSweeps; ++sweep) {
    for (Index j = 0; j < graph.order(); ++j) {
      graph.neighbours(j, near);
      Matrix root(length(near), length(near));
      gather(result, near, root);
      if (!factor_upper(root)) throw SingularMatrix();
      Vector slopes(length(near));
      for (Index a = 0; a < slopes.size(); ++a) slopes(a) = scale(near[a], j);
      solve_upper_transposed(root, slopes);
      solve_upper(root, slopes);
      for (Index i = 0; i < graph.order(); ++i) {
        if (i == j || graph.has_edge(j, i)) continue;
        double fitted = 0;
        for (Index a = 0; a < slopes.size(); ++a) fitted += slopes(a) * result(i, near[a]);
        result(i, j) = result(j, i) = fitted;
      }
    }
  }
  return result;
}

}  // namespace corbayes
