#include "analysis/travelling/first_guess.hpp"

#include "analysis/equilibria.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

/// A logistic step from `behind` down to the state ahead.
Profile logistic_step(const Front& front, const Vector& behind, const Motion& motion) {
  constexpr Index nodes_each_side = 40;
  constexpr double cell = 0.4; // In decay lengths.
  Profile profile{.z = {}, .u = Matrix(front.size(), 2 * nodes_each_side + 1), .motion = motion, .pin = {}};
  for (Index node = 0; node < profile.u.cols(); ++node) {
    const double lengths = cell * static_cast<double>(node - nodes_each_side);
    profile.z.push_back(lengths / motion.decay);
    profile.u.col(node) = front.ahead() + (behind - front.ahead()) / (1 + std::exp(lengths));
  }
  profile.pin = steepest_place(front, profile);
  return profile;
}

/// The mode of a matrix that grows at `growth`, which no other exceeds, with 1 for the marker.
Vector growing_mode(const Matrix& matrix, double growth, Index marker) {
  constexpr double shift = 1.001;
  constexpr int iterations = 4;
  const Matrix resolvent = inverse(shift * growth * Matrix::Identity(matrix.rows(), matrix.cols()) - matrix);
  Vector mode = Vector::Unit(matrix.rows(), marker);
  for (int k = 0; k < iterations; ++k) {
    mode = resolvent * mode;
    mode /= mode[marker];
  }
  return mode;
}

bool depletes(const Front& front, const Vector& state) {
  constexpr double least_left = 0.8;
  for (Index i = 0; i < front.size(); ++i)
    if (front.ahead()[i] > 0 && state[i] < least_left * front.ahead()[i]) return true;
  return false;
}

/// The model with the front's own invaders as its infected species.
Model with_invaders_infected(const Front& front) {
  Model model = front.dynamics().model();
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    model.species[s].infected = std::ranges::count(front.edge_species(), s) > 0;
    model.species[s].new_infections.reset();
  }
  return model;
}

} // namespace

Profile small_introduction(const Front& front, double decay) {
  constexpr double least_amount = 1e-30;
  constexpr int most_doublings = 200;
  constexpr double nonlinear_share = 0.05;
  const Vector mode = growing_mode(front.jacobian_ahead(), front.growth(), front.marker());
  Vector worth = growing_mode(front.jacobian_ahead().transpose(), front.growth(), front.marker());
  for (Index i = 0; i < front.size(); ++i)
    if (!front.members()[i].leads) worth[i] = 0;
  for (int doubling = 0; doubling < most_doublings; ++doubling) {
    const double amount = std::ldexp(least_amount, doubling);
    const Vector state = front.ahead() + amount * mode;
    const double growth = worth.dot(front.rates(state)) / (amount * worth.dot(mode));
    // Far below the population, 1 - exp(-I) is lost to round-off, and seems not to grow.
    const bool is_nonlinear = growth > 0 && std::abs(growth / front.growth() - 1) > nonlinear_share;
    if (is_nonlinear || depletes(front, state))
      return logistic_step(front, state, {.speed = front.speed_of_tail(decay), .decay = decay});
  }
  throw NoAnswer("nothing limits the invaders' growth, so the front has no steady shape");
}

std::vector<Vector> stable_states_behind(const Front& front) {
  constexpr int starts = 200;
  const Model model = with_invaders_infected(front);
  const Vector ahead = front.whole(front.ahead());
  Study study(model, std::vector<Expr>(ahead.begin(), ahead.end()));
  study.dynamics().set_inputs(front.dynamics().inputs());
  const EquilibriumSearch search(study);
  std::vector<Vector> states;
  for (const Equilibrium& found : search.find(starts)) {
    const Vector state = found.state.array().isNaN().select(ahead, found.state);
    const Vector values = front.members_of(state);
    constexpr double same_share = 1e-6;
    const Vector moved = (state - front.whole(values)).cwiseAbs();
    const bool moves_others = (moved.array() > same_share * ahead.array().abs()).any();
    const double at_rest = front.ahead()[front.marker()];
    const bool moves_marker = std::abs(values[front.marker()] - at_rest) > same_share * std::abs(at_rest);
    if (found.stability == Stability::stable && moves_marker && !moves_others) states.push_back(values);
  }
  return states;
}

Profile step_between_states(const Front& front) {
  const std::vector<Vector> states = stable_states_behind(front);
  if (states.empty())
    throw NoAnswer("a few invaders do not grow, and no stable state with them was found for a front to "
                   "leave behind. Only a run can show whether a large seed makes a pulse or leaves cycles");
  if (states.size() > 1)
    throw NoAnswer("the invaders have several stable states, so there may be a stack of fronts and not one "
                   "wave; a run shows which");
  const Member& marker = front.members()[front.marker()];
  const double rate = std::max(-front.growth(), -spectral_abscissa(front.jacobian(states.front())));
  const double decay = rate > 0 ? std::sqrt(rate / marker.diffusion) : 1;
  return logistic_step(front, states.front(), {.speed = marker.drift, .decay = decay});
}

} // namespace epifront::travelling
