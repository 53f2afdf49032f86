#include "models/shared/group_rows.h"

#include <utility>

#include "math/jobs.h"

namespace corbayes {

RowsInGroups::RowsInGroups(std::vector<GroupRows> groups, bool common)
    : groups_(std::move(groups)), common_(common && groups_.size() > 1) {
  for (const GroupRows& rows : groups_)
    scatters_.push_back({Matrix(rows.y.cols(), rows.y.cols()), rows.n});
}

const Scatters& RowsInGroups::scatters() {
  for (Index g = 0; g < size(); ++g) {
    const GroupRows& rows = groups_[g];
    const Index order = rows.table.cols();
    const RowParts parts(rows.table.rows(), order);
    part_errors_.resize(parts.count());
    part_sums_.resize(parts.count());
    parts.run(threads, [&](Index part, Index first, Index count) {
      Matrix& errors = part_errors_[part];
      errors.resize(count, order);
      for (Index j = 0; j < order; ++j)
        rows.regression.kernels().subtract(&rows.table(first, j), &rows.regression.mean()(first, j),
                                           count, &errors(0, j));
      if (rows.weights.size() > 0) {
        const Vector roots = rows.weights.segment(first, count).cwiseSqrt();
        errors = roots.asDiagonal() * errors;
      }
      part_sums_[part].resize(order, order);
      rows.regression.kernels().gram(errors.data(), count, order, part_sums_[part].data());
    });
    scatters_[g].sum.setZero();
    for (const Matrix& sum : part_sums_) scatters_[g].sum += sum;
  }
  return scatters_;
}

void RowsInGroups::update_coefficients(const GroupMatrices& matrices, Rng& rng) {
  if (!common_) {
    for (Index g = 0; g < size(); ++g)
      groups_[g].regression.update(groups_[g].table, groups_[g].weights, matrices.of(g), rng);
    return;
  }
  const CoefficientPrior& prior = groups_[0].regression.prior();
  if (prior.size() == 0) return;
  Vector drawn = prior.linear_term();
  Matrix information = Matrix::Zero(drawn.size(), drawn.size());
  for (Index g = 0; g < size(); ++g) {
    GroupRows& rows = groups_[g];
    rows.regression.add_evidence(rows.table, rows.weights, matrices.of(g).precision(), information,
                                 drawn);
  }
  root_.factor(information, 1, prior.precision, kDense);
  draw_normal(root_, drawn, rng);
  for (GroupRows& rows : groups_) rows.regression.set_coefficients(drawn);
}

void RowsInGroups::visit(Archive& archive) {
  for (Index g = 0; g < size(); ++g) {
    archive.for_group(owner(g), owners(), [&] { groups_[g].regression.visit(archive); });
    archive.for_group(g, size(), [&] { archive.field("latent", groups_[g].table); });
  }
}

}  // namespace corbayes
