// One variable's law in a Gaussian copula. It takes each cell to a normal score z, given a linear
// predictor and parameters of its own. With f the margins and K the inverse correlation matrix, a
// row has the log density  log|K| / 2 + z'(z - K z) / 2 + sum log f_j(y_j)  (Gaskins 2019,
// equation 4.1).
#ifndef CORBAYES_MODELS_RESPONSES_MARGINS_MARGIN_H_
#define CORBAYES_MODELS_RESPONSES_MARGINS_MARGIN_H_

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

// A column, with NaN where missing, and the name and settings that its margin's R file gives.
struct MarginSpec {
  std::string name;
  Vector y;
  Fields settings;
  bool is_alone;  // With no other variable, nothing depends on its scores.

  double operator[](const std::string& setting) const {
    const auto found = settings.find(setting);
    if (found == settings.end() || found->second.size() != 1)
      throw std::invalid_argument("a margin needs one number as its `" + setting + "`");
    return found->second[0];
  }
  // Throws unless each value is NaN, or a whole number from zero to `most`.
  void require_whole_numbers(double most) const;
};

// The interval of each cell's score. A continuous cell has a point, and there `log_jacobian` is
// log(dz / dy).
struct ScoreLimits {
  Vector lower, upper, log_jacobian;
};

// All that the likelihood needs of a margin.
class Margin {
 public:
  virtual ~Margin() = default;

  // The parameters, each with the name of its family of draws.
  std::vector<std::string> names;
  Vector parameters;

  virtual bool is_discrete() const = 0;
  virtual ScoreLimits limits(ConstVectorRef predictor) const = 0;
};

// Derivatives, a row for each cell, in the predictor and then in each coordinate.
struct MarginDerivatives {
  Matrix score, log_density;
  Vector prior_information;  // Of each coordinate.
};

// A margin whose scores are not linear in its predictor, so that it is sampled by gradients. What
// the data leave open of a score is latent, and the margin holds that part fixed as it moves.
class ScoredMargin : public Margin {
 public:
  // The parameters as the unbounded coordinates in which they are sampled.
  virtual Vector coordinates() const { return {}; }
  virtual void set_coordinates(ConstVectorRef /*own*/) {}
  // Sets the parameters at a random start.
  virtual void start(Rng& /*rng*/) {}
  // The scale of the data about the predictor, or one if the margin has none.
  virtual double sd() const { return 1; }
  // The work of one move() for each cell, in the units of MatrixSampler::cost().
  virtual double cell_cost() const = 0;

  // Finds the scores at this predictor. The functions below refer to the last move.
  virtual void move(ConstVectorRef predictor, VectorRef scores) = 0;
  // A transition of the observed cells' scores, which are independent normals but for the data.
  virtual void redraw(const Vector& /*centre*/, double /*sd*/, VectorRef /*scores*/, Rng& /*rng*/) {
  }
  // Takes the latent part from `scores`.
  virtual void hold(VectorRef scores) = 0;

  // Returns sum log f. For a function of the scores with the gradient `by_score`, it sets
  // `by_predictor`, and adds to `by_own`, the gradient of that function plus sum log f.
  virtual double log_likelihood(ConstVectorRef by_score, Vector& by_predictor,
                                VectorRef by_own) const = 0;
  // Adds each cell's log f, up to a term in which the predictor has no part.
  virtual void add_log_densities(VectorRef total) const = 0;
  // Roughly each cell's Fisher information about its predictor. It must not depend on that.
  virtual Vector predictor_information() const = 0;
  // The log prior of the coordinates, with their Jacobian. Adds its gradient to `by_own`.
  virtual double log_prior(VectorRef /*by_own*/) const { return 0; }
  virtual MarginDerivatives derivatives() const = 0;
};

// Each throws std::invalid_argument if the name, the column or the settings do not suit.
std::unique_ptr<Margin> make_margin(const MarginSpec& spec);
std::unique_ptr<ScoredMargin> make_scored_margin(const MarginSpec& spec);

// Which columns are sampled through a ScoredMargin.
std::vector<bool> find_scored(const std::vector<MarginSpec>& margins);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_MARGINS_MARGIN_H_
