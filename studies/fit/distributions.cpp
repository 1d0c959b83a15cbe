#include "studies/fit/distributions.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace epifront {
namespace {

/// Otherwise Boost works out tables in long double as the program starts, which Valgrind cannot emulate.
using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

} // namespace

double student_quantile(double degrees, double chance) {
  return quantile(complement(boost::math::students_t_distribution<double, InDouble>(degrees), chance));
}

double chi_squared_quantile(double degrees, double chance) {
  return quantile(complement(boost::math::chi_squared_distribution<double, InDouble>(degrees), chance));
}

} // namespace epifront
