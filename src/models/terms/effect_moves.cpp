#include "models/terms/effect_moves.h"

#include "math/newton_proposal.h"

namespace corbayes {
namespace {

// The entries of `precision` between term a of each column and term b of each.
Matrix between_columns(const Matrix& precision, Index terms, Index a, Index b) {
  Matrix result(precision.rows() / terms, precision.cols() / terms);
  for (Index l = 0; l < result.cols(); ++l) {
    for (Index j = 0; j < result.rows(); ++j)
      result(j, l) = precision(j * terms + a, l * terms + b);
  }
  return result;
}

// Takes from `total` each matrix of `changes` times `coupling`.
void subtract_coupled(const MatrixBatch& changes, const Matrix& coupling, Matrix& total) {
  const Index rows = changes.count() * changes.rows();
  Eigen::Map<Matrix>(total.data(), rows, coupling.cols()) -=
      product(Eigen::Map<const Matrix>(changes.entries.data(), rows, coupling.rows()), coupling);
}

}  // namespace

EffectMoves::EffectMoves(Tables& tables, const Indices& columns, LevelTerm& term, Matrix& effects)
    : block_(tables, columns),
      term_(term),
      effects_(effects),
      places_(term.design(0).coefficients_of(columns)),
      couplings_(tables.size()) {}

void EffectMoves::update(const std::vector<ParentTerm>& parents, MatrixSampler& matrix,
                         const Phase& phase, Rng& rng) {
  block_.begin();
  find_information();
  likelihood_ = evaluate();
  Matrix precision(length(places_), length(places_));
  gather(matrix.precision(), places_, precision);
  for (const ParentTerm& parent : parents) move_with_parent(parent, precision, rng);
  draw_levels(rng);
  move_with_matrix(matrix, phase, rng);
}

void EffectMoves::assume_likelihood(const Matrix& gradients, const MatrixBatch& information) {
  likelihood_.gradients = gradients;
  information_ = information;
  block_.note_change();
}

void EffectMoves::move_with_matrix(MatrixSampler& matrix, const Phase& phase, Rng& rng) {
  stretch(matrix, rng);
  if (updates(matrix)) {
    shear(dynamic_cast<FreeScales&>(matrix), rng);
    // These moves read no row, and the matrix is the slowest of the parameters.
    matrix.update(scatter_of(effects_), rng, phase);
    find_roots();
    draw_levels(rng);
    stretch(matrix, rng);
  }
  block_.finish();
}

void EffectMoves::find_information() {
  squares_ = &block_.design_products(term_, term_);
  information_ = {term_.level_count(), length(places_), length(places_)};
  for (Index g = 0; g < length(couplings_); ++g) {
    couplings_[g] = block_.coupling(g, term_);
    information_.add_kronecker(couplings_[g], (*squares_)[g]);
  }
  find_roots();
}

void EffectMoves::find_roots() {
  roots_ = information_;
  term_.add_prior_information(places_, roots_);
  roots_.factor();
}

EffectMoves::Likelihood EffectMoves::evaluate() {
  return {block_.gradients(term_), is_normal() ? Vector() : block_.log_likelihoods(term_)};
}

Matrix EffectMoves::posterior_gradients(const Likelihood& likelihood) const {
  return likelihood.gradients + term_.prior_gradients(places_);
}

// The effects have taken the `steps`, which are undone at the levels that are not `accepted`.
void EffectMoves::keep_accepted(const Likelihood& proposed, const Vector& accepted,
                                const Matrix& steps) {
  for (Index level = 0; level < accepted.size(); ++level) {
    if (accepted(level) == 0) continue;
    likelihood_.gradients.row(level) = proposed.gradients.row(level);
    likelihood_.values(level) = proposed.values(level);
  }
  if (accepted.minCoeff() == 1) return;
  term_.shift(places_, (accepted.array() - 1).matrix().asDiagonal() * steps);
  block_.note_change();
}

// Given the rest, the levels are independent.
void EffectMoves::draw_levels(Rng& rng) {
  const NewtonProposal proposal(roots_, posterior_gradients(likelihood_), is_normal(), rng);
  const Vector before = is_normal() ? Vector() : Vector(likelihood_.values + term_.log_priors());
  term_.shift(places_, proposal.steps());
  block_.note_change();
  if (is_normal()) {
    likelihood_.gradients -= product(information_, {proposal.steps(), length(places_)}).entries;
    return;
  }
  const Likelihood proposed = evaluate();
  const Vector rises = proposed.values + term_.log_priors() - before;
  keep_accepted(proposed, proposal.accept(rises, posterior_gradients(proposed), rng),
                proposal.steps());
}

// The A of move_with_parent(): the fall in each level's conditional mean for a unit rise in each of
// the parent's coefficients. Several columns share that of the one whose levels differ most.
MatrixBatch EffectMoves::parent_regression(const std::vector<MatrixBatch>& cross,
                                           const Matrix& precision) {
  const Index terms = term_.design(0).terms();
  const Vector of_errors = couplings_[0].diagonal();
  Vector shrinkage(of_errors.size());
  for (Index c = 0; c < shrinkage.size(); ++c)
    shrinkage(c) = precision(c * terms, c * terms) / of_errors(c);
  Index chosen = 0;
  shrinkage.minCoeff(&chosen);
  MatrixBatch roots;
  if (shrinkage.size() > 1) {
    roots = information_.block(chosen * terms, chosen * terms, terms, terms);
    roots.add(precision.block(chosen * terms, chosen * terms, terms, terms));
    roots.factor();
  }
  MatrixBatch regression(term_.level_count(), terms, cross[0].columns());
  for (Index g = 0; g < length(cross); ++g)
    regression.entries += couplings_[g](chosen, chosen) * cross[g].entries;
  (shrinkage.size() > 1 ? roots : roots_).solve_transposed(regression.entries);
  (shrinkage.size() > 1 ? roots : roots_).solve(regression.entries);
  return regression;
}

// Where the rows say much of each level, the effects and the parent's coefficients pin each other.
// So those coefficients take a step d, while each level's effects take the step -A d. The Jacobian
// is one. For one normal column this draws the parent with the effects integrated out.
//
// With X and Z the two designs, the predictor changes by (X - Z A) d. So the information of d is
// that of the design X - Z A, plus A' Omega A from the effects' precision Omega, plus its prior's.
void EffectMoves::move_with_parent(const ParentTerm& parent, const Matrix& precision, Rng& rng) {
  LevelTerm& other = *parent.term;
  const Indices other_places = other.design(0).coefficients_of(block_.columns());
  const Index terms = term_.design(0).terms();
  const Index other_terms = other.design(0).terms();
  const Index columns = couplings_[0].rows();
  const auto by_parent = [&](const Matrix& by_level) {
    return sum_by_class(by_level, parent.level, other.level_count());
  };
  const std::vector<MatrixBatch>& cross = block_.design_products(term_, other);
  const std::vector<MatrixBatch>& other_squares = block_.design_products(other, other);
  const MatrixBatch regression = parent_regression(cross, precision);

  // With one column, A'(Z'Z + Omega) A = A'Z'X, and the terms that only several have cancel.
  MatrixBatch roots(other.level_count(), length(other_places), length(other_places));
  std::vector<MatrixBatch> unexplained = cross;  // Z'(X - Z A)
  for (Index g = 0; g < length(cross); ++g) {
    unexplained[g].entries -= product((*squares_)[g], regression).entries;
    Matrix explained = crossprod(cross[g], regression).entries;
    if (columns > 1) explained += crossprod(regression, unexplained[g]).entries;
    roots.add_kronecker(couplings_[g],
                        {other_squares[g].entries - by_parent(explained), other_terms});
  }
  for (Index b = 0; b < terms && columns > 1; ++b) {
    for (Index a = 0; a < terms; ++a) {
      const MatrixBatch outer =
          crossprod(regression.block(a, 0, 1, other_terms), regression.block(b, 0, 1, other_terms));
      roots.add_kronecker(between_columns(precision, terms, a, b),
                          {by_parent(outer.entries), other_terms});
    }
  }
  other.add_prior_information(other_places, roots);
  roots.factor();

  const auto gradients = [&](const Likelihood& likelihood) -> Matrix {
    const MatrixBatch through_effects =
        crossprod(regression, {posterior_gradients(likelihood), terms});
    return block_.gradients(other) + other.prior_gradients(other_places) -
           by_parent(through_effects.entries);
  };
  const auto log_densities = [&](const Likelihood& likelihood) -> Vector {
    return by_parent(likelihood.values + term_.log_priors()) + other.log_priors();
  };
  const NewtonProposal proposal(roots, gradients(likelihood_), is_normal(), rng);
  const Vector before = is_normal() ? Vector() : log_densities(likelihood_);
  const MatrixBatch by_level(repeat_by_class(proposal.steps(), parent.level), other_terms);
  const Matrix effect_steps = -product(regression, by_level).entries;
  other.shift(other_places, proposal.steps());
  term_.shift(places_, effect_steps);
  block_.note_change();
  if (is_normal()) {
    for (Index g = 0; g < length(cross); ++g)
      subtract_coupled(product(unexplained[g], by_level), couplings_[g], likelihood_.gradients);
    return;
  }
  const Likelihood proposed = evaluate();
  const Vector accepted =
      proposal.accept(log_densities(proposed) - before, gradients(proposed), rng);
  other.shift(other_places, (accepted.array() - 1).matrix().asDiagonal() * proposal.steps());
  keep_accepted(proposed, repeat_by_class(accepted, parent.level), effect_steps);
}

}  // namespace corbayes
