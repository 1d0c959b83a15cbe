// How well the model's values agree with the data.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "studies/fit/survey.hpp"

#include <random>

namespace epifront {

struct Score {
  double cost = 0; ///< Minus the log-likelihood, with all its constants.
  Vector spreads;  ///< For each observation: the deviation of its values or their logarithms, or the s of the
                   ///< variance m + (s m)^2.
  Vector slopes;   ///< Of the cost by each value.
  Vector weights;  ///< The information of each value: the cost's expected second derivative.
};

/// A spread that the case does not give is the likeliest for the values at hand.
class Likelihood {
public:
  /// Normal and lognormal spreads stay above the share `accuracy` of the data, within which the solver cannot
  /// tell. The case and the data must outlive it.
  Likelihood(const Case& problem, const FitData& data, double accuracy);

  /// `spreads` may hold some in place of the likeliest, with NaN for the others.
  [[nodiscard]] Score score(const Vector& values, const Vector& spreads = {}) const;
  /// The data less the values, in standard deviations.
  [[nodiscard]] Vector residuals(const Vector& values, const Score& score) const;
  /// A datum that the errors could give.
  [[nodiscard]] double draw(std::size_t observation, double value, double spread,
                            std::mt19937_64& random) const;

  [[nodiscard]] const Vector& data() const { return data_; }
  /// The first of an observation's rows, and their number.
  [[nodiscard]] std::pair<Eigen::Index, Eigen::Index> rows_of(std::size_t observation) const {
    return rows_[observation];
  }

  static constexpr Interval negative_binomial_spreads{1e-3, 30};

private:
  void add_gaussian(std::size_t observation, const Vector& values, Score& score) const;
  void add_counts(std::size_t observation, const Vector& values, Score& score) const;
  /// From which a lognormal value is measured.
  [[nodiscard]] double origin(std::size_t observation) const;

  const Case& problem_;
  const std::vector<Observation>& observations_;
  double accuracy_;
  Vector data_;
  Vector log_factorials_;
  std::vector<std::pair<Eigen::Index, Eigen::Index>> rows_;
};

} // namespace epifront
