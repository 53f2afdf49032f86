#include "models/terms/offset.h"

#include <stdexcept>
#include <utility>

namespace corbayes {
namespace {

// It cannot be rescaled, as it has no prior to make up for that.
class Offset final : public Term {
 public:
  Offset(Tables& tables, std::vector<Matrix> values) : Term(tables), values_(std::move(values)) {}

  void add_to(Index group, Index j, VectorRef predictor) const override {
    predictor += values_[group].col(j);
  }
  void update(const Cycle& /*cycle*/, Rng& /*rng*/) override {}
  double cost(int cycles) const override { return cycles * 0.001 * tables_.cell_count(); }

 private:
  std::vector<Matrix> values_;
};

}  // namespace

TermFactory offset(const std::vector<Matrix>& values) {
  return [values](Tables& tables, Rng& /*rng*/) {
    bool suits = length(values) == tables.size();
    for (Index g = 0; suits && g < tables.size(); ++g)
      suits = values[g].rows() == tables[g].rows() && values[g].cols() == tables.columns();
    if (!suits) throw std::invalid_argument("the offset does not suit the tables");
    return std::make_unique<Offset>(tables, values);
  };
}

}  // namespace corbayes
