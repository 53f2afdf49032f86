#include "chain/threads.h"

#include <algorithm>
#include <atomic>
#include <future>

#include "math/jobs.h"

namespace corbayes {

void run_slice(std::vector<Chain>& chains, int threads, double seconds,
               const std::function<void()>& poll) {
  std::vector<Chain*> waiting;
  for (Chain& chain : chains) {
    if (!chain.finished()) waiting.push_back(&chain);
  }
  std::sort(waiting.begin(), waiting.end(),
            [](const Chain* a, const Chain* b) { return a->updates() < b->updates(); });
  const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds));
  const int count = std::min(static_cast<int>(waiting.size()), threads);
  const auto run = [&](const std::atomic<bool>* cancelled) {
    run_jobs(count,
             [&](int i) { waiting[i]->run_until(deadline, (threads + i) / count, cancelled); });
  };
  const auto is_slow = [](const Chain* chain) { return chain->is_slow(); };
  if (std::none_of(waiting.begin(), waiting.begin() + count, is_slow)) {
    run(nullptr);
    return;
  }
  std::atomic<bool> cancelled(false);
  std::future<void> work = std::async(std::launch::async, run, &cancelled);
  try {
    while (work.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) poll();
  } catch (...) {
    cancelled = true;
    work.wait();
    throw;
  }
}

}  // namespace corbayes
