// The dense matrices that users ask of a stored draw.
#ifndef CORBAYES_PRIORS_DERIVED_MATRICES_H_
#define CORBAYES_PRIORS_DERIVED_MATRICES_H_

#include <string>

#include "priors/stored_matrices.h"

namespace corbayes {

// A prior that stores whole matrices may still put exact zeros in them, as a zero group does.
inline double edge_indicator(double stored) { return stored != 0 ? 1 : 0; }

// `family` is cor, cov, pcor, pac, edge, inverse_cor or inverse_cov. `sd` multiplies any scales
// that the stored matrix has.
Matrix derive(const std::string& family, MatrixReader& reader, ConstVectorRef sd);

// Adds the matrices of the one `draw`, and any sums that it has, to the sums of `trace`.
void add_to_summaries(const Trace& draw, Index order, Encoding encoding, Trace& trace);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_DERIVED_MATRICES_H_
