// The likelihood of rows under each draw of a fit. Parameters have one column per draw.
#include "convert.h"
#include "models/likelihood.h"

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

template <typename Likelihood>
Rcpp::List tally_densities(Likelihood likelihood, const Rcpp::List& parameters,
                           const Rcpp::List& rows, bool pointwise) {
  const PackedView view = as_packed_view(parameters["matrices"]);
  const Matrix coef = as_matrix(parameters["coef"]);
  const Matrix sd = as_matrix(parameters["sd"]);
  const Matrix df = as_matrix(parameters["df"]);
  const Design design = as_design(rows);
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
  return tally_densities(CopulaLikelihood(select_kernels(), as_matrix(rows["y"])), parameters, rows,
                         pointwise);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_student_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                     bool pointwise) {
  return tally_densities(StudentLikelihood(as_matrix(rows["y"])), parameters, rows, pointwise);
}

// Row i stands for counts[i] equal rows, and is integrated on at least twice points[i] points.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_probit_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                    SEXP counts, const std::vector<int>& points, int seed,
                                    bool pointwise) {
  const PackedView view = as_packed_view(parameters["matrices"]);
  const Matrix coef = as_matrix(parameters["coef"]);
  const Matrix cutpoints = as_matrix(parameters["cutpoint"]);
  const Vector weights = as_vector(counts);
  const Design design = as_design(rows);
  ProbitLikelihood likelihood(as_matrix(rows["y"]), as_levels(rows),
                              Indices(points.begin(), points.end()));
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
