#include "models/copula/margin_posterior.h"

#include <cmath>
#include <limits>
#include <utility>

namespace corbayes {

MarginPosterior::MarginPosterior(CopulaScores scores, Design design, MarginPrior prior)
    : scores_(std::move(scores)),
      design_(std::move(design)),
      prior_(std::move(prior)),
      starts_{0},
      size_(design_.coefficient_count()) {
  for (Index j = 0; j < design_.variables; ++j) {
    for (Index a = 0; a < design_.terms(); ++a) slots_.push_back(design_.first_coefficient(j) + a);
    slots_.push_back(size_++);
    if (df_is_free(j)) slots_.push_back(size_++);
    starts_.push_back(length(slots_));
  }
  score_gram_.setZero(length(slots_), length(slots_));
  own_information_.setZero(design_.terms() + 2, length(slots_));
}

double MarginPosterior::log_df_range(Index j) const {
  return std::log(prior_.most_df(j) / prior_.least_df(j));
}

Vector MarginPosterior::to_position(const Margins& margins) const {
  Vector position(size_);
  position.head(margins.coef.size()) = margins.coef;
  for (Index j = 0; j < design_.variables; ++j) {
    const double df = df_is_free(j) ? margins.df(j) : prior_.least_df(j);
    position(scale_slot(j)) = std::log(margins.sd(j) * (1 + 1 / df));
    if (!df_is_free(j)) continue;
    position(scale_slot(j) + 1) =
        std::log(std::log(df / prior_.least_df(j)) / std::log(prior_.most_df(j) / df));
  }
  return position;
}

Margins MarginPosterior::to_margins(const Vector& position) const {
  Margins margins{position.head(design_.coefficient_count()), Vector(design_.variables),
                  prior_.least_df};
  for (Index j = 0; j < design_.variables; ++j) {
    if (df_is_free(j)) {
      margins.df(j) *= std::exp(log_df_range(j) / (1 + std::exp(-position(scale_slot(j) + 1))));
    }
    margins.sd(j) = std::exp(position(scale_slot(j))) / (1 + 1 / margins.df(j));
  }
  return margins;
}

MarginPosterior::DfChain MarginPosterior::df_chain(Index j) const {
  const double df = margins_.df(j);
  const double place = 1 / (1 + std::exp(-position_(scale_slot(j) + 1)));
  const double slope = df * log_df_range(j) * place * (1 - place);
  return {place, slope, slope / (df * (df + 1))};
}

void MarginPosterior::move_to(const Vector& position) {
  if (position_.size() == position.size() && position_ == position) return;
  position_ = position;
  margins_ = to_margins(position);
  design_.predict(margins_.coef, mean_);
  scores_.set_margins(mean_, margins_.sd, margins_.df);
}

CopulaScores& MarginPosterior::scores_at(const Vector& position) {
  move_to(position);
  return scores_;
}

double MarginPosterior::log_density(const Vector& position, Vector& gradient) {
  if (!position.allFinite()) return -std::numeric_limits<double>::infinity();
  move_to(position);
  scores_.set_precision(*precision_);
  auto by_coef = gradient.head(margins_.coef.size());
  by_coef = -prior_.coef_precision.cwiseProduct(margins_.coef);
  double total = scores_.log_density() + by_coef.dot(margins_.coef) / 2;
  for (Index j = 0; j < design_.variables; ++j) total += add_margin(j, gradient);
  return total;
}

// Adds margin j's part of the gradient, and returns the log prior of its scale and df with the
// Jacobian of their coordinates.
double MarginPosterior::add_margin(Index j, Vector& gradient) {
  const ScoreMatrices& s = scores_.scores();
  const auto pull = scores_.pull().col(j);
  const Index slot = scale_slot(j);
  const double sd = margins_.sd(j);
  const double shape = prior_.variance.shape;
  const double rate_term = prior_.variance.rate(j) / (sd * sd);

  by_x_ = s.f_by_x.col(j) + pull.cwiseProduct(s.z_by_x.col(j));
  for (Index a = 0; a < design_.terms(); ++a) {
    gradient(design_.first_coefficient(j) + a) -= design_.of(j).col(a).dot(by_x_) / sd;
  }
  gradient(slot) = -scores_.standardised().col(j).dot(by_x_) - scores_.observed_counts()(j) +
                   2 * (rate_term - shape);
  const double log_prior = -2 * shape * std::log(sd) - rate_term;
  if (!df_is_free(j)) return log_prior;

  const DfChain chain = df_chain(j);
  const double by_df = (s.f_by_df.col(j) + pull.cwiseProduct(s.z_by_df.col(j))).sum();
  gradient(slot + 1) =
      chain.df * (by_df + 1 / margins_.df(j)) + chain.log_sd * gradient(slot) + 1 - 2 * chain.place;
  return log_prior + std::log(chain.df);
}

// The derivatives, point by point, of a function of (x, log(sd), df) in margin j's coordinates.
Matrix MarginPosterior::derivatives(Index j, const Matrix& by_x, const Matrix& by_df,
                                    double by_log_sd) const {
  const Index k = design_.terms();
  Matrix result(by_x.rows(), width(j));
  result.leftCols(k) = by_x.col(j).asDiagonal() * design_.of(j) / -margins_.sd(j);
  result.col(k) = by_log_sd * scores_.observed().col(j) -
                  by_x.col(j).cwiseProduct(scores_.standardised().col(j));
  if (df_is_free(j)) {
    const DfChain chain = df_chain(j);
    result.col(k + 1) = chain.df * by_df.col(j) + chain.log_sd * result.col(k);
  }
  return result;
}

// The log likelihood is -z'K z / 2 + sum log(dz / dy). Its Fisher information pairs the
// derivatives of the scores through K, and adds, within each margin, the products of the
// derivatives of log(dz / dy) = log f + z^2 / 2.
void MarginPosterior::learn_metric(const Vector& position, double rate) {
  move_to(position);
  const ScoreMatrices& s = scores_.scores();
  const Index k = design_.terms();
  Matrix score_slopes(s.z.rows(), length(slots_));
  Matrix own = Matrix::Zero(k + 2, length(slots_));
  for (Index j = 0; j < design_.variables; ++j) {
    auto slopes = score_slopes.middleCols(starts_[j], width(j));
    slopes = derivatives(j, s.z_by_x, s.z_by_df, 0);
    const Matrix stretch =
        derivatives(j, s.f_by_x, s.f_by_df, -1) + s.z.col(j).asDiagonal() * slopes;
    auto block = own.block(0, starts_[j], width(j), width(j));
    block = crossprod(stretch, stretch);
    block(k, k) += 4 * prior_.variance.rate(j) / (margins_.sd(j) * margins_.sd(j));
    if (df_is_free(j)) block(k + 1, k + 1) += 0.5;  // The most curvature that the prior has.
  }
  Matrix gram(length(slots_), length(slots_));
  scores_.kernels().gram(score_slopes.data(), s.z.rows(), length(slots_), gram.data());
  score_gram_ += rate * (gram - score_gram_);
  own_information_ += rate * (own - own_information_);
}

void MarginPosterior::prepare(const Matrix& precision) {
  precision_ = &precision;
  Matrix information = Matrix::Zero(size_, size_);
  for (Index j = 0; j < design_.variables; ++j) {
    for (Index b = starts_[j]; b < starts_[j + 1]; ++b) {
      for (Index i = 0; i < design_.variables; ++i) {
        for (Index a = starts_[i]; a < starts_[i + 1]; ++a) {
          const double own = i == j ? own_information_(a - starts_[i], b) : 0;
          information(slots_[a], slots_[b]) += precision(i, j) * score_gram_(a, b) + own;
        }
      }
    }
  }
  Vector from_prior = Vector::Zero(size_);
  from_prior.head(prior_.coef_precision.size()) = prior_.coef_precision;
  set_information(information, from_prior, kDense);
}

void MarginPosterior::visit(Archive& archive) {
  archive.field("margin_score_gram", score_gram_);
  archive.field("margin_own_information", own_information_);
}

}  // namespace corbayes
