#include "chain/chain.h"

#include <cmath>
#include <exception>
#include <utility>

#include "priors/derived_matrices.h"

namespace corbayes {

Chain::Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
             std::uint32_t number, const ChainState& start)
    : schedule_(schedule),
      rng_(seed, number),
      model_(factory(rng_)),
      iteration_(start.iteration),
      traces_(model_->groups()) {
  Archive archive = start.iteration == 0 && start.stream.empty()
                        ? Archive::for_starting(start.fields)
                        : Archive::for_restoring(start.fields);
  visit(archive);
  if (!start.stream.empty()) rng_.load(start.stream);
}

void Chain::run_until(Clock::time_point deadline, int threads,
                      const std::atomic<bool>* cancelled) noexcept {
  constexpr std::chrono::milliseconds kSlowUpdate(100);
  try {
    Clock::time_point now = Clock::now();
    while (!finished()) {
      if (slow_ && cancelled != nullptr) before_update_ = state();
      rng_.cancel_on(before_update_ ? cancelled : nullptr);
      iterate(threads);
      before_update_.reset();
      const Clock::time_point started = std::exchange(now, Clock::now());
      slow_ = now - started > kSlowUpdate;
      if (now >= deadline) break;
    }
  } catch (const Cancelled&) {
    return;
  } catch (const std::exception& failure) {
    error_ = failure.what();
    error_is_numerical_ = dynamic_cast<const SingularMatrix*>(&failure) != nullptr;
  }
}

void Chain::iterate(int threads) {
  Report report;
  const Phase phase{iteration_, schedule_.warmup, &report, threads};
  model_->update(rng_, phase);
  for (Index g = 0; g < model_->groups(); ++g) {
    if (!std::isfinite(model_->matrix(g).log_det_precision())) throw SingularMatrix();
  }
  divergences_ = phase.adapting() ? 0 : divergences_ + report.divergences;
  if (!report.counts) {
    ++(phase.adapting() ? warmup_repeats_ : repeats_);
    return;
  }
  const long sampled = ++iteration_ - schedule_.keep_after;
  if (sampled <= 0 || sampled % schedule_.thin != 0) return;
  ++kept_;
  for (Index g = 0; g < model_->groups(); ++g)
    keep(g, sampled / schedule_.thin % schedule_.stride == 0);
}

void Chain::keep(Index group, bool stored) {
  Trace& trace = traces_[group];
  if (schedule_.stride == 1) {
    record(group, trace);
    return;
  }
  Trace draw;
  record(group, draw);
  add_to_summaries(draw, model_->matrix(group).precision().rows(), schedule_.encoding, trace);
  if (!stored) return;
  Fields sums = std::exchange(trace.sums, {});
  record(group, trace);
  trace.sums = std::move(sums);
}

void Chain::record(Index group, Trace& trace) {
  model_->matrix(group).record(trace);
  model_->record(group, trace);
  trace.append("log_det", -model_->matrix(group).log_det_precision());
  if (schedule_.with_errors) trace.append("errors", model_->errors(group));
}

void Chain::visit(Archive& archive) {
  model_->visit(archive);
  archive.field("divergences", divergences_);
  archive.field("warmup_repeats", warmup_repeats_);
  archive.field("repeats", repeats_);
}

ChainState Chain::state() {
  if (before_update_) return *before_update_;
  Archive archive = Archive::for_saving();
  visit(archive);
  return {archive.fields(), rng_.save(), iteration_};
}

}  // namespace corbayes
