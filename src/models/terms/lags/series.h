// The rows of a table as series, each in the order of time and without a gap. The errors e of row t
// are A_1 e_(t-1) + ... + A_m e_(t-m) plus a normal innovation. With B_0 = I and B_l = -A_l, the
// innovation is the sum of B_l e_(t-l).
#ifndef CORBAYES_MODELS_TERMS_LAGS_SERIES_H_
#define CORBAYES_MODELS_TERMS_LAGS_SERIES_H_

#include <vector>

#include "models/tables.h"

namespace corbayes {

// The rows that follow one autoregression.
struct Equation {
  Equation(Index variables, Index lags)
      : order(lags), coefficients(Matrix::Zero(variables, variables * lags)) {}

  Index order;
  Matrix coefficients;  // A_1 to A_m, side by side.
  // Null where the innovations have the table's own matrix.
  const CurrentMatrix* own_matrix = nullptr;
  Indices rows;
  Matrix innovations;

  // The rows of `values` that are `least` to `order` places before its own, side by side.
  Matrix lagged(const Matrix& values, Index least) const;
  // B_0 to B_m, side by side.
  Matrix filter() const;
};

class SeriesRows final : public RowDependence {
 public:
  SeriesRows(Tables& tables, std::vector<Equation> given);

  const Matrix& precision(const Equation& equation) const;
  // Brings the innovations up to date with the table's errors.
  void follow_errors();
  // Calls update(number, past, present) for each equation, with the errors that it relates, and
  // then finish(). Those may change any coefficients, which the innovations then follow.
  template <typename Update, typename Finish>
  void update_coefficients(Update update, Finish finish) {
    for (Index k = 0; k < length(equations); ++k) {
      read_errors(k);
      update(k, past(k), present(k));
    }
    finish();
    for (Index k = 0; k < length(equations); ++k) find_innovations(k);
    mark_as_followed();
  }

  void note_change(Index j) override { changed_[j] = true; }
  Scatter scatter() override;
  Vector row_log_likelihoods() override;
  BandedLaw& column_law(Index j) override;
  void move_missing_cells(Index j, Rng& rng) override;
  double make_independent(Index j, Vector& centre, Rng& rng) override;

  std::vector<Equation> equations;

 private:
  Matrix::ConstColsBlockXpr present(Index k) const;
  Matrix::ConstColsBlockXpr past(Index k) const;
  void read_errors(Index k);
  void find_innovations(Index k);
  void mark_as_followed();
  void follow_column(Index j);
  Matrix filter_of_column(const Equation& equation, Index j) const;

  Tables& tables_;
  Table& table_;
  Index order_ = 0;                    // The largest.
  std::vector<Indices> missing_rows_;  // Of each column.
  std::vector<Matrix> errors_;         // Of each equation: those of its rows, and then their lags.
  Matrix followed_;                    // The errors from which the innovations were found.
  std::vector<bool> changed_;          // Whether each column may differ from those.
  BandedLaw law_;
  Matrix steps_;
  Vector work_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_LAGS_SERIES_H_
