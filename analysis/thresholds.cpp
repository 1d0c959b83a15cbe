#include "analysis/thresholds.hpp"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <map>
#include <numeric>

namespace epifront {
namespace {

/// The eigenvector of the eigenvalue with the largest real part, by inverse iteration, scaled to sum 1.
Vector leading_vector(const Matrix& matrix) {
  constexpr double shift_share = 1e-12;
  constexpr double least_diagonal = 1e-12;
  constexpr int iterations = 4;
  const double shift = spectral_abscissa(matrix) +
                       shift_share * std::max(matrix.diagonal().lpNorm<Eigen::Infinity>(), least_diagonal);
  const Matrix resolvent = inverse(shift * Matrix::Identity(matrix.rows(), matrix.cols()) - matrix);
  Vector vector = Vector::Ones(matrix.rows());
  for (int iteration = 0; iteration < iterations; ++iteration) {
    vector = resolvent * vector;
    vector /= vector.sum();
  }
  return vector;
}

/// A least-squares step is given even where no step solves the system.
bool fails_to_solve(const Balance::System& system, const Vector& step) {
  constexpr double share_of_own_row = 1e-6;
  constexpr double share_of_largest_row = 1e-12;
  const Vector size = system.jacobian.cwiseAbs() * step.cwiseAbs() + system.residual.cwiseAbs();
  return ((system.jacobian * step + system.residual).cwiseAbs().array() >
          share_of_own_row * size.array() + share_of_largest_row * size.maxCoeff())
      .any();
}

/// The second derivative along a direction. It is 0 where its terms cancel but for round-off.
double curvature(const Dynamics& dynamics, const Expr& expr, const Vector& direction, const Vector& state) {
  constexpr double cancellation = 1e-11;
  const std::vector<Symbol> species = Symbol::range(Symbol::Kind::species, dynamics.size());
  std::vector<Expr> terms{expr};
  for (int order = 0; order < 2; ++order) {
    const Expr sum = std::accumulate(terms.begin(), terms.end(), Expr(0));
    terms = jacobian({&sum, 1}, species);
    for (std::size_t s = 0; s < terms.size(); ++s)
      terms[s] = direction[s] * terms[s];
  }
  const Vector values = Dynamics::Function(dynamics, terms)(state);
  return std::abs(values.sum()) < cancellation * values.lpNorm<1>() ? 0 : values.sum();
}

/// a = sum of v_k w_i w_j d2f_k/(du_i du_j), or NaN where the healthy species have no finite answer to
/// infection.
double coefficient_a(const Study& study, const Vector& state) {
  const Dynamics& dynamics = study.dynamics();
  const Indices& infected = dynamics.infected();
  const Matrix jacobian = dynamics.jacobian(state);
  const Matrix block = part(jacobian, infected, infected);
  Vector right = Vector::Zero(state.size());
  set_part(right, infected, leading_vector(block));
  Vector left = leading_vector(block.transpose());
  left /= left.dot(part(right, infected));

  // The healthy part of w solves J w = 0, and leaves the conserved totals as they are.
  const Subsystem whole = Subsystem::whole(dynamics, state);
  Indices healthy;
  Indices places;
  for (std::size_t k = 0; k < whole.free().size(); ++k) {
    if (study.model().species[whole.free()[k]].infected) continue;
    healthy.push_back(whole.free()[k]);
    places.push_back(k);
  }
  Balance::System system{Vector(healthy.size() + whole.conserved().rows()),
                         Matrix(healthy.size() + whole.conserved().rows(), healthy.size())};
  if (!healthy.empty()) {
    system.residual << part(Vector(jacobian * right), healthy), whole.conserved() * part(right, whole.free());
    system.jacobian << part(jacobian, healthy, healthy), whole.conserved()(Eigen::all, places);
    const Vector response = newton_step(system).solution;
    if (fails_to_solve(system, response)) return NAN;
    constexpr double round_off = 1e-13;
    const Vector shares = response.cwiseQuotient(part(typical_sizes(state), healthy)).cwiseAbs();
    set_part(right, healthy, Vector((shares.array() < round_off * shares.maxCoeff()).select(0, response)));
  }

  // The vector sums to 1, and inverse iteration leaves traces in the groups that the infection never reaches.
  constexpr double least_share = 1e-30;
  Indices entering;
  std::ranges::copy_if(infected, std::back_inserter(entering),
                       [&](std::size_t s) { return right[s] > least_share; });
  Expr along = 0;
  for (std::size_t k = 0; k < infected.size(); ++k)
    along = along + left[k] * study.model().species[infected[k]].rate.expr;
  return curvature(dynamics, along, right, dynamics.past_guards(state, entering).value_or(state));
}

} // namespace

std::vector<Threshold> find_thresholds(const Study& study, const ParameterRange& range,
                                       HealthyBranch& healthy) {
  constexpr int coarse_samples = 200;
  constexpr double growth_round_off = 1e-9;
  constexpr int extremum_bits = 24;
  constexpr int root_bits = 50;
  constexpr std::uintmax_t most_iterations = 200;
  constexpr double least_jump = 1e-6; // Of the growth rate's change between two samples.
  constexpr double difference_share = 1e-6;
  const auto growth = [&](double value) { return study.growth_rate(healthy.at(value).state); };
  std::map<double, double> known;
  for (const double value : range.samples(coarse_samples))
    if (const double rate = or_nan([&] { return growth(value); }); !std::isnan(rate)) known[value] = rate;
  if (known.size() < 2) growth(range.high()); // Throws the reason.

  // Two thresholds can lie between the same samples, around an extremum that points towards zero.
  const std::vector<std::pair<double, double>> coarse(known.begin(), known.end());
  for (std::size_t k = 1; k + 1 < coarse.size(); ++k) {
    const double sign = coarse[k].second > 0 ? 1 : -1;
    const double nearest = sign * coarse[k].second * (1 + growth_round_off);
    if (nearest >= sign * coarse[k - 1].second || nearest >= sign * coarse[k + 1].second) continue;
    const auto between = [&](double share) {
      return std::lerp(coarse[k - 1].first, coarse[k + 1].first, share);
    };
    const auto [share, least] = boost::math::tools::brent_find_minima(
        [&](double at) { return sign * growth(between(at)); }, 0.0, 1.0, extremum_bits);
    known[between(share)] = sign * least;
  }

  std::vector<Threshold> thresholds;
  for (auto low = known.begin(), high = std::next(low); high != known.end(); low = high++) {
    if ((low->second > 0) == (high->second > 0)) continue;
    std::uintmax_t iterations = most_iterations;
    const auto [from, to] =
        boost::math::tools::toms748_solve(growth, low->first, high->first, low->second, high->second,
                                          boost::math::tools::eps_tolerance<double>(root_bits), iterations);
    Threshold& threshold = thresholds.emplace_back();
    threshold.value = (from + to) / 2;
    threshold.direction = Threshold::degenerate;
    // R0 can also jump past 1, where the disease-free state itself jumps.
    if (std::abs(growth(threshold.value)) > least_jump * std::abs(high->second - low->second)) continue;
    threshold.a = coefficient_a(study, healthy.at(threshold.value).state);
    const double step = difference_share * std::max(std::abs(threshold.value), high->first - low->first);
    threshold.b = or_nan(
        [&] { return (growth(threshold.value + step) - growth(threshold.value - step)) / (2 * step); });
    if (std::abs(threshold.a) > 0)
      threshold.direction = threshold.a < 0 ? Threshold::forward : Threshold::backward;
  }
  return thresholds;
}

} // namespace epifront
