#include "geweke/joint_chain.h"

#include <stdexcept>
#include <utility>

namespace corbayes::geweke {
namespace {

constexpr long kJointWarmup = 100;
// A sampler may alternate between kinds of update, so a step has one of each.
constexpr long kUpdatesPerStep = 2;

// At the one draw that `packed` has.
MatrixReader reader_of(const PackedMatrices& packed, Index order, Encoding encoding) {
  MatrixReader reader(
      {packed.size.data(), packed.index.data(), packed.value.data(), 1, order, encoding});
  reader.next();
  return reader;
}

// The one draw of `trace`, which is also added to `record`.
Draw recorded_draw(const Trace& trace, Index order, Encoding encoding, Trace& record) {
  MatrixReader reader = reader_of(trace.matrices, order, encoding);
  Draw draw{trace.families, trace.sums, reader.covariance()};
  for (const auto& [family, values] : draw.families) record.append(family, values);
  const auto named = trace.named.find(kGraphMatrix);
  const MatrixReader graph = named == trace.named.end()
                                 ? reader
                                 : reader_of(named->second.packed, order, Encoding::kPrecision);
  const Matrix cor = to_correlation(draw.matrix);
  for (Index j = 0; j < order; ++j) {
    record.append("variance", draw.matrix(j, j));
    record.append("inverse_diagonal", reader.precision()(j, j));
    for (Index i = 0; i < j; ++i) {
      const double stored = graph.stored(i, j).value_or(0);
      record.append("cor", cor(i, j));
      record.append("edge", stored != 0 ? 1.0 : 0.0);
      record.append("free", encoding == Encoding::kPac ? stored : cor(i, j));
    }
  }
  return draw;
}

std::vector<Matrix> simulated_tables(const JointCase& joint_case, JointDraw& draw, Rng& rng) {
  std::vector<Matrix> tables;
  tables.reserve(joint_case.laws.size());
  for (const auto& law : joint_case.laws) tables.push_back(law->simulate(draw, rng));
  return tables;
}

}  // namespace

JointRecord run_joint_chain(const JointCase& joint_case, long steps, std::uint32_t seed) {
  Rng rng(seed, 0);
  JointDraw draw = joint_case.first;
  std::vector<Matrix> tables = simulated_tables(joint_case, draw, rng);
  ChainState state{joint_case.first.state, "", 0};
  JointRecord record;
  record.statistics.resize(tables.size());
  for (long step = 1; step <= steps; ++step) {
    const long end = kJointWarmup + kUpdatesPerStep * step;
    const Schedule schedule{kJointWarmup,         kJointWarmup, kUpdatesPerStep, end, 1,
                            joint_case.encodings, false};
    Chain chain(joint_case.model(tables), schedule, seed, static_cast<std::uint32_t>(step), state);
    chain.run_until(Clock::time_point::max(), 1);
    if (!chain.error().empty()) throw std::runtime_error(chain.error());

    draw = {{}, chain.state().fields};
    record.parts.resize(chain.traces().size());
    for (std::size_t g = 0; g < record.parts.size(); ++g)
      draw.parts.push_back(recorded_draw(chain.traces()[g],
                                         joint_case.first.parts.at(g).matrix.rows(),
                                         joint_case.encodings.at(g), record.parts[g]));
    for (std::size_t k = 0; k < tables.size(); ++k) {
      Statistics statistics;
      joint_case.laws[k]->measure(draw, tables[k], statistics);
      for (const auto& [name, mean] : statistics) record.statistics[k].append(name, mean.value());
    }
    tables = simulated_tables(joint_case, draw, rng);
    state = {std::move(draw.state), "", end};
  }
  record.last_state = std::move(state.fields);
  return record;
}

}  // namespace corbayes::geweke
