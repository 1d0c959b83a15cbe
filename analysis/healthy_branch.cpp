#include "analysis/healthy_branch.hpp"

#include "analysis/presence.hpp"
#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"

#include <algorithm>
#include <numeric>

namespace epifront {
namespace {

/// The state is first settled across the range, which gives every other value its neighbours.
constexpr int settled_samples = 20;

/// The equilibrium that Newton's method finds near a guess, unless a species would be negative.
std::optional<Vector> healthy_root(const Subsystem& healthy, const Vector& guess) {
  constexpr double reach = 2;
  const Vector sizes = guess.cwiseAbs().cwiseMax(typical_sizes(healthy.start()));
  std::optional<Vector> root = healthy.equilibrium_near(guess, sizes, reach);
  if (!root) return std::nullopt;
  for (const std::size_t s : healthy.free())
    if (healthy.dynamics().model().species[s].nonnegative && (*root)[s] < 0) return std::nullopt;
  return root;
}

/// Whether paths can wind around the equilibrium: it is a focus, or the unstable node that one turns into.
bool is_centre_of_cycles(const std::vector<std::complex<double>>& spectrum) {
  return spectrum.size() > 1 && (spectrum[0].imag() != 0 || spectrum[1].real() > 0);
}

bool has_no_infection(const Dynamics& dynamics, const Vector& state) {
  const Vector rates = dynamics.rates(state);
  return rates.allFinite() && part(rates, dynamics.infected()).isZero(0);
}

bool have_same_species(const Vector& a, const Vector& b) {
  return ((a.array() == 0) == (b.array() == 0)).all();
}

} // namespace

HealthyBranch::HealthyBranch(Study& study, const std::vector<Expr>& start, ParameterRange& range)
    : study_(study), range_(range),
      is_uniform_(study.dynamics().varying_inputs(disease_free_inputs(study.model(), start)).empty()) {
  const std::set<Symbol> used = symbols_in(disease_free_inputs(study.model(), start));
  const std::vector<Symbol>& inputs = study.dynamics().input_symbols();
  for (std::size_t i = 0; i < inputs.size(); ++i)
    if (used.contains(inputs[i])) deciding_inputs_.push_back(i);
}

Subsystem HealthyBranch::healthy_part() const {
  const Dynamics& dynamics = study_.dynamics();
  return {dynamics, without_infection(dynamics, study_.start()), dynamics.infected()};
}

/// Most parameters of the infection leave the state alone.
std::optional<HealthyBranch::Point> HealthyBranch::unchanged() const {
  if (last_.state.size() == 0 || last_causes_ != causes() ||
      !has_no_infection(study_.dynamics(), last_.state))
    return std::nullopt;
  return last_;
}

Vector HealthyBranch::causes() const {
  return part(study_.dynamics().inputs(), deciding_inputs_);
}

/// Settling is slow for cycles and for large models. Between like states Newton's method is enough.
std::optional<HealthyBranch::Point> HealthyBranch::between_neighbours(double value) const {
  constexpr double most_change = 0.5;
  const auto above = known_.upper_bound(value);
  if (above == known_.begin() || above == known_.end()) return std::nullopt;
  const auto below = std::prev(above);
  if (!below->second || !above->second) return std::nullopt;
  const Point& a = *below->second;
  const Point& b = *above->second;
  const bool is_large = search_effort(study_.dynamics()) < 1;
  if (a.is_cycling != b.is_cycling || !(a.is_cycling || is_large) || !have_same_species(a.state, b.state) ||
      ((a.state - b.state).array().abs() > most_change * a.state.array().abs()).any())
    return std::nullopt;
  const Subsystem healthy = healthy_part();
  const std::optional<Vector> root = healthy_root(healthy, a.state);
  if (!root || !has_no_infection(study_.dynamics(), *root) ||
      stability_of(healthy.spectrum(*root)) != (a.is_cycling ? Stability::unstable : Stability::stable))
    return std::nullopt;
  return Point{*root, a.is_cycling};
}

/// For an equilibrium that the model does not reach: the states beside it, and one with every species.
std::vector<Vector> HealthyBranch::guesses(const Subsystem& healthy, double value) const {
  std::vector<Vector> states;
  const auto above = known_.upper_bound(value);
  if (above != known_.begin() && std::prev(above)->second) states.push_back(std::prev(above)->second->state);
  if (above != known_.end() && above->second) states.push_back(above->second->state);
  const Balance balance(study_.dynamics(), healthy.free(), [&] { return healthy.start(); });
  for (const double factor : {1.0, 0.1, 10.0})
    if (const auto root = balance.solve(balance.coordinates(factor * typical_sizes(healthy.start()))))
      states.push_back(balance.state(root->coordinates));
  return states;
}

HealthyBranch::Point HealthyBranch::find(double value) const {
  if (!is_uniform_) return {study_.disease_free()}; // Throws the reason.
  if (const std::optional<Point> point = unchanged()) return *point;
  if (const std::optional<Point> point = between_neighbours(value)) return *point;
  const Dynamics& dynamics = study_.dynamics();
  const Subsystem healthy = healthy_part();
  const Answer<Vector> quick([&] { return disease_free_state(dynamics, study_.start(), Patience::little); });
  if (quick && stability_of(healthy.spectrum(*quick)) == Stability::stable) return {*quick};
  for (const Vector& guess : quick ? std::vector{*quick} : guesses(healthy, value)) {
    const std::optional<Vector> root = healthy_root(healthy, guess);
    if (!root || !has_no_infection(dynamics, *root)) continue;
    if (const auto spectrum = healthy.spectrum(*root); is_centre_of_cycles(spectrum))
      return {*root, stability_of(spectrum) != Stability::stable};
  }
  return {study_.disease_free()};
}

HealthyBranch::Point HealthyBranch::remembered(double value) {
  range_.set(value);
  if (const auto found = known_.find(value); found != known_.end()) return *found->second;
  last_ = *known_.emplace(value, Answer<Point>([&] { return find(value); })).first->second;
  last_causes_ = causes();
  return last_;
}

HealthyBranch::Point HealthyBranch::at(double value) {
  if (known_.empty())
    for (const double sample : range_.samples(settled_samples))
      std::ignore = Answer<Point>([&] { return remembered(sample); });
  return remembered(value);
}

std::optional<ModeCount> HealthyBranch::modes_near(const Vector& guess, double value) {
  range_.set(value);
  const Dynamics& dynamics = study_.dynamics();
  const std::optional<Vector> root = healthy_root(healthy_part(), guess);
  if (!root) return std::nullopt;
  const Subsystem whole = Subsystem::whole(dynamics, *root);
  Indices present;
  Indices absent;
  for (const std::size_t s : whole.free()) {
    const Species& species = study_.model().species[s];
    if (!species.infected) (species.nonnegative && (*root)[s] == 0 ? absent : present).push_back(s);
  }
  const auto spectrum = whole.healthy_spectrum(*root);
  return ModeCount(dynamics, *root, present, absent, spectrum, round_off_at(dynamics, *root));
}

void HealthyBranch::locate(std::pair<double, double> values, const ModeCount& lower, const ModeCount& higher,
                           double first_gap, std::vector<BranchPoint>& points) {
  constexpr double shortest_interval = 1e-10; // In the range's coordinate.
  if (!lower.differs_from(higher)) return;
  const auto [low, high] = values;
  const double middle = std::midpoint(low, high);
  if (range_.coordinate(high) - range_.coordinate(low) > shortest_interval && low < middle && middle < high) {
    if (const std::optional<ModeCount> modes = modes_near((lower.state + higher.state) / 2, middle)) {
      locate({low, middle}, lower, *modes, first_gap, points);
      locate({middle, high}, *modes, higher, first_gap, points);
    }
    return;
  }
  if (!has_closed(crossing_gap(lower, higher), first_gap) || lower.present != higher.present) return;
  const bool rises = higher.growing > lower.growing;
  range_.set(rises ? high : low);
  BranchPoint point{.value = middle, .equilibrium = {}};
  point.equilibrium.state = (rises ? lower : higher).state;
  classify_crossing(point, Subsystem::whole(study_.dynamics(), point.equilibrium.state), lower, higher);
  if (point.kind != BranchPoint::Kind::regular) points.push_back(point);
}

void HealthyBranch::search_between(double low, double high, std::vector<BranchPoint>& points) {
  Vector from = at(low).state;
  const Vector causes_below = causes();
  Vector to = at(high).state;
  if (causes() == causes_below) return;
  // An invasion shows on the state that lacks the invader, so that one is followed across.
  if (!have_same_species(from, to)) {
    if ((from.array() == 0).count() > (to.array() == 0).count())
      to = from;
    else
      from = to;
  }
  const std::optional<ModeCount> lower = modes_near(from, low);
  const std::optional<ModeCount> higher = modes_near(to, high);
  if (!lower || !higher) return;
  if (const double gap = crossing_gap(*lower, *higher); gap > 0)
    locate({low, high}, *lower, *higher, gap, points);
}

std::vector<BranchPoint> HealthyBranch::special_points(const std::vector<double>& values) {
  std::vector<BranchPoint> points;
  for (std::size_t k = 1; k < values.size(); ++k) {
    try {
      search_between(values[k - 1], values[k], points);
    } catch (const NoAnswer&) {
      continue; // A gap in the branch, which has its own note.
    }
  }
  return points;
}

} // namespace epifront
