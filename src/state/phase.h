// What passes between a chain and its samplers in one update.
#ifndef CORBAYES_STATE_PHASE_H_
#define CORBAYES_STATE_PHASE_H_

namespace corbayes {

struct Report {
  // Hamiltonian transitions for which no step was small enough.
  double divergences = 0;
  // If not, the chain keeps no draw and repeats the iteration. A sampler may so finish a task of
  // warm-up, or follow a law other than the posterior and reject its way back to it.
  bool counts = true;
};

// Where a chain is in its warm-up, the only time when samplers may tune themselves.
struct Phase {
  long iteration = 0;
  long warmup = 0;
  Report* report = nullptr;  // None inside someone else's chain, where every update counts.
  int threads = 1;           // That the chain may use. Its draws must not depend on this.

  bool adapting() const { return iteration < warmup; }
  // The weight of the newest value in a running mean that forgets the start of the chain.
  double learning_rate() const { return 4 / (static_cast<double>(iteration) + 4); }
  void note_divergence() const {
    if (report != nullptr) ++report->divergences;
  }
};

}  // namespace corbayes

#endif  // CORBAYES_STATE_PHASE_H_
