#include "models/margin_posterior.h"

#include <cmath>
#include <limits>
#include <utility>

namespace corbayes {

MarginPosterior::MarginPosterior(CopulaScores scores, MarginPrior prior)
    : scores_(std::move(scores)), prior_(std::move(prior)), offsets_{0} {
  for (Index j = 0; j < variable_count(); ++j) {
    offsets_.push_back(offsets_.back() + term_count() + (df_is_free(j) ? 2 : 1));
  }
  score_gram_.setZero(offsets_.back(), offsets_.back());
  own_information_.setZero(term_count() + 2, offsets_.back());
}

double MarginPosterior::log_df_range(Index j) const {
  return std::log(prior_.most_df(j) / prior_.least_df(j));
}

Vector MarginPosterior::to_position(const Margins& margins) const {
  Vector position(offsets_.back());
  const Index k = term_count();
  for (Index j = 0; j < variable_count(); ++j) {
    auto own = position.segment(offsets_[j], width(j));
    const double df = df_is_free(j) ? margins.df(j) : prior_.least_df(j);
    own.head(k) = margins.coef.col(j);
    own(k) = std::log(margins.sd(j) * (1 + 1 / df));
    if (df_is_free(j)) {
      own(k + 1) = std::log(std::log(df / prior_.least_df(j)) / std::log(prior_.most_df(j) / df));
    }
  }
  return position;
}

Margins MarginPosterior::to_margins(const Vector& position) const {
  const Index k = term_count();
  Margins margins{Matrix(k, variable_count()), Vector(variable_count()), prior_.least_df};
  for (Index j = 0; j < variable_count(); ++j) {
    const auto own = position.segment(offsets_[j], width(j));
    if (df_is_free(j)) margins.df(j) *= std::exp(log_df_range(j) / (1 + std::exp(-own(k + 1))));
    margins.coef.col(j) = own.head(k);
    margins.sd(j) = std::exp(own(k)) / (1 + 1 / margins.df(j));
  }
  return margins;
}

MarginPosterior::DfChain MarginPosterior::df_chain(Index j) const {
  const double df = margins_.df(j);
  const double place = 1 / (1 + std::exp(-position_(offsets_[j + 1] - 1)));
  const double slope = df * log_df_range(j) * place * (1 - place);
  return {place, slope, slope / (df * (df + 1))};
}

void MarginPosterior::move_to(const Vector& position) {
  if (position_.size() == position.size() && position_ == position) return;
  position_ = position;
  margins_ = to_margins(position);
  scores_.set_margins(margins_);
}

Scatter MarginPosterior::scatter(const Vector& position) {
  move_to(position);
  return {scores_.scatter(), static_cast<double>(scores_.design().rows())};
}

double MarginPosterior::log_density(const Vector& position, Vector& gradient) {
  if (!position.allFinite()) return -std::numeric_limits<double>::infinity();
  move_to(position);
  scores_.set_precision(*precision_);
  double total = scores_.log_density();
  for (Index j = 0; j < variable_count(); ++j) {
    total += add_margin(j, gradient.segment(offsets_[j], width(j)));
  }
  return total;
}

// Sets margin j's gradient, and returns its log prior with the Jacobian of its coordinates.
double MarginPosterior::add_margin(Index j, VectorRef gradient) {
  const ScoreMatrices& s = scores_.scores();
  const auto pull = scores_.pull().col(j);
  const auto coef = margins_.coef.col(j);
  const Index k = term_count();
  const double sd = margins_.sd(j);
  const double shape = prior_.variance.shape;
  const double rate_term = prior_.variance.rate(j) / (sd * sd);

  by_x_ = s.f_by_x.col(j) + pull.cwiseProduct(s.z_by_x.col(j));
  for (Index a = 0; a < k; ++a) {
    gradient(a) = -scores_.design().col(a).dot(by_x_) / sd - prior_.coef_precision(j) * coef(a);
  }
  gradient(k) = -scores_.standardised().col(j).dot(by_x_) - static_cast<double>(by_x_.size()) +
                2 * (rate_term - shape);
  const double log_prior =
      -prior_.coef_precision(j) * coef.squaredNorm() / 2 - 2 * shape * std::log(sd) - rate_term;
  if (!df_is_free(j)) return log_prior;

  const DfChain chain = df_chain(j);
  const double by_df = (s.f_by_df.col(j) + pull.cwiseProduct(s.z_by_df.col(j))).sum();
  gradient(k + 1) =
      chain.df * (by_df + 1 / margins_.df(j)) + chain.log_sd * gradient(k) + 1 - 2 * chain.place;
  return log_prior + std::log(chain.df);
}

// The derivatives, point by point, of a function of (x, log(sd), df) in margin j's coordinates.
Matrix MarginPosterior::derivatives(Index j, const Matrix& by_x, const Matrix& by_df,
                                    double by_log_sd) const {
  const Index k = term_count();
  Matrix result(by_x.rows(), width(j));
  result.leftCols(k) = by_x.col(j).asDiagonal() * scores_.design() / -margins_.sd(j);
  result.col(k) = by_log_sd - by_x.col(j).array() * scores_.standardised().col(j).array();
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
  const Index k = term_count();
  Matrix score_slopes(s.z.rows(), position.size());
  Matrix own = Matrix::Zero(k + 2, position.size());
  for (Index j = 0; j < variable_count(); ++j) {
    auto slopes = score_slopes.middleCols(offsets_[j], width(j));
    slopes = derivatives(j, s.z_by_x, s.z_by_df, 0);
    const Matrix stretch =
        derivatives(j, s.f_by_x, s.f_by_df, -1) + s.z.col(j).asDiagonal() * slopes;
    auto block = own.block(0, offsets_[j], width(j), width(j));
    block = crossprod(stretch, stretch);
    block.diagonal().head(k).array() += prior_.coef_precision(j);
    block(k, k) += 4 * prior_.variance.rate(j) / (margins_.sd(j) * margins_.sd(j));
    if (df_is_free(j)) block(k + 1, k + 1) += 0.5;  // The most curvature that the prior has.
  }
  Matrix gram(position.size(), position.size());
  scores_.kernels().gram(score_slopes.data(), s.z.rows(), position.size(), gram.data());
  score_gram_ += rate * (gram - score_gram_);
  own_information_ += rate * (own - own_information_);
}

void MarginPosterior::prepare(const Matrix& precision) {
  precision_ = &precision;
  Matrix information = score_gram_;
  for (Index j = 0; j < variable_count(); ++j) {
    for (Index i = 0; i < variable_count(); ++i) {
      information.block(offsets_[i], offsets_[j], width(i), width(j)) *= precision(i, j);
    }
    information.block(offsets_[j], offsets_[j], width(j), width(j)) +=
        own_information_.block(0, offsets_[j], width(j), width(j));
  }
  set_information(information);
}

void MarginPosterior::visit(Archive& archive) {
  archive.field("margin_score_gram", score_gram_);
  archive.field("margin_own_information", own_information_);
}

}  // namespace corbayes
