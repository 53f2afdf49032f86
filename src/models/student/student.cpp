#include "models/student/student.h"

#include <utility>
#include <vector>

#include "models/gaussian/missing_cells.h"
#include "models/shared/tails.h"

namespace corbayes {
namespace {

class StudentModel final : public Model {
 public:
  StudentModel(const MatricesFactory& prior, RowsInGroups groups, double least_df, double most_df,
               Rng& rng)
      : groups_(std::move(groups)), cells_(observe_cells(groups_, rng)) {
    for (Index g = 0; g < groups_.size(); ++g) {
      groups_[g].weights.setOnes(groups_[g].y.rows());
      tails_.emplace_back(DfPrior{least_df, most_df}, groups_[g].y.cols(), rng);
    }
    matrices_ = prior(groups_.scatters(), rng);
  }

  // Given the weights, neither the degrees of freedom nor the size of K could move far.
  void update(Rng& rng, const Phase& phase) override {
    matrices_->update(groups_.scatters(), rng, phase);
    groups_.update_coefficients(*matrices_, rng);
    cells_->update(groups_, *matrices_, rng);
    for (Index g = 0; g < groups(); ++g) {
      measure(g);
      tails_[g].update_df(rng);
    }
    matrices_->for_each_sampler(groups(), [&](MatrixSampler& sampler, Index first, Index end) {
      update_size(sampler, first, end, rng);
    });
    for (Index g = 0; g < groups(); ++g) {
      for (Index i = 0; i < groups_[g].weights.size(); ++i)
        groups_[g].weights(i) = tails_[g].draw_weight(tails_[g].squares(i), rng);
    }
  }

  void visit(Archive& archive) override {
    matrices_->visit(archive);
    groups_.visit(archive);
    for (Index g = 0; g < groups(); ++g) {
      archive.for_group(g, groups(), [&] {
        archive.field("df", tails_[g].df);
        archive.field("weights", groups_[g].weights);
      });
    }
  }

  Index groups() const override { return groups_.size(); }
  const CurrentMatrix& matrix(Index group) const override { return matrices_->of(group); }
  Matrix errors(Index group) const override { return groups_[group].errors(); }

  void record(Index group, Trace& trace) const override {
    trace.append("coef", groups_[group].regression.coefficients());
    trace.append("df", tails_[group].df);
  }

 private:
  void measure(Index g) {
    const GroupRows& rows = groups_[g];
    residual_ = rows.table - rows.regression.mean();
    pulled_.resizeLike(residual_);
    rows.regression.kernels().multiply(as_panel(residual_), matrices_->of(g).precision().data(),
                                       residual_.cols(), pulled_.data());
    Vector& squares = tails_[g].squares;
    squares.setZero(residual_.rows());
    for (Index j = 0; j < residual_.cols(); ++j)
      squares += residual_.col(j).cwiseProduct(pulled_.col(j));
    squares = squares.cwiseMax(0);
  }

  void update_size(MatrixSampler& sampler, Index first, Index end, Rng& rng) {
    std::vector<Tails*> served;
    for (Index g = first; g < end; ++g) served.push_back(&tails_[g]);
    if (const auto law = sampler.size_law()) sampler.resize(draw_size(*law, served, rng));
  }

  RowsInGroups groups_;
  std::unique_ptr<Observation> cells_;
  Matrix residual_, pulled_;
  std::vector<Tails> tails_;
  std::unique_ptr<GroupMatrices> matrices_;
};

}  // namespace

ModelFactory student_model(const MatricesFactory& prior, const RowsInGroups& groups,
                           double least_df, double most_df) {
  return [prior, groups, least_df, most_df](Rng& rng) {
    return std::make_unique<StudentModel>(prior, groups, least_df, most_df, rng);
  };
}

}  // namespace corbayes
