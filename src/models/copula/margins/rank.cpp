// A margin of which only the order is used. Its scores are wholly latent.
#include <limits>

#include "models/copula/margins/margin.h"
#include "models/copula/rank_likelihood.h"

namespace corbayes {
namespace {

class RankMargin final : public Margin {
 public:
  explicit RankMargin(const MarginSpec& spec) : column_(spec.y), rows_(spec.y.size()) {}

  bool has_predictor() const override { return false; }
  int cycles() const override { return 1; }
  ScoreLimits limits(ConstVectorRef /*predictor*/) const override {
    const Vector far = Vector::Constant(rows_, std::numeric_limits<double>::infinity());
    return {-far, far, Vector::Zero(rows_)};
  }

  void start(VectorRef scores, Rng& rng) override { column_.start(scores, rng); }
  void redraw(const Vector& centre, double sd, VectorRef scores, Rng& rng) override {
    column_.update(centre, sd, scores, rng);
  }

  // With no parameters, it has no part in their moves.
  void move(ConstVectorRef /*predictor*/, VectorRef /*scores*/) override {}
  void hold(VectorRef /*scores*/) override {}
  double log_likelihood(ConstVectorRef /*pull*/, Vector& /*by_predictor*/,
                        VectorRef /*by_own*/) const override {
    return 0;
  }
  MarginSlopes slopes() const override {
    return {Matrix::Zero(rows_, 1), Matrix::Zero(rows_, 1), {}};
  }

 private:
  RankedColumn column_;
  Index rows_;
};

}  // namespace

std::unique_ptr<Margin> rank_margin(const MarginSpec& spec) {
  return std::make_unique<RankMargin>(spec);
}

}  // namespace corbayes
