#include "chain/chain.h"

#include <cmath>
#include <exception>

namespace corbayes {

Chain::Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
             std::uint32_t number, const ChainState& start)
    : schedule_(schedule), rng_(seed, number), model_(factory(rng_)), iteration_(start.iteration) {
  Archive archive = Archive::for_loading(start.fields);
  model_->visit(archive);
  if (!start.stream.empty()) rng_.load(start.stream);
}

void Chain::run_until(Clock::time_point deadline) noexcept {
  try {
    while (!finished()) {
      iterate();
      if (Clock::now() >= deadline) break;
    }
  } catch (const std::exception& failure) {
    error_ = failure.what();
  }
}

void Chain::iterate() {
  model_->update(rng_, {iteration_, schedule_.warmup});
  const double log_det = -model_->matrix().log_det_precision();
  if (!std::isfinite(log_det)) throw SingularMatrix();
  const long sampled = ++iteration_ - schedule_.keep_after;
  if (sampled <= 0 || sampled % schedule_.thin != 0) return;
  model_->record(trace_);
  trace_.append("log_det", log_det);
}

ChainState Chain::state() {
  Archive archive = Archive::for_saving();
  model_->visit(archive);
  return {archive.fields(), rng_.save(), iteration_};
}

}  // namespace corbayes
