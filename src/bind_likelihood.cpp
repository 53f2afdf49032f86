// The likelihood of rows under each draw of a fit. Parameters have one column per draw.
#include "convert_rows.h"
#include "models/likelihood/copula_likelihood.h"
#include "models/likelihood/student_likelihood.h"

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

// `find(reader, predictor, draw)` gives the rows' log densities and their total. The function
// `other_terms` of `parameters`, if any, gives what a draw adds to the fixed effects' predictor.
template <typename Find>
Rcpp::List tally_densities(const Rcpp::List& parameters, const Rcpp::List& rows, bool pointwise,
                           Find find) {
  const Design design = as_design(rows);
  const PackedView view = as_packed_view(parameters["matrices"]);
  require_size(view.order == design.variables(), "y");
  const Matrix coef = as_matrix(parameters["coef"], design.coefficient_count(), view.draws, "coef");
  MatrixReader reader(view);
  Tally tally(design.rows(), pointwise);
  const bool has_other_terms = parameters.containsElementNamed("other_terms");
  for (Index draw = 0; draw < view.draws; ++draw) {
    reader.next();
    Matrix predictor = has_other_terms
                           ? as_matrix(Rcpp::Function(parameters["other_terms"])(draw + 1),
                                       design.rows(), view.order, "other_terms")
                           : Matrix::Zero(design.rows(), view.order);
    for (Index j = 0; j < view.order; ++j) design.add_product(j, coef.col(draw), predictor.col(j));
    const auto [values, total] = find(reader, predictor, draw);
    tally.add(values, total);
  }
  return tally.result();
}

Index draw_count(const Rcpp::List& parameters) {
  return as_packed_view(parameters["matrices"]).draws;
}

}  // namespace

// `margins` in `parameters` has one margin's after another's. Row i stands for counts[i] equal
// rows, and any box that it has is integrated on at least twice points[i] points.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_copula_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                    SEXP counts, SEXP points, int seed, bool pointwise) {
  const Matrix y = as_table(rows["y"], "y");
  const Vector weights = as_vector(counts, y.rows(), "counts");
  const Indices lattices = as_indices(points, 1, kUnlimited, "points");
  require_size(length(lattices) == y.rows(), "points");
  CopulaLikelihood likelihood(as_margins(rows["margins"], y), y, lattices);
  Index count = 0;
  for (Index j = 0; j < y.cols(); ++j) count += likelihood.margin(j).parameters.size();
  const Matrix own = as_matrix(parameters["margins"], count, draw_count(parameters), "margins");
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  return tally_densities(
      parameters, rows, pointwise, [&](MatrixReader& reader, const Matrix& predictor, Index draw) {
        for (Index j = 0, first = 0; j < y.cols(); ++j) {
          Vector& values = likelihood.margin(j).parameters;
          values = own.col(draw).segment(first, values.size());
          first += values.size();
        }
        const CopulaLikelihood::Estimate estimate = likelihood.rows(reader, predictor, rng);
        return std::pair(estimate.log_density,
                         weights.dot(estimate.log_density + estimate.log_bias));
      });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_student_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                     bool pointwise) {
  const Matrix y = as_table(rows["y"], "y");
  const Matrix sd = as_matrix(parameters["sd"], y.cols(), draw_count(parameters), "sd");
  const Vector df = as_vector(parameters["df"], sd.cols(), "df");
  const StudentLikelihood likelihood(y);
  return tally_densities(
      parameters, rows, pointwise, [&](MatrixReader& reader, const Matrix& mean, Index draw) {
        const Vector values = likelihood.rows(reader, mean, sd.col(draw), df(draw));
        return std::pair(values, values.sum());
      });
}
