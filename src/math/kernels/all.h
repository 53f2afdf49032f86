// One instruction set's table of kernels.
#ifndef CORBAYES_MATH_KERNELS_ALL_H_
#define CORBAYES_MATH_KERNELS_ALL_H_

#include "math/kernels/boxes.h"
#include "math/kernels/elementwise.h"
#include "math/kernels/garch.h"
#include "math/kernels/products.h"
#include "math/kernels/sweeps.h"
#include "math/kernels/t_scores.h"
#include "math/kernels/triangles.h"
#include "math/kernels/truncated.h"

namespace corbayes {
namespace {

constexpr Kernels kernel_table(const char* name) {
  return {name,
          t_scores,
          multiply,
          times,
          times_upper,
          dots,
          gram,
          add_outer,
          eliminate,
          sweep_pivots,
          apply_triangle_root,
          triangle_gradient,
          weigh_edges,
          exponentials_of,
          logarithms,
          inverse_roots,
          normal_quantiles_of,
          normal_variates,
          subtract,
          rotate,
          add_box_weights,
          log_truncated_mass,
          slice_truncated,
          reflect_truncated,
          move_truncated_rows,
          garch_forward,
          garch_backward,
          garch_candidates,
          multiply_padded};
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_ALL_H_
