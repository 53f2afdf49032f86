#include <vector>

#include "models/scales/scale.h"

namespace corbayes {
namespace {

class UnitScale : public Scale {
 public:
  UnitScale(Tables& tables, const MatricesFactory& matrices, Rng& rng)
      : Scale(tables), matrices_(matrices(tables.scatters(), rng)) {
    tables.matrices = matrices_.get();
  }

  void update_matrices(const Phase& phase, Rng& rng) final {
    matrices_->update(tables_.scatters(), rng, phase);
  }
  void update(const Cycle& /*cycle*/, Rng& /*rng*/) override {}
  void visit(Archive& archive) override { matrices_->visit(archive); }
  bool can_rescale() const final { return true; }

  double cost(int cycles) const override {
    const double of_cell = 0.001 + 0.00008 * static_cast<double>(tables_.columns());
    return cycles * (matrices_->cost(tables_.size()) + tables_.cell_count() * of_cell);
  }

 protected:
  std::unique_ptr<GroupMatrices> matrices_;
};

class StudentWeights final : public UnitScale {
 public:
  StudentWeights(Tables& tables, const MatricesFactory& matrices, const DfPrior& df, Rng& rng)
      : UnitScale(tables, matrices, rng) {
    for (Index g = 0; g < tables.size(); ++g) {
      tables[g].weights.setOnes(tables[g].rows());
      tails_.emplace_back(df, tables.columns(), rng);
    }
  }

  // Given the weights, neither the degrees of freedom nor the size of K could move far. So both
  // move with the weights integrated out, and those are then drawn afresh.
  void update(const Cycle& /*cycle*/, Rng& rng) override {
    for (Index g = 0; g < tables_.size(); ++g) {
      find_distances(g);
      tails_[g].update_df(rng);
    }
    matrices_->for_each_sampler(tables_.size(), [&](MatrixSampler& own, Index first, Index end) {
      std::vector<Tails*> served;
      for (Index g = first; g < end; ++g) served.push_back(&tails_[g]);
      if (const auto law = own.size_law()) own.resize(draw_size(*law, served, rng));
    });
    for (Index g = 0; g < tables_.size(); ++g) {
      for (Index i = 0; i < tables_[g].rows(); ++i)
        tables_[g].weights(i) = tails_[g].draw_weight(tails_[g].squares(i), rng);
    }
  }

  double cost(int cycles) const override {
    const double of_cell = 0.004 + 0.15 / static_cast<double>(tables_.columns());
    return UnitScale::cost(cycles) + cycles * tables_.cell_count() * of_cell;
  }

  void record(Index group, Trace& trace) const override { trace.append("df", tails_[group].df); }

  void visit(Archive& archive) override {
    UnitScale::visit(archive);
    for (Index g = 0; g < tables_.size(); ++g) {
      archive.for_group(g, tables_.size(), [&] {
        archive.field("df", tails_[g].df);
        archive.field("weights", tables_[g].weights);
      });
    }
  }

 private:
  // The squared Mahalanobis distance e'K e of each row.
  void find_distances(Index group) {
    const Matrix& errors = tables_[group].errors;
    products_.resizeLike(errors);
    tables_.kernels.multiply(as_panel(errors), tables_.precision(group).data(), errors.cols(),
                             products_.data());
    Vector& squares = tails_[group].squares;
    squares.setZero(errors.rows());
    for (Index j = 0; j < errors.cols(); ++j)
      squares += errors.col(j).cwiseProduct(products_.col(j));
    squares = squares.cwiseMax(0);
  }

  std::vector<Tails> tails_;  // Of each group.
  Matrix products_;           // E K
};

}  // namespace

ScaleFactory unit_scale(const MatricesFactory& matrices) {
  return [matrices](Tables& tables, Rng& rng) {
    return std::make_unique<UnitScale>(tables, matrices, rng);
  };
}

ScaleFactory t_weights(const MatricesFactory& matrices, const DfPrior& df) {
  return [matrices, df](Tables& tables, Rng& rng) {
    return std::make_unique<StudentWeights>(tables, matrices, df, rng);
  };
}

}  // namespace corbayes
