// Moves the eigenvalues and eigenvectors of a precision matrix, where the likelihood sees only the
// correlations. With s the standard deviations, its log is n (log|K| + sum log s^2) / 2 less half
// of s'(K o S) s.
#ifndef CORBAYES_PRIORS_REFERENCE_INDUCED_SPECTRUM_H_
#define CORBAYES_PRIORS_REFERENCE_INDUCED_SPECTRUM_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// A slice step in the log of each eigenvalue, which is gamma with this shape and rate, and in the
// angle of each two eigenvectors, which are uniform.
void update_induced_spectrum(double shape, double rate, const Scatter& scatter, Vector& values,
                             Matrix& vectors, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_REFERENCE_INDUCED_SPECTRUM_H_
