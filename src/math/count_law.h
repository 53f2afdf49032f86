// The Poisson and negative binomial laws, with tails relative to the mass at a count.
#ifndef CORBAYES_MATH_COUNT_LAW_H_
#define CORBAYES_MATH_COUNT_LAW_H_

namespace corbayes {

// The variance is mean + mean^2 / size, and an infinite size is the Poisson.
class CountLaw {
 public:
  // A tail over P(Y = y), and the derivative of the tail in the size, over the same.
  struct Tail {
    bool upper;  // P(Y > y), or else P(Y < y).
    double ratio, by_size;
  };

  CountLaw(double log_mean, double size);

  // The part of the log mass at y, and of its derivative in the size, that the mean does not enter.
  static double log_coefficient(double y, double size);
  static double log_coefficient_by_size(double y, double size);
  // The rest of each.
  double log_kernel(double y) const;
  double log_kernel_by_size(double y) const;

  // (y + 1) P(Y = y + 1) / P(Y = y), which is also minus the derivative of P(Y <= y) in the log
  // mean, over P(Y = y).
  double rise(double y) const { return first_rise_ + odds_ * y; }
  // A tail from which the other can be had by subtraction. `by_size` is the derivative of the log
  // mass in the size.
  Tail tail(double y, double log_mass, double by_size) const;

 private:
  Tail summed(double y, bool upper, double by_size) const;
  double probability(double y, bool upper, double size) const;

  double log_mean_, mean_, size_;
  double odds_, first_rise_;  // mean / (mean + size), and size times that.
  double log_spread_;         // log(1 + mean / size)
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_COUNT_LAW_H_
