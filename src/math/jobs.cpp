#include "math/jobs.h"

// Leaves out RMatrix, which is not used here, and whose older versions C++17 deprecates.
#define __RCPP_PARALLEL_RMATRIX__  // NOLINT(bugprone-reserved-identifier)
#include <RcppParallel.h>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <vector>

#include "math/kernels.h"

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

RowParts::RowParts(std::ptrdiff_t rows, std::ptrdiff_t columns) : rows_(rows) {
  constexpr std::ptrdiff_t kPartCells = 12000;
  const std::ptrdiff_t wanted = std::max<std::ptrdiff_t>(1, rows * columns / kPartCells);
  size_ = kStripRows * (1 + rows / (wanted * kStripRows));
}

void RowParts::run(int threads, const Job& job) const {
  const auto used = static_cast<int>(std::min<std::ptrdiff_t>(threads, count()));
  const auto share = [&](int thread) {
    for (std::ptrdiff_t part = count() * thread / used; part < count() * (thread + 1) / used;
         ++part)
      job(part, part * size_, std::min(size_, rows_ - part * size_));
  };
  if (used == 1) {
    share(0);
  } else {
    run_jobs(used, share);
  }
}

}  // namespace corbayes
