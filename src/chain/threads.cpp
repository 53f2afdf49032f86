#include "chain/threads.h"

#include <algorithm>

#include "math/jobs.h"

namespace corbayes {

void run_slice(std::vector<Chain>& chains, int threads, double seconds) {
  std::vector<Chain*> waiting;
  for (Chain& chain : chains) {
    if (!chain.finished()) waiting.push_back(&chain);
  }
  std::sort(waiting.begin(), waiting.end(),
            [](const Chain* a, const Chain* b) { return a->updates() < b->updates(); });
  const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds));
  const int count = std::min(static_cast<int>(waiting.size()), threads);
  run_jobs(count, [&](int i) { waiting[i]->run_until(deadline, (threads + i) / count); });
}

}  // namespace corbayes
