#include "analysis/local_rest.hpp"

#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"

namespace epifront {
namespace {

constexpr double boxes_per_doubling = 2;

/// The sign, and then the step of the magnitude's logarithm.
std::vector<int> box_of(const std::vector<double>& values) {
  std::vector<int> box;
  for (const double value : values)
    box.insert(
        box.end(),
        {value > 0   ? 1
         : value < 0 ? -1
                     : 0,
         value == 0 ? 0 : static_cast<int>(std::floor(boxes_per_doubling * std::log2(std::abs(value))))});
  return box;
}

} // namespace

LocalRest::LocalRest(Dynamics& dynamics, const std::vector<Expr>& start, Kind kind)
    : dynamics_(dynamics), start_(dynamics, start), kind_(kind) {
  std::vector<Expr> exprs =
      kind == Kind::endemic ? dynamics.model().rates() : disease_free_inputs(dynamics.model(), start);
  if (kind == Kind::endemic) exprs.insert(exprs.end(), start.begin(), start.end());
  varying_ = dynamics.varying_inputs(exprs);
}

Vector LocalRest::start() const {
  const Vector state = start_(Vector::Zero(static_cast<Eigen::Index>(dynamics_.size())));
  return kind_ == Kind::endemic ? with_infection(dynamics_, state) : without_infection(dynamics_, state);
}

Vector LocalRest::followed() const {
  Vector state = start();
  if (!state.allFinite()) throw NoAnswer("a starting value is not a finite number");
  if (kind_ == Kind::disease_free)
    return dynamics_.rates(state).isZero(0) ? state
                                            : settle(Subsystem(dynamics_, state, dynamics_.infected()));
  dynamics_.require_infected();
  state = settle(Subsystem(dynamics_, state, {}));
  if (part(state, dynamics_.infected()).isZero(0))
    throw NoAnswer("the infection dies out from these starting values");
  return state;
}

std::optional<Vector> LocalRest::newton(Vector state) const {
  constexpr int most_iterations = 12;
  constexpr double least_share_of_anchor = 0.01;
  constexpr double converged_step = 1e-8; // What is left is the square of that.
  Indices present;
  for (Eigen::Index s = 0; s < state.size(); ++s)
    if (state[s] != 0) present.push_back(s);
  const Vector anchor = part(state, present);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Vector step =
        solve(part(dynamics_.jacobian(state), present, present), part(dynamics_.rates(state), present));
    const Vector next = part(state, present) - step;
    if (!(next.cwiseQuotient(anchor).array() > least_share_of_anchor).all()) break;
    set_part(state, present, next);
    if (step.cwiseQuotient(next).isZero(converged_step)) return state;
  }
  return std::nullopt;
}

bool LocalRest::serves_corners(const std::vector<int>& box, const Vector& anchor) {
  constexpr std::size_t most_varying = 6; // Each one doubles the corners.
  constexpr double agreement = 1e-10;
  const Vector saved = dynamics_.inputs();
  bool serves = varying_.size() <= most_varying;
  for (std::size_t corner = 0; serves && corner < std::size_t{1} << varying_.size(); ++corner) {
    Vector inputs = saved;
    for (std::size_t k = 0; k < varying_.size(); ++k)
      inputs[varying_[k]] =
          box[2 * k] * std::exp2((box[2 * k + 1] + static_cast<int>(corner >> k & 1)) / boxes_per_doubling);
    dynamics_.set_inputs(inputs);
    try {
      const std::optional<Vector> quick = newton(anchor);
      serves =
          quick && ((*quick - followed()).cwiseAbs().array() <= agreement * quick->cwiseAbs().array()).all();
    } catch (const NoAnswer&) {
      serves = false;
    }
  }
  dynamics_.set_inputs(saved);
  return serves;
}

Vector LocalRest::operator()() {
  constexpr std::size_t most_known = 16;
  constexpr std::size_t most_boxes = 20'000;
  const Vector inputs = part(dynamics_.inputs(), varying_);
  if (!inputs.allFinite()) throw NoAnswer("a parameter is not a finite number");
  const std::vector<double> values(inputs.begin(), inputs.end());
  if (boxes_.size() == most_boxes) boxes_.clear();
  const std::vector<int> key = box_of(values);
  Box& box = boxes_[key];
  if (const auto found = box.known.find(values); found != box.known.end()) return found->second;
  if (box.known.size() < most_known) return box.known.emplace(values, followed()).first->second;
  const Vector& anchor = box.known.begin()->second;
  if (!box.newton_serves) box.newton_serves = serves_corners(key, anchor);
  const std::optional<Vector> quick = *box.newton_serves ? newton(anchor) : std::nullopt;
  return quick ? *quick : followed();
}

} // namespace epifront
