#include "analysis/pace.hpp"

namespace epifront {
namespace {

/// A decay rate at which movement matters about as much as growth.
double typical_decay(const Invasion& invasion, double growth) {
  const double drift =
      std::max(invasion.drift[0].lpNorm<Eigen::Infinity>(), invasion.drift[1].lpNorm<Eigen::Infinity>());
  return 1 / (std::sqrt(invasion.diffusion.maxCoeff() / growth) + drift / growth);
}

/// The least sigma/lambda of species that grow at this rate, and move.
Wave common_wave(const Invasion& invasion, double growth, Direction direction, FrontShape shape) {
  const auto sigma = [&](const Decay& decay) { return invasion.growth(decay); };
  const bool has_crosswind = !invasion.drift[1 - direction.axis].isZero(0);
  return least_speed({.sigma = sigma, .growth = growth, .typical_decay = typical_decay(invasion, growth)},
                     direction, has_crosswind ? shape : FrontShape::straight);
}

/// lambda*, which is 0 for a part that fades, and infinite for one that grows without diffusing.
double steepness(const Pace::Part& part, Direction direction) {
  if (!(part.growth > 0)) return 0;
  return part.wave && part.wave->decay ? part.wave->decay_rate(direction) : INFINITY;
}

/// Keeps the fastest of the waves that it is offered.
class Race {
public:
  Race(Direction direction, FrontShape shape) : direction_(direction), shape_(shape) {}

  std::optional<Wave> enter(const Invasion& runner, double growth) {
    if (!(growth > 0) || !runner.moves()) return std::nullopt;
    try {
      const Wave wave = common_wave(runner, growth, direction_, shape_);
      // A pair whose speed is that of one of its parts must not win by round-off.
      constexpr double margin = 1e-7;
      if (!has_winner() || wave.speed > pace_.wave.speed + margin * std::abs(pace_.wave.speed)) {
        pace_.wave = wave;
        pace_.selected = runner;
      }
      return wave;
    } catch (const NoAnswer& cause) {
      failure_ = cause.what();
      return std::nullopt;
    }
  }

  [[nodiscard]] bool has_winner() const { return !pace_.selected.species.empty(); }
  [[nodiscard]] const std::string& failure() const { return failure_; }

  Pace finish(std::vector<Pace::Part> parts) {
    for (Pace::Part& part : parts)
      part.is_selected = holds(pace_.selected.species, part.species.front());
    pace_.is_anomalous = std::ranges::count_if(parts, &Pace::Part::is_selected) > 1;
    pace_.parts = std::move(parts);
    return std::move(pace_);
  }

private:
  Direction direction_;
  FrontShape shape_;
  Pace pace_;
  std::string failure_;
};

void enter_pairs(const Invasion& invasion, const std::vector<Pace::Part>& parts, Direction direction,
                 Race& race) {
  for (const Pace::Part& fed : parts) {
    for (const Pace::Part& feeder : parts) {
      if (!(steepness(feeder, direction) < steepness(fed, direction)) ||
          !holds(invasion.feeding(fed.species.front()).species, feeder.species.front()))
        continue;
      Indices both = fed.species;
      both.insert(both.end(), feeder.species.begin(), feeder.species.end());
      race.enter(invasion.only(both), std::max(fed.growth, feeder.growth));
    }
  }
}

} // namespace

Pace pace_of(const Invasion& invasion, Direction direction, FrontShape shape) {
  if (!invasion.obstacle.empty()) throw NoAnswer(invasion.obstacle);
  if (invasion.is_sharp()) throw NoAnswer(std::string(sharp_front_reason) + "; a run measures its speed");
  Race race(direction, shape);
  std::vector<Pace::Part> parts;
  for (const Invasion& each : invasion.parts()) {
    const double growth = spectral_abscissa(each.jacobian);
    parts.push_back({.species = each.species, .growth = growth, .wave = race.enter(each, growth)});
  }
  enter_pairs(invasion, parts, direction, race);
  if (race.has_winner()) return race.finish(std::move(parts));
  if (!race.failure().empty()) throw NoAnswer(race.failure());
  if (!invasion.grows()) throw NoAnswer("a small infection does not grow, so it pulls no front");
  throw NoAnswer(invasion.moves() ? "the infection that grows does not move" : "no infected species moves");
}

} // namespace epifront
