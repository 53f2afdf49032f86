// The law of a non-zero partial correlation, with hyperparameters that are learned.
//
// It is a mixture of normals. A typical value is N(+-m s, (1 - m^2) s^2), which has the root mean
// square s, the `scale`. With a `separation` m near one this is a non-local prior (Johnson and
// Rossell 2010): a value is either absent or of about the size s. So that large values are not
// shrunk to the others, a share are strong, N(+-2 s, s^2), and a share are outlying, N(0, 1 / 4).
#ifndef CORBAYES_PRIORS_ADAPTIVE_SLAB_H_
#define CORBAYES_PRIORS_ADAPTIVE_SLAB_H_

#include <array>
#include <optional>
#include <vector>

#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

struct SlabHyperprior {
  // Over its upper limit, the scale is beta with these shapes. Without them it is at that limit.
  double most_scale;
  std::optional<std::array<double, 2>> scale_shapes;
  // The separation is uniform between these.
  double least_separation, most_separation;
  // If so, the share of positive values is uniform, and otherwise it is a half.
  bool learns_signs;
  // Otherwise no value is outlying. A factor's many values have no room for such ones.
  bool has_outliers;
  // If given, the ratio of EdgeSlabs is beta with this shape and one.
  std::optional<double> between_ratio_shape = std::nullopt;
};

class Slab {
 public:
  // The log density is log_constant - precision x^2 / 2 + linear x.
  struct Component {
    double weight, precision, linear, log_constant;

    double log_density(double x) const { return log_constant + x * (linear - precision * x / 2); }
    double derivative(double x) const { return linear - precision * x; }
  };

  // Starts at the centre of the prior.
  explicit Slab(const SlabHyperprior& prior);

  double scale() const { return parameters_.scale; }
  void set_scale(double scale);
  // The log density of the scale's logarithm, up to a constant.
  double log_scale_prior() const;

  // The law of `factor` times a value. Its hyperparameters must not be moved.
  Slab times(double factor) const;

  // The joint log density of independent `values`.
  double log_density(ConstVectorRef values) const;
  double log_density(double value) const;
  double draw_value(Rng& rng) const;
  // A component comes from the weights, or from the conditional law given the value.
  const Component& draw_component(Rng& rng) const;
  const Component& draw_component(double value, Rng& rng) const;
  const Component& outlying() const { return components_.back(); }
  // Under the likelihood exp(linear x - precision x^2 / 2): the log of its integral against this
  // law, and a component from the posterior.
  double log_evidence(double linear, double precision) const;
  const Component& draw_component(double linear, double precision, Rng& rng) const;

  void draw_parameters(Rng& rng);
  // Metropolis steps for the hyperparameters given `values`, with the components summed out. The
  // first is a random walk. The second is faster among many values, but not far from the mode.
  void walk_parameters(ConstVectorRef values, Rng& rng);
  void update_parameters(ConstVectorRef values, Rng& rng);

  // Where the data say little of each value, the values and the separation pin each other. This
  // proposes a separation, and moves each typical value so that it keeps its standard score. Their
  // mean stays. `information` is that of the likelihood about one value. Returns the log
  // Metropolis-Hastings ratio without the likelihood, or minus infinity if nothing has changed.
  double propose_separation(Vector& values, double information, Rng& rng);
  void visit(Archive& archive);

 private:
  static constexpr int kComponents = 5;
  static constexpr int kTypicalComponents = 2;  // They come first.

  struct Parameters {
    double scale, separation, positive_share, strong_share, outlying_share;
  };

  // A free hyperparameter, and the limits between which its logit is taken.
  struct Coordinate {
    double Parameters::*parameter;
    double least, most;
  };
  struct LocalFit;

  // Each component's part of an integral, over exp(log_factor).
  struct Evidence {
    std::array<double, kComponents> parts;
    double total, log_factor;
  };

  void set(const Parameters& parameters);
  Evidence evidence(double linear, double precision) const;
  double log_prior() const;
  // A column for each component, and the sums of the rows of that.
  Matrix weighted_densities(ConstVectorRef values) const;
  static Vector summed_densities(const Matrix& terms);

  // These are in slab_moves.cpp.
  void overrelax_parameters(ConstVectorRef values, double length, Rng& rng);
  std::vector<Coordinate> coordinates() const;
  double set_logits(const std::vector<Coordinate>& free, const Vector& logits);
  LocalFit fit_at(const std::vector<Coordinate>& free, const Vector& logits, ConstVectorRef values);

  SlabHyperprior prior_;
  Parameters parameters_{};
  std::array<Component, kComponents> components_{};
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_SLAB_H_
