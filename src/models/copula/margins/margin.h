// One variable's law in a Gaussian copula. It takes each cell to a normal score z, given a linear
// predictor and parameters of its own. With f the margins and K the inverse correlation matrix, a
// row has the log density  log|K| / 2 + z'(z - K z) / 2 + sum log f_j(y_j)  (Gaskins 2019,
// equation 4.1).
//
// What the data leave open of a score is latent. The margin holds that part fixed as it moves.
#ifndef CORBAYES_MODELS_COPULA_MARGINS_MARGIN_H_
#define CORBAYES_MODELS_COPULA_MARGINS_MARGIN_H_

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

// A column, with NaN where missing, and the settings that the margin's R file gives.
struct MarginSpec {
  Vector y;
  Fields settings;

  double operator[](const std::string& name) const {
    const auto found = settings.find(name);
    if (found == settings.end() || found->second.size() != 1)
      throw std::invalid_argument("a margin needs one number as its `" + name + "`");
    return found->second[0];
  }
};

// The interval of each cell's score. A continuous cell has a point, and there `log_slope` is
// log(dz / dy).
struct ScoreLimits {
  Vector lower, upper, log_slope;
};

// Derivatives, a row for each cell, in the predictor and then in each coordinate.
struct MarginSlopes {
  Matrix score, log_density;
  Vector prior_information;  // Of each coordinate.
};

class Margin {
 public:
  virtual ~Margin() = default;

  // The parameters, each with the name of its family of draws.
  std::vector<std::string> names;
  Vector parameters;

  virtual bool has_predictor() const { return true; }
  // Whether the parameters are part of the mean, and so common to groups as coefficients are.
  virtual bool parameters_locate() const { return false; }
  // The redraws of the latent scores to each move of the parameters. A continuous margin has none.
  virtual int cycles() const { return 0; }
  virtual ScoreLimits limits(ConstVectorRef predictor) const = 0;

  // The parameters as the unbounded coordinates in which they are sampled.
  virtual Vector coordinates() const { return {}; }
  virtual void set_coordinates(ConstVectorRef /*own*/) {}
  // Sets the parameters, and any scores that they do not, at a random start.
  virtual void start(VectorRef /*scores*/, Rng& /*rng*/) {}
  // Of the data about the predictor, on its scale.
  virtual double spread() const { return 1; }

  // Finds the scores at this predictor. The functions below refer to the last move.
  virtual void move(ConstVectorRef predictor, VectorRef scores) = 0;
  // A transition of the observed cells' scores, which are independent normals but for the data.
  virtual void redraw(const Vector& /*centre*/, double /*sd*/, VectorRef /*scores*/, Rng& /*rng*/) {
  }
  // Takes the latent part from `scores`.
  virtual void hold(VectorRef scores) = 0;

  // Returns sum log f. Sets `by_predictor`, and adds to `by_own`, the gradient of that plus pull'z.
  virtual double log_likelihood(ConstVectorRef pull, Vector& by_predictor,
                                VectorRef by_own) const = 0;
  // Of the coordinates, with their Jacobian. Adds its gradient to `by_own`.
  virtual double log_prior(VectorRef /*by_own*/) const { return 0; }
  virtual MarginSlopes slopes() const = 0;
};

using Margins = std::vector<std::unique_ptr<Margin>>;
// Throws std::invalid_argument if the column or the settings do not suit the margin.
using MarginMaker = std::unique_ptr<Margin>(const MarginSpec&);

// The maker that is registered under this name.
MarginMaker& margin_maker(const std::string& name);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_MARGINS_MARGIN_H_
