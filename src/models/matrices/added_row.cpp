#include "models/matrices/added_row.h"

#include <memory>
#include <utility>

namespace corbayes {
namespace {

class WithAddedRow final : public MatrixSampler {
 public:
  WithAddedRow(std::unique_ptr<MatrixSampler> sampler, AddedRow row)
      : sampler_(std::move(sampler)), row_(std::move(row)) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    const long step = phase.iteration - row_.first_iteration;
    const double power = step >= 0 && step < row_.powers.size() ? row_.powers(step) : 0;
    const Vector weighted = std::sqrt(power) * row_.errors;
    scatter_ = scatter;
    scatter_.n += power;
    add_outer_small(weighted.data(), weighted.data(), weighted.size(), scatter_.sum);
    sampler_->update(scatter_, rng, phase);
  }

  const Matrix& precision() const override { return sampler_->precision(); }
  double cost() const override { return sampler_->cost(); }
  double log_det_precision() const override { return sampler_->log_det_precision(); }
  Index bandwidth() const override { return sampler_->bandwidth(); }
  void visit(Archive& archive) override { sampler_->visit(archive); }

  void record(Trace& trace) const override {
    sampler_->record(trace);
    const double squares = product(precision(), row_.errors).col(0).dot(row_.errors);
    trace.append("added_row", (log_det_precision() - squares) / 2);
  }

 private:
  std::unique_ptr<MatrixSampler> sampler_;
  AddedRow row_;
  Scatter scatter_;
};

}  // namespace

PriorFactory with_added_row(const PriorFactory& prior, const AddedRow& row) {
  return [prior, row](const Scatter& scatter, Rng& rng) {
    return std::make_unique<WithAddedRow>(prior(scatter, rng), row);
  };
}

}  // namespace corbayes
