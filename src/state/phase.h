// What passes between a chain and its samplers in one update.
#ifndef CORBAYES_STATE_PHASE_H_
#define CORBAYES_STATE_PHASE_H_

namespace corbayes {

class Report {
 public:
  // Hamiltonian transitions for which no step was small enough.
  double divergences = 0;

  // The chain then keeps no draw, and repeats the iteration. A sampler may so finish a task of
  // warm-up, or follow a law other than the posterior and reject its way back to it. Any sampler
  // may veto, and none can undo that.
  void veto() { vetoed_ = true; }
  bool is_vetoed() const { return vetoed_; }

 private:
  bool vetoed_ = false;
};

// Where a chain is in its warm-up, the only time when samplers may tune themselves.
struct Phase {
  long iteration = 0;
  long warmup = 0;
  Report* report = nullptr;  // None inside someone else's chain, where every update counts.
  int threads = 1;           // That the chain may use. Its draws must not depend on this.
  // Whether the sampler will be updated again in this iteration, so that no draw has this state.
  bool is_passing = false;
  // The mean so far, of all that the chain does between two updates of the sampler. Its unit is
  // that of MatrixSampler::cost().
  double mean_cost = 0;

  bool adapting() const { return iteration < warmup; }
  // The weight of the newest value in a running mean that forgets the start of the chain.
  double learning_rate() const { return 4 / (static_cast<double>(iteration) + 4); }
  void note_divergence() const {
    if (report != nullptr) ++report->divergences;
  }
  bool can_veto() const { return report != nullptr; }
  void veto() const {
    if (can_veto() && !is_passing) report->veto();
  }
};

}  // namespace corbayes

#endif  // CORBAYES_STATE_PHASE_H_
