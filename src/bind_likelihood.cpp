// The likelihood of rows under each draw of a fit. Parameters have one column per draw.
#include "convert.h"
#include "models/copula/likelihood.h"

using namespace corbayes;

namespace {

// Keeps the total for each draw, the log of the mean density for each row and, if `pointwise`, the
// log density of each row under each draw.
class Tally {
 public:
  Tally(Index rows, bool pointwise)
      : pointwise_(pointwise),
        peak_(Eigen::ArrayXd::Constant(rows, -1e300)),
        relative_sum_(Eigen::ArrayXd::Zero(rows)) {}

  void add(const Eigen::ArrayXd& rows, double total) {
    Rcpp::checkUserInterrupt();
    totals_.push_back(total);
    if (pointwise_) values_.insert(values_.end(), rows.data(), rows.data() + rows.size());
    const Eigen::ArrayXd raised = peak_.max(rows);
    relative_sum_ = relative_sum_ * (peak_ - raised).exp() + (rows - raised).exp();
    peak_ = raised;
  }

  Rcpp::List result() const {
    const Vector means = peak_ + (relative_sum_ / static_cast<double>(totals_.size())).log();
    return Rcpp::List::create(Rcpp::Named("by_draw") = totals_, Rcpp::Named("by_row") = to_r(means),
                              Rcpp::Named("pointwise") = values_);
  }

 private:
  bool pointwise_;
  std::vector<double> totals_, values_;
  Eigen::ArrayXd peak_, relative_sum_;
};

PackedView as_draws_for(const Rcpp::List& parameters, const Design& design) {
  const PackedView view = as_packed_view(parameters["matrices"]);
  require_size(view.order == design.variables, "y");
  return view;
}

// `common_df` says that the variables have one number of degrees of freedom between them.
template <typename Likelihood>
Rcpp::List tally_densities(Likelihood likelihood, bool common_df, const Rcpp::List& parameters,
                           const Rcpp::List& rows, bool pointwise) {
  const Design design = as_design(rows);
  const PackedView view = as_draws_for(parameters, design);
  const Matrix coef = as_matrix(parameters["coef"], design.coefficient_count(), view.draws, "coef");
  const Matrix sd = as_matrix(parameters["sd"], view.order, view.draws, "sd");
  const Matrix df = as_matrix(parameters["df"], common_df ? 1 : view.order, view.draws, "df");
  MatrixReader reader(view);
  Tally tally(design.rows(), pointwise);
  Matrix mean;
  for (Index draw = 0; draw < view.draws; ++draw) {
    reader.next();
    design.predict(coef.col(draw), mean);
    const Vector values = likelihood.rows(reader, mean, sd.col(draw), df.col(draw));
    tally.add(values, values.sum());
  }
  return tally.result();
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_copula_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                    bool pointwise) {
  return tally_densities(CopulaLikelihood(select_kernels(), as_responses(rows)), false, parameters,
                         rows, pointwise);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_student_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                     bool pointwise) {
  return tally_densities(StudentLikelihood(as_responses(rows)), true, parameters, rows, pointwise);
}

// Row i stands for counts[i] equal rows, and is integrated on at least twice points[i] points.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_probit_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                    SEXP counts, SEXP points, int seed, bool pointwise) {
  const Design design = as_design(rows);
  const Levels levels = as_levels(rows);
  const PackedView view = as_draws_for(parameters, design);
  const Matrix coef = as_matrix(parameters["coef"], design.coefficient_count(), view.draws, "coef");
  const Matrix cutpoints =
      as_matrix(parameters["cutpoint"], levels.cutpoint_count(), view.draws, "cutpoint");
  const Vector weights = as_vector(counts, design.rows(), "counts");
  const Indices lattices = as_indices(points, 1, kUnlimited, "points");
  require_size(length(lattices) == design.rows(), "points");
  ProbitLikelihood likelihood(as_responses(rows), levels, lattices);
  MatrixReader reader(view);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Tally tally(design.rows(), pointwise);
  Matrix mean;
  for (Index draw = 0; draw < view.draws; ++draw) {
    reader.next();
    design.predict(coef.col(draw), mean);
    const ProbitLikelihood::Estimate estimate =
        likelihood.rows(reader.covariance(), mean, cutpoints.col(draw), rng);
    tally.add(estimate.log_probability, weights.dot(estimate.log_probability + estimate.log_bias));
  }
  return tally.result();
}
