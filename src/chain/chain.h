// The one chain loop: warm-up, thinning and storage. A chain runs in slices of time, and where the
// slices end has no effect on its draws.
#ifndef CORBAYES_CHAIN_CHAIN_H_
#define CORBAYES_CHAIN_CHAIN_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/model.h"
#include "priors/stored_matrices.h"

namespace corbayes {

using Clock = std::chrono::steady_clock;

// A chain stops short of its end once it has done the `most` work, in the units of Model::cost(),
// and has `least_draws`. At twice that work, one draw is enough.
struct WorkLimit {
  double most = std::numeric_limits<double>::infinity();
  long least_draws = 1;
};

// Counts are of iterations since the chain began, so a restored chain keeps its schedule.
struct Schedule {
  long warmup;
  long keep_after;  // At least `warmup`.
  long thin;
  long end;
  long stride;  // Of the kept draws, one in this many is stored. If not all, all are summarised.
  std::vector<Encoding> encodings;  // Of each of the model's matrices.
  bool with_errors;                 // Whether a stored draw has the model's errors too.
  WorkLimit limit = {};
};

// All that is needed to continue a chain. Initial values have no stream and no iterations, and
// may lack any field.
struct ChainState {
  Fields fields;
  std::string stream;
  long iteration = 0;
  bool has_fewer_rows = false;  // Than the model, whose further rows follow those of the state.
};

class Chain {
 public:
  Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
        std::uint32_t number, const ChainState& start);

  // Runs at least one update. An exception ends the chain, and its message is kept in error().
  // Setting `cancelled` ends it too, if it is slow, and state() is then that before the update.
  void run_until(Clock::time_point deadline, int threads,
                 const std::atomic<bool>* cancelled = nullptr) noexcept;

  // Whether the next update may keep the user waiting, as the first may.
  bool is_slow() const { return slow_; }
  bool finished() const {
    return iteration_ >= schedule_.end || is_at_limit() || !error_.empty() || before_update_;
  }
  bool is_at_limit() const;
  double cost() const;  // Of an update, as the model stands.
  long iteration() const { return iteration_; }
  double updates() const { return static_cast<double>(iteration_) + warmup_repeats_ + repeats_; }
  const std::string& error() const { return error_; }
  // Whether the error is an accident of this chain's arithmetic, and no concern of the others.
  bool error_is_numerical() const { return error_is_numerical_; }
  long kept() const { return kept_; }
  const std::vector<Trace>& traces() const { return traces_; }  // One for each matrix.
  Index order(Index number) const { return orders_[number]; }   // Zero before any update.
  ChainState state();

 private:
  void iterate(int threads);
  void keep(Index number, bool stored);
  void record(Index number, Trace& trace);
  void visit(Archive& archive);

  Schedule schedule_;
  Rng rng_;
  std::unique_ptr<Model> model_;
  long iteration_;
  std::vector<Trace> traces_;
  Indices orders_;  // Of the matrices.
  long kept_ = 0;
  double divergences_ = 0;                   // Since warm-up.
  double warmup_repeats_ = 0, repeats_ = 0;  // Updates that did not count as iterations.
  double cost_ = 0;                          // A running mean of Model::cost() over the kept draws.
  double work_ = 0;                          // The sum of cost() over all the updates.
  std::string error_;
  bool error_is_numerical_ = false;
  bool slow_ = true;
  std::optional<ChainState> before_update_;  // Kept only while a slow update is unfinished.
};

}  // namespace corbayes

#endif  // CORBAYES_CHAIN_CHAIN_H_
