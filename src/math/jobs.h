// Work on several threads. A job never calls R.
#ifndef CORBAYES_MATH_JOBS_H_
#define CORBAYES_MATH_JOBS_H_

#include <cstddef>
#include <functional>

namespace corbayes {

// Calls job(0), ..., job(count - 1), each on its own thread if one is free, and then throws the
// first exception that any of them threw.
void run_jobs(int count, const std::function<void(int)>& job);

// A table's rows, in parts that fit a cache. The parts depend on its size alone, so work that is
// done part by part has the same result on any number of threads.
class RowParts {
 public:
  using Job = std::function<void(std::ptrdiff_t part, std::ptrdiff_t first, std::ptrdiff_t rows)>;

  RowParts(std::ptrdiff_t rows, std::ptrdiff_t columns);

  std::ptrdiff_t count() const { return (rows_ + size_ - 1) / size_; }
  void run(int threads, const Job& job) const;

 private:
  std::ptrdiff_t rows_, size_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_JOBS_H_
