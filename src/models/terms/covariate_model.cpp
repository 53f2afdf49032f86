#include "models/terms/covariate_model.h"

#include <cmath>

#include "models/responses/response.h"
#include "models/scales/scale.h"

namespace corbayes {
namespace {

TableData normal_table(const Matrix& values) {
  const std::vector<MarginSpec> margins(values.cols(), {"normal", {}, {}, false});
  return {values, static_cast<double>(values.rows()), {}, margins};
}

}  // namespace

CovariateModel::CovariateModel(const CovariateModelSpec& spec, Rng& rng)
    : spec_(spec), tables_({normal_table(spec.start)}, false), fixed_(tables_, {spec.regression}) {
  tables_.terms = {&fixed_};
  tables_.predict(tables_.shifting_columns);
  scale_ = unit_scale(separate_matrices({spec.prior}))(tables_, rng);
}

// Sets `centre_` to the mean of variable j given the others, and returns its standard deviation.
double CovariateModel::find_conditional_law(Index j) {
  const double sd = regress_on_others(tables_.kernels, j, tables_[0].errors, tables_.precision(0),
                                      weights_, centre_);
  centre_ += tables_[0].predictor.col(j);
  return sd;
}

void CovariateModel::update(const Cycle& cycle, Rng& rng) {
  scale_->update_matrices(cycle.phase, rng);
  fixed_.update(cycle, rng);
  for (Index j = 0; j < tables_.columns(); ++j) {
    auto latent = tables_[0].latent.col(j);
    const double sd = find_conditional_law(j);
    Vector drawn = latent;
    tables_.kernels.slice_truncated({centre_.data(), sd, &spec_.lower(0, j), &spec_.upper(0, j)},
                                    drawn.size(), rng.bits(), drawn.data());
    latent = (spec_.is_missing.col(j).array() > 0).select(latent, drawn);
    tables_.find_errors(0, j);
  }
}

// An autoregressive step (Cotter et al. 2013). Half are independent draws, and the others are
// shorter, for when the responses say much of the covariate.
void CovariateModel::propose(Index j, Rng& rng) {
  auto latent = tables_[0].latent.col(j);
  before_ = latent;
  const double sd = find_conditional_law(j);
  for (Index unit = 0; unit < latent.size(); ++unit) {
    if (spec_.is_missing(unit, j) == 0) continue;
    const double length = std::min(1.0, std::pow(2 * rng.uniform(), 2));
    latent(unit) = centre_(unit) + std::sqrt(1 - length * length) * (latent(unit) - centre_(unit)) +
                   length * sd * rng.normal();
  }
}

void CovariateModel::keep_accepted(Index j, const Vector& accepted) {
  for (Index unit = 0; unit < before_.size(); ++unit) {
    if (accepted(spec_.unit_block[unit]) == 0) tables_[0].latent(unit, j) = before_(unit);
  }
  tables_.find_errors(0, j);
}

void CovariateModel::visit(Archive& archive) {
  fixed_.visit(archive);
  tables_.visit_latent(archive);
  scale_->visit(archive);
  if (archive.loading()) tables_.predict(tables_.shifting_columns);
}

}  // namespace corbayes
