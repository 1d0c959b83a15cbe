#include "studies/fronts/front_land.hpp"

#include "postprocess/front_tracker.hpp"
#include "studies/fronts/case_outset.hpp"

#include <numeric>

namespace epifront {
namespace {

constexpr int land_points = 64;

int land_cell(const Axis& axis, int point) {
  return static_cast<int>((point + 0.5) / land_points * axis.cells);
}

bool are_alike(const Model& model, const InvadedFront& one, const InvadedFront& other) {
  const Invasion& first = one.carriers;
  const Invasion& second = other.carriers;
  constexpr double same_land_within = 1e-5;
  for (const Symbol symbol : symbols_in(all_movement_of(model, first.species)))
    if (const auto s = static_cast<Eigen::Index>(symbol.index);
        symbol.kind == Symbol::Kind::species &&
        std::abs(one.state[s] - other.state[s]) > same_land_within * std::abs(one.state[s]))
      return false;
  return first.species == second.species && first.jacobian.isApprox(second.jacobian, same_land_within);
}

} // namespace

FrontLand::FrontLand(const Case& problem, const FrontSettings& settings, const Domain& domain,
                     const Frame& start)
    : domain_(domain), dynamics_(std::make_unique<Dynamics>(problem.model)), invasions_(*dynamics_),
      source_(settings.species),
      origin_(settings.origin ? *settings.origin : centre_of(domain, start.fields[source_])),
      survey_{.places = {},
              .peaks = Vector(dynamics_->size()),
              .introduced = introduced_species(problem, problem.model),
              .followed = settings.species,
              .level = settings.level} {
  for (std::size_t s = 0; s < dynamics_->size(); ++s)
    survey_.peaks[s] = extremes(domain, start.fields[s]).second;
  read_lines(start);
  top_ = value_to_fall_from(settings.species);
  if (!top_ && peak(source_) > 0) return;
  // Such a species does not show where the outbreak starts, but a seed does, and best an infected one.
  const std::size_t seed = std::ranges::max(outset_.seeds, {}, [&](std::size_t s) {
    return std::pair(peak(s) > 0, problem.model.species[s].infected);
  });
  if (!(peak(seed) > 0)) return;
  source_ = seed;
  if (settings.origin) return;
  origin_ = centre_of(domain, start.fields[source_]);
  read_lines(start);
}

void FrontLand::read_lines(const Frame& start) {
  const Grid& grid = domain_.grid();
  const auto count = static_cast<Eigen::Index>(dynamics_->size());
  const Field mask{"", &domain_.mask(), 0};
  survey_.places.clear();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    std::vector<std::array<int, 2>> cells(land_points);
    for (int point = 0; point < land_points; ++point) {
      cells[point][axis] = land_cell(grid.axes[axis], point);
      cells[point][1 - axis] = grid.axes[1 - axis].cell_at(origin_[1 - axis]);
    }
    const Vector values = to_vector(values_at(domain_, {start.fields.data(), dynamics_->size()}, cells));
    const std::vector<double> inside =
        domain_.has_mask() ? values_at(domain_, {&mask, 1}, cells) : std::vector<double>(land_points, 1);
    lines_[axis].clear();
    for (int point = 0; point < land_points; ++point) {
      lines_[axis].emplace_back(values.segment(point * count, count));
      if (inside[point] != 0) survey_.places.push_back(lines_[axis].back());
    }
  }
  if (survey_.places.empty()) survey_.places = lines_[0];
  outset_ = choose_land(invasions_, survey_).outset;
}

std::optional<double> FrontLand::value_to_fall_from(std::size_t followed) const {
  const double level = survey_.level.value_or(0);
  const double initial = outset_.land[followed];
  const std::optional<Vector>& other = outset_.other_state;
  if (other ? initial < (*other)[followed] : holds(outset_.seeds, followed) || !(initial > 0))
    return std::nullopt;
  const double resting = or_nan([&] { return invasions_.rest(outset_)[followed]; });
  // Where the land has no one resting state, an infection on it may as well be fading as resident.
  if (std::isnan(resting) && dynamics_->model().species[followed].infected && !survey_.level)
    return std::nullopt;
  const double top = std::isnan(resting) ? initial : resting;
  return top > level ? std::optional(top) : std::nullopt;
}

double FrontLand::usual_level(std::size_t followed) const {
  constexpr double parts = 10;
  if (const std::optional<Vector>& other = outset_.other_state)
    return std::midpoint(outset_.land[followed], (*other)[followed]);
  return top_ ? *top_ - *top_ / parts : peak(followed) / parts;
}

std::string FrontLand::unevenness() const {
  const Model& model = dynamics_->model();
  return Answer<bool>([&] {
           dynamics_->require_uniform(model.rates());
           dynamics_->require_uniform(all_movement_of(model, model.infected()));
           if (model.is_nonlocal()) throw NoAnswer(nonlocal_reason);
           dynamics_->require_uniform(all_movement_of(model, outset_.seeds));
           return true;
         })
      .reason();
}

std::set<std::vector<double>> FrontLand::lands_between(Direction direction, double low, double high) const {
  const Axis& axis = domain_.grid().axes[direction.axis];
  // The range is moved one point forward, so that it lies ahead of a front that has hardly moved.
  const auto point_at = [&](double position) {
    return std::clamp(Axis{axis.low, axis.high, land_points}.cell_at(position) + direction.sign, 0,
                      land_points - 1);
  };
  std::set<std::vector<double>> lands;
  for (int point = point_at(low); point <= point_at(high); ++point) {
    Vector land = lines_[direction.axis][point];
    // A front that retreats crosses its own seed, and leaves behind it the land that lay outside.
    constexpr double share_of_a_seed = 0.01;
    if (std::ranges::any_of(outset_.seeds, [&](std::size_t s) {
          return land[s] - outset_.land[s] > share_of_a_seed * peak(s);
        }))
      continue;
    set_part(land, outset_.seeds, part(outset_.land, outset_.seeds));
    lands.emplace(land.begin(), land.end());
  }
  if (lands.empty()) lands.emplace(outset_.land.begin(), outset_.land.end());
  return lands;
}

std::optional<InvadedFront> FrontLand::invaded(Direction direction,
                                               std::optional<std::pair<double, double>> range) const {
  const Axis& axis = domain_.grid().axes[direction.axis];
  const double far_end = direction.sign > 0 ? axis.high : axis.low;
  const auto [low, high] = range.value_or(std::pair(far_end, far_end));
  std::optional<InvadedFront> ahead;
  Outset outset = outset_;
  for (const std::vector<double>& land : lands_between(direction, low, high)) {
    outset.land = to_vector(land);
    InvadedFront here = invasions_.front(outset, direction);
    if (ahead && !are_alike(dynamics_->model(), here, *ahead)) return std::nullopt;
    ahead = std::move(here);
  }
  return ahead;
}

} // namespace epifront
