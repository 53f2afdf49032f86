#include "chain/threads.h"

// Leaves out RMatrix, which is not used here, and whose older versions C++17 deprecates.
#define __RCPP_PARALLEL_RMATRIX__  // NOLINT(bugprone-reserved-identifier)
#include <RcppParallel.h>

#include <algorithm>
#include <cstddef>
#include <exception>

namespace corbayes {
namespace {

struct JobWorker : RcppParallel::Worker {
  JobWorker(int count, const std::function<void(int)>& work) : job(work) { failures.resize(count); }

  void operator()(std::size_t begin, std::size_t end) override {
    for (std::size_t i = begin; i < end; ++i) {
      try {
        job(static_cast<int>(i));
      } catch (...) {
        failures[i] = std::current_exception();
      }
    }
  }

  const std::function<void(int)>& job;
  std::vector<std::exception_ptr> failures;
};

}  // namespace

void run_jobs(int count, const std::function<void(int)>& job) {
  JobWorker worker(count, job);
  if (count > 1) {
    RcppParallel::parallelFor(0, count, worker, 1, count);
  } else {
    worker(0, count);
  }
  for (const std::exception_ptr& failure : worker.failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void run_slice(std::vector<Chain>& chains, int threads, double seconds) {
  std::vector<Chain*> waiting;
  for (Chain& chain : chains) {
    if (!chain.finished()) waiting.push_back(&chain);
  }
  std::sort(waiting.begin(), waiting.end(),
            [](const Chain* a, const Chain* b) { return a->updates() < b->updates(); });
  const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds));
  run_jobs(std::min(static_cast<int>(waiting.size()), threads),
           [&](int i) { waiting[i]->run_until(deadline); });
}

}  // namespace corbayes
