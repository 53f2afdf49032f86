// Shares chains among threads.
#ifndef CORBAYES_CHAIN_THREADS_H_
#define CORBAYES_CHAIN_THREADS_H_

#include <functional>
#include <vector>

#include "chain/chain.h"

namespace corbayes {

// Runs the least advanced chains, one to a thread, for about `seconds`. They share any spare
// threads. Between calls no worker is running, so the caller is free to report progress and to take
// an interrupt.
//
// One update of a large model can far outlast a slice. While such updates run, the calling thread
// only calls `poll` now and then. If that throws, they are cancelled and the exception is passed
// on.
void run_slice(std::vector<Chain>& chains, int threads, double seconds,
               const std::function<void()>& poll);

}  // namespace corbayes

#endif  // CORBAYES_CHAIN_THREADS_H_
