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
// second, no exchange with the cold chain would be accepted.
constexpr double kLatentNoise = 0.04;
constexpr double kMostTemperingNoise = 0.3;
// With fewer variables the valley between the modes is shallow enough for single toggles.
constexpr Index kLeastMulticanonicalOrder = 11;
// The cost of one update's share of a survey, which keeps an interrupt prompt.
constexpr double kSurveySlice = 4e4;
// A collapsed sweep is far cheaper than one that carries the matrix, so parallel tempering gets
// most of them.
constexpr int kTemperingRounds = 10;
constexpr int kFewestSweeps = 2;
// The sweeps that an edge takes to forget its state grow as the square of the gap between the
// pilot's walks. This many times that square is enough for a default run with no thinning.
constexpr double kSweepsPerSquaredGap = 120;
// A multicanonical search waits on the latent variables, which move only between updates. With many
// rows they cost far more than a sweep, and the graph has deep modes, so more sweeps pay.
constexpr double kFewestMulticanonicalSweeps = 3;
constexpr double kMostMulticanonicalSweeps = 12;
constexpr double kRowsPerVariableAndSweep = 8;
// The tempering is judged after this many proposals. Where latent variables move the scatter far
// from the reference, few are accepted, and it is dropped.
constexpr double kTrialProposals = 150;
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
  if (tempering_) {
    for (int round = 0; round < kTemperingRounds; ++round) tempering_->advance(walk(), rng);
    exchange(jump, rng);
  }
  scatters_.add(scatter);
  if (phase.adapting()) {
    if (stage_ == kSettled) {
      start_learning(phase);
    } else {
      learn(jump, rng);
    }
    if (stage_ != kSettled) phase.veto();
  } else if (multicanonical_ && phase.can_veto() && !multicanonical_->counts(graph(), rng)) {
    phase.veto();
  }
}

void TemperedSearch::sweep(EdgeEvidence& evidence, Rng& rng) {
  if (multicanonical_) {
    multicanonical_->sweep(search_, evidence, sweeps_in_update(), rng);
    return;
  }
  for (int left = sweeps_in_update(); left > 0; --left) search_.sweep(evidence, rng);
}

int TemperedSearch::sweeps_in_update() const {
  if (multicanonical_) {
    const double rows_per_variable = scatters_.mean().n / static_cast<double>(graph().order());
    return static_cast<int>(std::clamp(rows_per_variable / kRowsPerVariableAndSweep,
                                       kFewestMulticanonicalSweeps, kMostMulticanonicalSweeps));
  }
  const bool moves_by_other_means = tempering_ || stage_ == kSurveying;
  return moves_by_other_means ? std::min(kFewestSweeps, sweeps_)
                              : sweeps_ - static_cast<int>(spared_sweeps_);
}

void TemperedSearch::update_from_prior(Rng& rng) {
  for (int sweep = 0; sweep < sweeps_; ++sweep) search_.sweep_prior(rng);
}

void TemperedSearch::exchange(GraphJump& jump, Rng& rng) {
  ScoredGraph& theirs = tempering_->cold_graph();
  ScoredGraph ours{graph(), walk().score(graph())};
  const std::vector<double>& log_weight =
      multicanonical_ ? multicanonical_->log_weight() : search_.prior().log_weight;
  const double log_ratio =
      jump.log_ratio(ours.graph, theirs.graph, rng) + log_weight[theirs.graph.edge_count()] -
      log_weight[ours.graph.edge_count()] + search_.prior().edge_weight(theirs.graph) -
      search_.prior().edge_weight(ours.graph) + tempering_->cold_law().log_density(ours) -
      tempering_->cold_law().log_density(theirs);
  ++proposals_;
  if (!(log_ratio + rng.exponential() > 0)) return;
  ++accepted_;
  jump.take();
  search_.set_graph(theirs.graph);
  theirs = std::move(ours);
}

// A run that returns to warm-up has not mixed, so it learns afresh, and this time takes parallel
// tempering whatever the pilot says.
void TemperedSearch::start_learning(const Phase& phase) {
  if (phase.iteration < kLearningStart || phase.warmup < kLeastWarmup || !scatters_.has_rows() ||
      last_warmup_ >= static_cast<double>(phase.warmup)) {
    return;
  }
  ++warmups_;
  last_warmup_ = static_cast<double>(phase.warmup);
  multicanonical_.reset();
  tempering_.reset();
  const Index order = graph().order();
  const Index pairs = order * (order - 1) / 2;
  const bool latent = scatters_.noise() > kLatentNoise && order >= kLeastMulticanonicalOrder;
  // Latent variables drawn under a sparse graph hide the evidence for its missing edges.
  const double hidden = latent ? std::min(scatters_.noise(), 0.5) * static_cast<double>(pairs) : 0;
  const bool open = dense_graphs_matter(hidden);
  weighed_ = open ? 0 : 1;
  valley_ = 0;
  if (!(latent && open && order <= kMostDenseOrder && phase.can_veto())) {
    start_survey();
    return;
  }
  const Index least = std::min(graph().edge_count(), pairs / 4) - order / 2;
  multicanonical_.emplace(search_.prior(), std::max(least, search_.prior().required.edge_count()),
                          phase.mean_cost);
  stage_ = kMulticanonical;
}

void TemperedSearch::learn(GraphJump& jump, Rng& rng) {
  if (stage_ == kMulticanonical && multicanonical_->ready()) {
    weighed_ = 1;
    valley_ = static_cast<double>(multicanonical_->valley());
    scatters_.restart();
    stage_ = kAveraging;
  } else if (stage_ == kAveraging && scatters_.count() >= kTrialProposals) {
    start_survey();
  } else if (stage_ == kSurveying) {
    for (double cost = 0; cost < kSurveySlice && !survey_->finished();) {
      cost += survey_->advance(walk(), rng);
    }
    if (survey_->finished()) end_survey(jump, rng);
  } else if (stage_ == kTrying && proposals_ >= kTrialProposals) {
    judge_tempering();
  }
}

bool TemperedSearch::dense_graphs_matter(double bonus) const {
  const SetScore score = collapsed_score(scatters_.mean()).of_set;
  return dense_mode_may_matter(search_.prior(), {graph(), graph_score(graph(), score)},
                               graph_score(complete_graph(graph().order()), score) + bonus);
}

void TemperedSearch::start_survey() {
  stage_ = kSettled;
  walk_.reset();
  const bool too_noisy =
      scatters_.noise() > kMostTemperingNoise && graph().order() >= kLeastMulticanonicalOrder;
  if (too_noisy) choose_sweeps(0);
  if (graph().order() > kMostWalkedOrder || too_noisy) return;
  reference_ = scatters_.mean();
  survey_.emplace(search_.prior(), warmups_ > 1);
  stage_ = kSurveying;
}

// In warm-up the chain may simply be put where the mass is. A multicanonical search has done that
// already, and has weighed the modes better.
void TemperedSearch::end_survey(GraphJump& jump, Rng& rng) {
  if (!multicanonical_) {
    const ScoredGraph& typical = survey_->typical();
    const bool astray = survey_->is_astray(graph().edge_count());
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
  choose_sweeps(kSweepsPerSquaredGap * std::pow(survey_->disagreement(), 2));
  tempering_ = survey_->tempering();
  survey_.reset();
  proposals_ = accepted_ = 0;
  stage_ = tempering_ ? kTrying : kSettled;
  if (!tempering_) walk_.reset();
}

// Latent variables hold the edges back until they move themselves, so further sweeps would be
// wasted.
void TemperedSearch::choose_sweeps(double wanted) {
  const double most = scatters_.noise() > kLatentNoise ? sweeps_ / 3 : sweeps_;
  const Index needed = std::max<Index>(kFewestSweeps, std::lround(std::min(wanted, most)));
  spared_sweeps_ = std::max<Index>(sweeps_ - needed, 0);
}

void TemperedSearch::judge_tempering() {
  stage_ = kSettled;
  if (accepted_ > kLeastAcceptance * proposals_) {
    tempering_->resize();
  } else {
    tempering_.reset();
    walk_.reset();
  }
}

// Each edge is in one more clique than separators, so its weight can be part of their scores.
CollapsedScore TemperedSearch::collapsed_score(const Scatter& scatter) const {
  CollapsedScore score = collapse_(scatter);
  const GraphPrior& prior = search_.prior();
  if (prior.edge_weights.size() == 0) return score;
  score.of_set = [evidence = score.of_set, &prior](const Indices& members) {
    return evidence(members) + prior.edge_weight(members);
  };
  return score;
}

CollapsedWalk& TemperedSearch::walk() {
  if (!walk_) walk_ = collapsed_walk(search_.prior(), collapsed_score(reference_));
  return *walk_;
}

double TemperedSearch::cost() const {
  if (is_fixed()) return 0;
  const auto order = static_cast<double>(graph().order());
  const auto edges = static_cast<double>(graph().edge_count());
  const double pairs = order * order * std::max(1.0, order / 150);
  const double toggles = sweeps_in_update() * (0.02 * pairs + 0.007 * edges * order);
  if (stage_ == kSurveying) return toggles + kSurveySlice;
  if (!tempering_ || !walk_) return toggles;
  return toggles + edges + kTemperingRounds * tempering_->cost(*walk_);
}

double TemperedSearch::matrix_cost(double edge_weight) const {
  const auto order = static_cast<double>(graph().order());
  const auto edges = static_cast<double>(graph().edge_count());
  return 0.02 * order * order + edge_weight * edges * (0.15 + 0.007 * order);
}

void TemperedSearch::visit(Archive& archive) {
  search_.visit(archive);
  if (search_.is_fixed()) return;
  const GraphPrior& prior = search_.prior();
  const bool walked = graph().order() <= kMostWalkedOrder;
  archive.count("search_stage", stage_, kSettled, walked ? kTrying : kSettled);
  Index is_multicanonical = multicanonical_ ? 1 : 0;
  Index tempers = tempering_ ? 1 : 0;
  archive.count("search_is_multicanonical", is_multicanonical, stage_ == kMulticanonical ? 1 : 0,
                1);
  archive.count("search_tempers", tempers, stage_ == kTrying ? 1 : 0, walked ? 1 : 0);
  archive.field("search_warmups", warmups_);
  archive.field("search_last_warmup", last_warmup_);
  archive.field("search_weighed", weighed_);
  archive.field("search_valley", valley_);
  archive.count("search_spared_sweeps", spared_sweeps_, 0, sweeps_ - 1);
  scatters_.visit(archive);
  if (archive.loading()) {
    if (is_multicanonical == 1) multicanonical_.emplace(prior, prior.required.edge_count(), 0);
    if (stage_ == kSurveying) survey_.emplace(prior, false);
    const std::vector<double>& placeholder = prior.log_weight;
    if (tempers == 1)
      tempering_.emplace(placeholder, placeholder, placeholder, ScoredGraph{graph()});
  }
  if (multicanonical_) multicanonical_->visit(archive);
  if (survey_) survey_->visit(archive);
  if (tempering_) tempering_->visit(archive);
  if (!survey_ && !tempering_) return;
  archive.field("search_reference_scatter", reference_.sum);
  archive.field("search_reference_n", reference_.n);
  archive.field("search_proposals", proposals_);
  archive.field("search_accepted", accepted_);
}

}  // namespace corbayes
