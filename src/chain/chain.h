// The one chain loop: warm-up, thinning and storage. A chain runs in slices of time, and where the
// slices end has no effect on its draws.
#ifndef CORBAYES_CHAIN_CHAIN_H_
#define CORBAYES_CHAIN_CHAIN_H_

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>

#include "models/model.h"

namespace corbayes {

using Clock = std::chrono::steady_clock;

// Counts are of iterations since the chain began, so a restored chain keeps its schedule.
struct Schedule {
  long warmup;
  long keep_after;  // At least `warmup`.
  long thin;
  long end;
};

// All that is needed to continue a chain. As initial values, any part may be missing.
struct ChainState {
  Fields fields;
  std::string stream;
  long iteration = 0;
};

class Chain {
 public:
  Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
        std::uint32_t number, const ChainState& start);

  // Runs at least one iteration. An exception ends the chain, and its message is kept in error().
  void run_until(Clock::time_point deadline) noexcept;

  bool finished() const { return iteration_ >= schedule_.end || !error_.empty(); }
  long iteration() const { return iteration_; }
  const std::string& error() const { return error_; }
  const Trace& trace() const { return trace_; }
  ChainState state();

 private:
  void iterate();

  Schedule schedule_;
  Rng rng_;
  std::unique_ptr<Model> model_;
  long iteration_;
  Trace trace_;
  std::string error_;
};

}  // namespace corbayes

#endif  // CORBAYES_CHAIN_CHAIN_H_
