// Shares chains among threads.
#ifndef CORBAYES_CHAIN_THREADS_H_
#define CORBAYES_CHAIN_THREADS_H_

#include <vector>

#include "chain/chain.h"

namespace corbayes {

// Runs the least advanced chains, one to a thread, for about `seconds`. They share any spare
// threads. Between calls no worker is running, so the caller is free to report progress and to take
// an interrupt.
void run_slice(std::vector<Chain>& chains, int threads, double seconds);

}  // namespace corbayes

#endif  // CORBAYES_CHAIN_THREADS_H_
