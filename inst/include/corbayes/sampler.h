// The single update of a corbayes prior, for other packages' C++.
//
// List corbayes under both LinkingTo and Imports. Make the sampler in R with
// corbayes::new_sampler(), and pass it to your function, which wraps it in this class.
#ifndef CORBAYES_SAMPLER_H_
#define CORBAYES_SAMPLER_H_

#ifndef R_NO_REMAP
#define R_NO_REMAP
#endif
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include <stdexcept>

namespace corbayes {

class Sampler {
 public:
  // Call this on R's thread. The R object must outlive this one. Throws std::invalid_argument.
  explicit Sampler(SEXP sampler) : advance_(callable<Advance>("advance_sampler")) {
    if (TYPEOF(sampler) == VECSXP && Rf_xlength(sampler) > 0) {
      address_ = callable<Address>("sampler_address")(VECTOR_ELT(sampler, 0), &order_);
    }
    if (address_ == nullptr) {
      throw std::invalid_argument(
          "this is not a sampler that corbayes::new_sampler() made in this R process");
    }
  }

  int order() const { return order_; }

  // One transition given the cross-product matrix of `n` zero-mean rows. It writes the new matrix
  // and its inverse. Each array is a column-major square of order(). This never calls R, so any
  // thread may run a sampler of its own. Throws std::runtime_error.
  void advance(const double* scatter, double n, double* matrix, double* precision) const {
    const char* failure = advance_(address_, scatter, n, matrix, precision);
    if (failure != nullptr) throw std::runtime_error(failure);
  }

 private:
  using Address = void*(SEXP, int*);
  using Advance = const char*(void*, const double*, double, double*, double*);

  template <typename Function>
  static Function* callable(const char* name) {
    return reinterpret_cast<Function*>(
        reinterpret_cast<void (*)()>(R_GetCCallable("corbayes", name)));
  }

  Advance* advance_;
  void* address_ = nullptr;
  int order_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_SAMPLER_H_
