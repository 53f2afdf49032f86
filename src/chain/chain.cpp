#include "chain/chain.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

#include "priors/derived_matrices.h"

namespace corbayes {
namespace {

constexpr double kNewestCostWeight = 0.02;
// That of the chain's own loop.
constexpr double kLeastCost = 2;

}  // namespace

Chain::Chain(const ModelFactory& factory, const Schedule& schedule, std::uint32_t seed,
             std::uint32_t number, const ChainState& start)
    : schedule_(schedule),
      rng_(seed, number),
      model_(factory(rng_)),
      iteration_(start.iteration),
      traces_(model_->matrix_count()),
      orders_(model_->matrix_count()) {
  Archive archive = start.iteration == 0 && start.stream.empty()
                        ? Archive::for_starting(start.fields)
                        : Archive::for_restoring(start.fields, start.has_fewer_rows);
  visit(archive);
  if (length(schedule.encodings) != model_->matrix_count())
    throw std::invalid_argument("each matrix needs one encoding");
  if (!start.stream.empty()) rng_.load(start.stream);
}

void Chain::run_until(Clock::time_point deadline, int threads,
                      const std::atomic<bool>* cancelled) noexcept {
  // A faster update is waited for, as saving the state before each would slow the chain.
  constexpr std::chrono::milliseconds kSlowUpdate(600);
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
  const Phase phase{
      iteration_, schedule_.warmup, &report, threads, false, work_ / std::max(updates(), 1.0)};
  model_->update(rng_, phase);
  for (Index g = 0; g < model_->matrix_count(); ++g) {
    if (!std::isfinite(model_->matrix(g).log_det_precision())) throw SingularMatrix();
    orders_[g] = model_->matrix(g).precision().rows();
  }
  divergences_ = phase.adapting() ? 0 : divergences_ + report.divergences;
  const double own_cost = cost();
  work_ += own_cost;
  if (report.is_vetoed()) {
    ++(phase.adapting() ? warmup_repeats_ : repeats_);
    return;
  }
  const long sampled = ++iteration_ - schedule_.keep_after;
  if (sampled <= 0 || sampled % schedule_.thin != 0) return;
  ++kept_;
  cost_ += (cost_ > 0 ? kNewestCostWeight : 1) * (own_cost - cost_);
  for (Index g = 0; g < model_->matrix_count(); ++g)
    keep(g, sampled / schedule_.thin % schedule_.stride == 0);
}

double Chain::cost() const { return std::max(model_->cost(), kLeastCost); }

bool Chain::is_at_limit() const {
  if (work_ < schedule_.limit.most) return false;
  const long draws = (iteration_ - schedule_.keep_after) / schedule_.thin;
  return draws >=
         (work_ < 2 * schedule_.limit.most ? schedule_.limit.least_draws : schedule_.stride);
}

void Chain::keep(Index number, bool stored) {
  Trace& trace = traces_[number];
  if (schedule_.stride == 1) {
    record(number, trace);
    return;
  }
  Trace draw;
  record(number, draw);
  add_to_summaries(draw, model_->matrix(number).precision().rows(), schedule_.encodings.at(number),
                   trace);
  if (!stored) return;
  Fields sums = std::exchange(trace.sums, {});
  record(number, trace);
  trace.sums = std::move(sums);
}

void Chain::record(Index number, Trace& trace) {
  model_->matrix(number).record(trace);
  model_->record(number, trace);
  trace.append("log_det", -model_->matrix(number).log_det_precision());
  if (schedule_.with_errors) model_->record_errors(number, trace);
}

void Chain::visit(Archive& archive) {
  model_->visit(archive);
  archive.field("divergences", divergences_);
  archive.field("warmup_repeats", warmup_repeats_);
  archive.field("repeats", repeats_);
  archive.field("cost", cost_);
  archive.field("work", work_);
}

ChainState Chain::state() {
  if (before_update_) return *before_update_;
  Archive archive = Archive::for_saving();
  visit(archive);
  return {archive.fields(), rng_.save(), iteration_};
}

}  // namespace corbayes
