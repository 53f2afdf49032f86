#include "models/copula/copula_rows.h"

#include <algorithm>
#include <map>

#include "models/shared/observation.h"

namespace corbayes {
namespace {

constexpr double kScoreRounding = 1e-9;

}  // namespace

Margins make_margins(const std::vector<NamedMargin>& named) {
  Margins margins;
  for (const NamedMargin& margin : named) margins.push_back(margin_maker(margin.name)(margin.spec));
  return margins;
}

CopulaRows::CopulaRows(const CopulaData& data)
    : kernels(&select_kernels()),
      design(data.design),
      margins(make_margins(data.margins)),
      scores(Matrix::Zero(design.rows(), order())),
      first_coefficients_{0} {
  Matrix y = scores;
  for (Index j = 0; j < order(); ++j) {
    y.col(j) = data.margins[j].spec.y;
    first_coefficients_.push_back(design.shared ? 0 : first_coefficients_[j] + terms(j));
  }
  if (y.hasNaN()) patterns_ = missing_patterns(y);
}

int CopulaRows::cycles() const {
  int most = 1;
  for (const auto& margin : margins) most = std::max(most, margin->cycles());
  return most;
}

const Vector& CopulaRows::predictor(Index j, ConstVectorRef coefficients) {
  work_.setZero(design.rows());
  for (Index a = 0; a < terms(j); ++a)
    work_ += coefficients(first_coefficient(j) + a) * design.of(j).col(a);
  return work_;
}

void CopulaRows::move(ConstVectorRef coefficients) {
  for (Index j = 0; j < order(); ++j) margins[j]->move(predictor(j, coefficients), scores.col(j));
}

void CopulaRows::adopt(const Matrix& table, ConstVectorRef coefficients) {
  for (Index j = 0; j < order(); ++j) {
    const ScoreLimits limits = margins[j]->limits(predictor(j, coefficients));
    const auto given = table.col(j).array();
    const auto agrees = given >= limits.lower.array() - kScoreRounding &&
                        given <= limits.upper.array() + kScoreRounding;
    scores.col(j) = agrees.select(table.col(j), scores.col(j));
  }
}

void CopulaRows::find_scatter(Scatter& scatter) const {
  scatter.sum.resize(order(), order());
  scatter.n = static_cast<double>(scores.rows());
  kernels->gram(scores.data(), scores.rows(), order(), scatter.sum.data());
}

void CopulaRows::redraw(const Matrix& precision, int done, Rng& rng) {
  impute(patterns_, precision, scores, rng);
  for (Index j = 0; j < order(); ++j) {
    if (margins[j]->cycles() <= done) continue;
    const double sd = regress_on_others(*kernels, j, scores, precision, weights_, work_);
    margins[j]->redraw(work_, sd, scores.col(j), rng);
  }
}

void CopulaRows::visit_parameters(Archive& archive) {
  std::map<std::string, std::vector<double*>> families;
  for (const auto& margin : margins) {
    for (Index k = 0; k < margin->parameters.size(); ++k)
      families[margin->names[k]].push_back(&margin->parameters(k));
  }
  for (const auto& [name, places] : families) archive.scattered(name, places);
}

// The scales go with the matrix, so every variable has one.
void CopulaRows::record(Trace& trace) const {
  for (const auto& margin : margins) {
    for (Index k = 0; k < margin->parameters.size(); ++k)
      trace.append(margin->names[k], margin->parameters(k));
    if (std::count(margin->names.begin(), margin->names.end(), "sd") == 0) trace.append("sd", 1.0);
  }
}

}  // namespace corbayes
