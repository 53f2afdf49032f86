#include "chain/chain.h"

#include <cmath>
#include <exception>
#include <utility>

#include "priors/derived_matrices.h"

namespace corbayes {

Chain::Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
             std::uint32_t number, const ChainState& start)
    : schedule_(schedule), rng_(seed, number), model_(factory(rng_)), iteration_(start.iteration) {
  Archive archive = start.iteration == 0 && start.stream.empty()
                        ? Archive::for_starting(start.fields)
                        : Archive::for_restoring(start.fields);
  visit(archive);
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
    error_is_numerical_ = dynamic_cast<const SingularMatrix*>(&failure) != nullptr;
  }
}

void Chain::iterate() {
  Report report;
  const Phase phase{iteration_, schedule_.warmup, &report};
  model_->update(rng_, phase);
  if (!std::isfinite(model_->matrix().log_det_precision())) throw SingularMatrix();
  divergences_ = phase.adapting() ? 0 : divergences_ + report.divergences;
  if (!report.counts) {
    ++(phase.adapting() ? warmup_repeats_ : repeats_);
    return;
  }
  const long sampled = ++iteration_ - schedule_.keep_after;
  if (sampled <= 0 || sampled % schedule_.thin != 0) return;
  ++kept_;
  if (schedule_.stride == 1) {
    record(trace_);
    return;
  }
  Trace draw;
  record(draw);
  add_to_summaries(draw, model_->matrix().precision().rows(), schedule_.encoding, trace_);
  if (sampled / schedule_.thin % schedule_.stride != 0) return;
  Fields sums = std::exchange(trace_.sums, {});
  record(trace_);
  trace_.sums = std::move(sums);
}

void Chain::record(Trace& trace) {
  model_->record(trace);
  trace.append("log_det", -model_->matrix().log_det_precision());
  if (schedule_.with_errors) trace.append("errors", model_->errors());
}

void Chain::visit(Archive& archive) {
  model_->visit(archive);
  archive.field("divergences", divergences_);
  archive.field("warmup_repeats", warmup_repeats_);
  archive.field("repeats", repeats_);
}

ChainState Chain::state() {
  Archive archive = Archive::for_saving();
  visit(archive);
  return {archive.fields(), rng_.save(), iteration_};
}

}  // namespace corbayes
