#include "studies/fit/profile.hpp"

namespace epifront {
namespace {

/// A point of the profile. Here the quantity has its sign turned on the low side, so that it always rises.
struct Station {
  LocalModel cost;
  double quantity = 0;
  double root =
      0; ///< Of twice the rise of the cost. It is linear in the quantity where the cost is quadratic.
  double variance = 0; ///< Of the quantity, by the information here.
  Vector direction;    ///< In which the profile goes on, for a rise of the quantity by 1.
  Indices bounded = {};
  double slope = 0; ///< Of the cost that way.
};

class ProfileWalk {
public:
  ProfileWalk(const SmoothFunction& cost, const Quantity& quantity, int side, const ProfileSettings& settings)
      : cost_(cost), quantity_(quantity), side_(side), settings_(settings),
        goal_(std::sqrt(settings.threshold)) {}

  ProfileEnd from(const LocalModel& optimum) {
    constexpr int most_stations = 60;
    constexpr int most_setbacks = 12;
    Station inner = station_at(optimum);
    std::optional<Station> outer;
    double limit = INFINITY; // Of the quantity: no point was found there, or one past the goal.
    double last_step = 0;
    for (int n = 0, setbacks = 0; n < most_stations && setbacks < most_setbacks && inner.variance > 0; ++n) {
      const Station& nearest =
          outer && outer->root - goal_ < goal_ - inner.root && outer->slope > 0 && outer->variance > 0
              ? *outer
              : inner;
      double wanted = nearest.quantity + step_from(nearest, last_step);
      const bool is_inside = wanted > inner.quantity && wanted < limit;
      if (!is_inside && std::isinf(limit)) break;
      if (!is_inside) wanted = std::midpoint(inner.quantity, limit);
      const std::optional<Station> next = reach(is_inside ? nearest : inner, wanted);
      if (next && next->cost.value < settings_.least_cost - settings_.effort.least_gain)
        return {.point = {}, .trace = {}, .better = next->cost.point};
      if (next) trace_.push_back({side_ * next->quantity, next->cost.value - settings_.least_cost});
      if (next && std::abs(next->root - goal_) < settings_.effort.last_profile_step && next->slope > 0)
        return closed_end(*next);
      if (next && next->root < goal_) {
        last_step = next->quantity - inner.quantity;
        if (last_step < least_progress * (wanted - inner.quantity)) break;
        // Along a flat ridge the moves grow, so as to cross many decades.
        longest_move_ =
            next->root - inner.root < flat_rise ? std::min(2 * longest_move_, most_move) : usual_move;
        inner = *next;

        continue;
      }
      limit = next ? std::min(next->quantity, wanted) : wanted;
      if (next) outer = next;
      ++setbacks;
      longest_move_ = usual_move;
    }
    // A profile that jumps past the goal still ends there.
    const Station& last = outer ? *outer : inner;
    return finished(last.quantity, !outer, last.cost.point, last.bounded);
  }

private:
  static constexpr double least_progress =
      1e-3; // Of what was asked. With less, the quantity has reached its limit.
  static constexpr double usual_move = 1.5; // Of any coordinate in one step.
  static constexpr double most_move = 12;
  static constexpr double flat_rise = 0.05;

  [[nodiscard]] Station station_at(LocalModel cost) const {
    const Vector gradient = side_ * quantity_.gradient(cost.point);
    std::vector<bool> is_held(gradient.size());
    Vector direction = cost.solve(gradient, is_held);
    for (Eigen::Index round = 0; round < gradient.size(); ++round) {
      const std::vector<bool> before = is_held;
      for (Eigen::Index k = 0; k < gradient.size(); ++k)
        is_held[k] = is_held[k] || settings_.box.blocks(cost.point, k, direction[k]);
      if (is_held != before) direction = cost.solve(gradient, is_held);
    }
    Station station{.cost = std::move(cost), .variance = gradient.dot(direction), .direction = direction};
    for (std::size_t k = 0; k < is_held.size(); ++k) {
      constexpr double notable_widening = 1.5; // Of the variance.
      std::vector<bool> others = is_held;
      others[k] = false;
      if (is_held[k] &&
          gradient.dot(station.cost.solve(gradient, others)) > notable_widening * station.variance)
        station.bounded.push_back(k);
    }
    station.quantity = side_ * quantity_.value(station.cost.point);
    station.root = std::sqrt(2 * std::max(station.cost.value - settings_.least_cost, 0.0));
    station.direction =
        station.variance > 0 ? Vector(direction / station.variance) : Vector::Zero(direction.size());
    station.slope = station.cost.gradient.dot(station.direction);
    return station;
  }

  [[nodiscard]] double step_from(const Station& station, double last_step) const {
    constexpr double telling_root = 0.3; // Below it, the slope is mostly noise.
    constexpr double growth = 3;
    const double aim = std::min(goal_, station.root + 1.05 * goal_ / settings_.effort.profile_points);
    double step = (aim - station.root) * std::sqrt(station.variance);
    if (station.root > telling_root && station.slope > 0)
      step = (aim - station.root) * station.root / station.slope;
    else if (last_step > 0)
      step = std::max(step, growth * last_step);
    const double longest = longest_move_ / station.direction.lpNorm<Eigen::Infinity>();
    return std::clamp(step, -longest, longest);
  }

  /// The quantity is held by a stiff spring. Wherever that comes to rest is exactly on the profile.
  [[nodiscard]] std::optional<Station> reach(const Station& from, double wanted) const {
    constexpr double slack_share = 0.05; // Of a standard error.
    const double step = wanted - from.quantity;
    const double slack = slack_share * std::min(std::sqrt(from.variance),
                                                longest_move_ / from.direction.lpNorm<Eigen::Infinity>());
    const double expected_slope = from.slope + step / from.variance;
    const double anchor = wanted + std::clamp(expected_slope * slack, -1.0, 1.0) * slack;
    const auto stretch = [&](const Vector& point) {
      return (side_ * quantity_.value(point) - anchor) / slack;
    };
    std::vector<LocalModel> seen;
    const SmoothFunction held{[&](const Vector& point) {
                                const double energy = std::pow(stretch(point), 2) / 2;
                                return std::isnan(energy) ? INFINITY : energy + cost_.value(point);
                              },
                              [&](const Vector& point) {
                                const double pull = stretch(point);
                                if (std::isnan(pull)) return LocalModel{point};
                                LocalModel model = seen.emplace_back(cost_.model(point));
                                const Vector gradient = side_ * quantity_.gradient(point) / slack;
                                if (std::isinf(model.value) || !gradient.allFinite())
                                  return LocalModel{point};
                                return LocalModel{point, model.value + pull * pull / 2,
                                                  model.gradient + pull * gradient,
                                                  model.curvature + gradient * gradient.transpose()};
                              }};
    const LocalModel rest = minimise(held, settings_.box, from.cost.point + step * from.direction,
                                     settings_.effort.profile_tolerance);
    if (std::isinf(rest.value)) return std::nullopt;
    return station_at(*std::ranges::find(seen, rest.point, &LocalModel::point));
  }

  [[nodiscard]] ProfileEnd closed_end(const Station& station) const {
    const double step = (goal_ - station.root) * station.root / station.slope;
    return finished(station.quantity + step, false,
                    settings_.box.clamp(station.cost.point + step * station.direction), station.bounded);
  }

  [[nodiscard]] ProfileEnd finished(double quantity, bool is_open, const Vector& point,
                                    const Indices& bounded) const {
    ProfileEnd end{.value = side_ * quantity,
                   .is_open = is_open,
                   .point = point,
                   .trace = Matrix(trace_.size(), 2),
                   .bounded = bounded,
                   .better = {}};
    for (std::size_t k = 0; k < trace_.size(); ++k)
      end.trace.row(k) << trace_[k][0], trace_[k][1];
    return end;
  }

  const SmoothFunction& cost_;
  const Quantity& quantity_;
  double side_;
  const ProfileSettings& settings_;
  double goal_; ///< For the root.
  double longest_move_ = usual_move;
  std::vector<std::array<double, 2>> trace_;
};

} // namespace

Quantity Quantity::linear(const Vector& weights) {
  return {[weights](const Vector& point) { return weights.dot(point); },
          [weights](const Vector&) { return weights; }};
}

Numbers ProfileEnd::packed() const {
  return Parcel()
      .add(value)
      .add(is_open ? 1 : 0)
      .add_matrix(point)
      .add_matrix(trace)
      .add_matrix(to_vector({bounded.begin(), bounded.end()}))
      .add_matrix(better)
      .numbers();
}

ProfileEnd ProfileEnd::unpacked(Numbers numbers) {
  Parcel parcel(std::move(numbers));
  ProfileEnd end{.value = parcel.take(),
                 .is_open = parcel.take() != 0,
                 .point = parcel.take_matrix(),
                 .trace = parcel.take_matrix(),
                 .better = {}};
  for (const double unknown : Vector(parcel.take_matrix()))
    end.bounded.push_back(static_cast<std::size_t>(unknown));
  end.better = parcel.take_matrix();
  return end;
}

ProfileEnd follow_profile(const SmoothFunction& cost, const Quantity& quantity, int side,
                          const LocalModel& from, const ProfileSettings& settings) {
  return ProfileWalk(cost, quantity, side, settings).from(from);
}

} // namespace epifront
