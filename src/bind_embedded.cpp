// The single update, for R and for other packages' C++ through inst/include/corbayes/sampler.h.
#include <exception>
#include <string>

#include "chain/embedded.h"
#include "convert.h"

using namespace corbayes;

namespace {

// Null if `handle` is no live sampler, as after saving and reading one.
void* sampler_address(SEXP handle, int* order) {
  auto* sampler = held_by<EmbeddedSampler>(handle);
  if (sampler != nullptr) *order = static_cast<int>(sampler->order());
  return sampler;
}

// No exception crosses into another library: a failure is returned as its message.
const char* advance_sampler(void* sampler, const double* scatter, double n, double* matrix,
                            double* precision) noexcept {
  thread_local std::string message;
  try {
    static_cast<EmbeddedSampler*>(sampler)->advance(scatter, n, matrix, precision);
    return nullptr;
  } catch (const std::exception& failure) {
    message = failure.what();
    return message.c_str();
  }
}

template <typename Function>
void offer(const char* name, Function* function) {
  R_RegisterCCallable("corbayes", name,
                      reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(function)));
}

}  // namespace

// [[Rcpp::init]]
void register_callables(DllInfo* dll) {
  static_cast<void>(dll);
  offer("sampler_address", sampler_address);
  offer("advance_sampler", advance_sampler);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_new_sampler(SEXP prior, int order, int warmup, int seed) {
  return to_handle(EmbeddedSampler(from_handle<PriorFactory>(prior),
                                   in_range(order, 2, kUnlimited, "order"), warmup,
                                   static_cast<std::uint32_t>(seed)));
}

// NULL if the sampler is not live.
// [[Rcpp::export(rng = false)]]
SEXP cpp_advance_sampler(SEXP handle, const Rcpp::NumericMatrix& scatter, double n) {
  int order = 0;
  void* sampler = sampler_address(handle, &order);
  if (sampler == nullptr) return R_NilValue;
  require_size(scatter.nrow() == order && scatter.ncol() == order, "scatter");
  Rcpp::NumericMatrix matrix(order, order);
  Rcpp::NumericMatrix precision(order, order);
  static_cast<EmbeddedSampler*>(sampler)->advance(scatter.begin(), n, matrix.begin(),
                                                  precision.begin());
  return Rcpp::List::create(Rcpp::Named("matrix") = matrix, Rcpp::Named("precision") = precision);
}
