#include "chain/threads.h"

#include <algorithm>
#include <cstddef>

#include "chain/rcpp_parallel.h"

namespace corbayes {
namespace {

struct SliceWorker : RcppParallel::Worker {
  void operator()(std::size_t begin, std::size_t end) override {
    for (std::size_t i = begin; i < end; ++i) chains[i]->run_until(deadline);
  }

  std::vector<Chain*> chains;
  Clock::time_point deadline;
};

}  // namespace

void run_slice(std::vector<Chain>& chains, int threads, double seconds) {
  SliceWorker worker;
  for (Chain& chain : chains) {
    if (!chain.finished()) worker.chains.push_back(&chain);
  }
  std::sort(worker.chains.begin(), worker.chains.end(),
            [](const Chain* a, const Chain* b) { return a->iteration() < b->iteration(); });
  const std::size_t count = std::min(worker.chains.size(), static_cast<std::size_t>(threads));
  worker.deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                       std::chrono::duration<double>(seconds));
  if (count > 1) {
    RcppParallel::parallelFor(0, count, worker, 1, threads);
  } else {
    worker(0, count);
  }
}

}  // namespace corbayes
