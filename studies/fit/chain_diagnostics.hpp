// Whether Markov chains have mixed (Gelman et al., Bayesian Data Analysis, sections 11.4 and 11.5).
#pragma once

#include "analysis/linear_algebra.hpp"

namespace epifront {

struct Mixing {
  double r_hat = NAN;          ///< Near 1 where the halves of all chains agree.
  double effective_size = NAN; ///< The number of independent draws that would be as good.
};

/// A column for each chain.
Mixing mixing_of(const Matrix& draws);

/// Linear between the sorted values, without those that are NaN.
std::vector<double> quantiles(std::vector<double> values, std::initializer_list<double> shares);

} // namespace epifront
