#include "priors/decomposable/tempered_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// By this iteration the model's other parameters have settled enough to give a reference scatter.
// A shorter warm-up than the least learns nothing, and leaves single toggles alone.
constexpr long kLearningStart = 40;
constexpr long kLeastWarmup = 100;
// With more noise than the first, a reference scatter cannot weigh the modes. With more than the
// second, no exchange with a ladder would be accepted.
constexpr double kLatentNoise = 0.04;
constexpr double kMostLadderNoise = 0.3;
// With fewer variables the valley between the modes is shallow enough for single toggles.
constexpr Index kLeastCrossingOrder = 11;
// The sweep_cost() of one update's share of a survey, which keeps an interrupt prompt.
constexpr double kSurveySlice = 4e4;
// A collapsed sweep is far cheaper than one that carries the matrix, so a ladder gets most of them.
constexpr int kLadderRounds = 10;
constexpr int kSweepsBesideLadder = 3;
// A crossing waits on the latent variables, which move only between updates.
constexpr int kCrossingSweeps = 3;
// A ladder is judged after this many offers. Where latent variables move the scatter far from the
// reference, few are accepted, and it is dropped.
constexpr double kTrialOffers = 150;
constexpr double kLeastAcceptance = 0.01;

}  // namespace

TemperedSearch::TemperedSearch(const GraphPrior& prior, Collapse collapse, int sweeps, Rng& rng)
    : search_(prior, rng),
      collapse_(std::move(collapse)),
      sweeps_(sweeps),
      scatters_(prior.is_fixed() ? 0 : prior.allowed.order()),
      reference_(scatters_.mean()) {}

void TemperedSearch::update(const Scatter& scatter, EdgeEvidence& evidence, GraphJump& jump,
                            Rng& rng, const Phase& phase) {
  if (search_.is_fixed()) return;
  sweep(evidence, rng);
  if (ladder_) {
    for (int round = 0; round < kLadderRounds; ++round) ladder_->advance(walk(), rng);
    exchange(jump, rng);
  }
  scatters_.add(scatter);
  if (phase.adapting()) stage_ == kSettled ? start_learning(phase) : learn(jump, rng);
  if (phase.report == nullptr) return;
  phase.report->counts =
      phase.adapting() ? stage_ == kSettled : !crossing_ || crossing_->counts(graph(), rng);
}

void TemperedSearch::sweep(EdgeEvidence& evidence, Rng& rng) {
  if (crossing_) {
    crossing_->sweep(search_, evidence, kCrossingSweeps, rng);
    return;
  }
  for (int left = ladder_ ? kSweepsBesideLadder : sweeps_; left > 0; --left) {
    search_.sweep(evidence, rng);
  }
}

void TemperedSearch::update_from_prior(Rng& rng) {
  for (int sweep = 0; sweep < sweeps_; ++sweep) search_.sweep_prior(rng);
}

void TemperedSearch::exchange(GraphJump& jump, Rng& rng) {
  ScoredGraph& theirs = ladder_->cold_graph();
  ScoredGraph ours{graph(), walk().score(graph())};
  const std::vector<double>& log_weight =
      crossing_ ? crossing_->log_weight() : search_.prior().log_weight;
  const double log_ratio =
      jump.log_ratio(ours.graph, theirs.graph, rng) + log_weight[theirs.graph.edge_count()] -
      log_weight[ours.graph.edge_count()] + search_.prior().edge_weight(theirs.graph) -
      search_.prior().edge_weight(ours.graph) + ladder_->cold_law().log_density(ours) -
      ladder_->cold_law().log_density(theirs);
  ++offers_;
  if (!(log_ratio + rng.exponential() > 0)) return;
  ++accepted_;
  jump.take();
  search_.set_graph(theirs.graph);
  theirs = std::move(ours);
}

// A run that returns to warm-up has not mixed, so it learns afresh, and this time takes a ladder
// whatever the pilot says.
void TemperedSearch::start_learning(const Phase& phase) {
  if (phase.iteration < kLearningStart || phase.warmup < kLeastWarmup || !scatters_.has_rows() ||
      last_warmup_ >= static_cast<double>(phase.warmup)) {
    return;
  }
  ++warmups_;
  last_warmup_ = static_cast<double>(phase.warmup);
  crossing_.reset();
  ladder_.reset();
  const Index order = graph().order();
  const Index pairs = order * (order - 1) / 2;
  const bool latent = scatters_.noise() > kLatentNoise && order >= kLeastCrossingOrder;
  // Latent variables drawn under a sparse graph hide the evidence for its missing edges.
  const double hidden = latent ? std::min(scatters_.noise(), 0.5) * static_cast<double>(pairs) : 0;
  const bool open = dense_graphs_matter(hidden);
  weighed_ = open ? 0 : 1;
  valley_ = 0;
  if (!(latent && open && order <= kMostDenseOrder && phase.report != nullptr)) {
    start_survey();
    return;
  }
  const Index least = std::min(graph().edge_count(), pairs / 4) - order / 2;
  crossing_.emplace(search_.prior(), std::max(least, search_.prior().required.edge_count()));
  stage_ = kCrossing;
}

void TemperedSearch::learn(GraphJump& jump, Rng& rng) {
  if (stage_ == kCrossing && crossing_->ready()) {
    weighed_ = 1;
    valley_ = static_cast<double>(crossing_->valley());
    scatters_.restart();
    stage_ = kAveraging;
  } else if (stage_ == kAveraging && scatters_.count() >= kTrialOffers) {
    start_survey();
  } else if (stage_ == kSurveying) {
    for (double cost = 0; cost < kSurveySlice && !survey_->finished();) {
      cost += survey_->advance(walk(), rng);
    }
    if (survey_->finished()) end_survey(jump, rng);
  } else if (stage_ == kTrying && offers_ >= kTrialOffers) {
    judge_ladder();
  }
}

bool TemperedSearch::dense_graphs_matter(double bonus) const {
  const SetScore score = set_score(scatters_.mean());
  return dense_mode_may_matter(search_.prior(), {graph(), graph_score(graph(), score)},
                               graph_score(complete_graph(graph().order()), score) + bonus);
}

void TemperedSearch::start_survey() {
  stage_ = kSettled;
  walk_.reset();
  const bool too_noisy =
      scatters_.noise() > kMostLadderNoise && graph().order() >= kLeastCrossingOrder;
  if (graph().order() > kMostWalkedOrder || too_noisy) return;
  reference_ = scatters_.mean();
  survey_.emplace(search_.prior(), warmups_ > 1);
  stage_ = kSurveying;
}

// In warm-up the chain may simply be put where the mass is. A crossing has done that already, and
// has weighed the modes better.
void TemperedSearch::end_survey(GraphJump& jump, Rng& rng) {
  if (!crossing_) {
    const ScoredGraph& typical = survey_->typical();
    const Index edges = graph().edge_count();
    const bool astray = edges < survey_->range().least || edges > survey_->range().most;
    const bool placed = !astray || (std::isfinite(typical.score) &&
                                    std::isfinite(jump.log_ratio(graph(), typical.graph, rng)));
    if (astray && placed) {
      jump.take();
      search_.set_graph(typical.graph);
    }
    if (scatters_.noise() <= kLatentNoise || graph().order() <= kMostDenseOrder) {
      weighed_ = placed && !survey_->left_dense_mode_unexplored() ? 1 : 0;
    }
    valley_ = static_cast<double>(survey_->valley());
  }
  ladder_ = survey_->ladder();
  survey_.reset();
  offers_ = accepted_ = 0;
  stage_ = ladder_ ? kTrying : kSettled;
  if (!ladder_) walk_.reset();
}

void TemperedSearch::judge_ladder() {
  stage_ = kSettled;
  if (accepted_ > kLeastAcceptance * offers_) {
    ladder_->resize();
  } else {
    ladder_.reset();
    walk_.reset();
  }
}

// Each edge is in one more clique than separators, so its weight can be part of their scores.
SetScore TemperedSearch::set_score(const Scatter& scatter) const {
  SetScore evidence = collapse_(scatter);
  const GraphPrior& prior = search_.prior();
  if (prior.edge_weights.size() == 0) return evidence;
  return [evidence, &prior](const Indices& members) {
    return evidence(members) + prior.edge_weight(members);
  };
}

CollapsedWalk& TemperedSearch::walk() {
  if (!walk_) walk_ = collapsed_walk(search_.prior(), set_score(reference_));
  return *walk_;
}

void TemperedSearch::visit(Archive& archive) {
  search_.visit(archive);
  if (search_.is_fixed()) return;
  const GraphPrior& prior = search_.prior();
  const bool walked = graph().order() <= kMostWalkedOrder;
  archive.count("search_stage", stage_, kSettled, walked ? kTrying : kSettled);
  Index crosses = crossing_ ? 1 : 0;
  Index tempers = ladder_ ? 1 : 0;
  archive.count("search_crosses", crosses, stage_ == kCrossing ? 1 : 0, 1);
  archive.count("search_tempers", tempers, stage_ == kTrying ? 1 : 0, walked ? 1 : 0);
  archive.field("search_warmups", warmups_);
  archive.field("search_last_warmup", last_warmup_);
  archive.field("search_weighed", weighed_);
  archive.field("search_valley", valley_);
  scatters_.visit(archive);
  if (archive.loading()) {
    if (crosses == 1) crossing_.emplace(prior, prior.required.edge_count());
    if (stage_ == kSurveying) survey_.emplace(prior, false);
    if (tempers == 1) ladder_.emplace(prior.log_weight, prior.log_weight, ScoredGraph{graph()});
  }
  if (crossing_) crossing_->visit(archive);
  if (survey_) survey_->visit(archive);
  if (ladder_) ladder_->visit(archive);
  if (!survey_ && !ladder_) return;
  archive.field("search_reference_scatter", reference_.sum);
  archive.field("search_reference_n", reference_.n);
  archive.field("search_offers", offers_);
  archive.field("search_accepted", accepted_);
}

}  // namespace corbayes
