#include "studies/fit/intervals.hpp"

#include "analysis/index_sets.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// -1 on the lower bound, 1 on the upper, and otherwise 0.
int bound_at(const Vector& point, Eigen::Index k, const Box& box) {
  constexpr double near = 1e-6;
  return point[k] <= box.lower[k] + near ? -1 : point[k] >= box.upper[k] - near ? 1 : 0;
}

/// Whether letting it go would raise the likelihood by more than chance does.
bool presses(const BestFit& estimate, Eigen::Index k, const Box& box) {
  constexpr double notable_fall = 1; // About 1.4 standard errors.
  const int side = bound_at(estimate.best.point, k, box);
  if (side * estimate.best.gradient[k] >= 0) return false;
  Box released = box;
  released.lower[k] = -INFINITY;
  released.upper[k] = INFINITY;
  const double fall = estimate.best.expected_fall(released);
  // Along a flat ridge, the information's steps have no bound and mean nothing.
  return std::min(fall, std::abs(estimate.best.gradient[k])) > notable_fall;
}

/// One that no value can pass, as against one that the case chose.
bool is_natural_bound(const Workshop& workshop, std::size_t k, const Vector& point) {
  const Parameter& parameter = workshop.problem.model.parameters[workshop.subject.parameters[k]];
  const Unknown& unknown = workshop.fit.unknowns[k];
  const Box& box = workshop.coordinates.box();
  const double bound = point[k] - box.lower[k] < box.upper[k] - point[k] ? unknown.lowest : unknown.highest;
  return std::isfinite(bound) && (bound == 0 || bound == parameter.lowest || bound == parameter.highest);
}

class Judge {
public:
  Judge(const BestFit& estimate, const Workshop& workshop, std::size_t index)
      : estimate_(estimate), workshop_(workshop), box_(workshop.coordinates.box()),
        unknown_(workshop.fit.unknowns[index]), k_(static_cast<Eigen::Index>(index)) {
    verdict_.name = unknown_.name;
    verdict_.value = workshop.coordinates.value(k_, estimate.best.point[k_]);
    verdict_.range = {unknown_.lowest, unknown_.highest};
    verdict_.interval = verdict_.range;
  }

  FitFindings::Estimate without_profile() {
    verdict_.note =
        !estimate_.has_effect[k_] ? "the observations do not depend on it, at least near the estimate"
        : estimate_.is_idle[k_]
            ? "it hardly changes the fit here; if the model is far from the data, give it a better 'start'"
            : confusion(estimate_.stand_ins[k_]);
    return verdict_;
  }

  FitFindings::Estimate with_profile(const ProfileEnds& ends, const Indices& pressed) {
    add_trace(ends);
    Indices partners;
    std::array<bool, 2> is_open{};
    std::array<double, 2> interval = verdict_.range;
    for (const int side : {0, 1}) {
      const Indices own = partners_at(ends[side]);
      partners = united(partners, own);
      is_open[side] = ends[side].is_open || bound_at(ends[side].point, k_, box_) != 0 || !own.empty();
      if (!is_open[side]) interval[side] = workshop_.coordinates.value(k_, ends[side].value);
    }
    verdict_.interval = interval;
    const int bound = bound_at(estimate_.best.point, k_, box_);
    if (presses(estimate_, k_, box_) || !pressed.empty()) {
      verdict_.interval.reset();
      verdict_.note =
          presses(estimate_, k_, box_)
              ? fmt::format("it sits on its {} bound, and the data would take it further",
                            bound < 0 ? "lower" : "upper")
              : fmt::format("its value holds only if {} is really on its bound", names_of(pressed));
    } else if (!partners.empty()) {
      verdict_.note = confusion(partners);
    } else if (bound != 0) {
      verdict_.note = fmt::format("it sits on its {} bound", bound < 0 ? "lower" : "upper");
    } else if (is_open[0] || is_open[1]) {
      verdict_.note =
          fmt::format("the data set no {} limit within its range", !is_open[1]   ? "lower"
                                                                   : !is_open[0] ? "upper"
                                                                                 : "lower or upper");
    }
    verdict_.is_identified = verdict_.note.empty();
    return verdict_;
  }

private:
  [[nodiscard]] std::string names_of(const Indices& unknowns) const {
    std::vector<std::string> names;
    for (const std::size_t k : unknowns)
      names.push_back(workshop_.fit.unknowns[k].name);
    return joined(names, " and ");
  }

  [[nodiscard]] std::string confusion(const Indices& others) const {
    return fmt::format("the data cannot tell it apart from {}; fix one of them, or add other data",
                       names_of(others));
  }

  /// Those that made up for this unknown until a bound ended the profile, which the data alone then did not.
  [[nodiscard]] Indices partners_at(const ProfileEnd& end) const {
    constexpr double close_correlation = 0.95;
    Indices partners;
    for (Eigen::Index other = 0; other < end.point.size(); ++other)
      if (other != k_ && std::abs(estimate_.correlations(k_, other)) > close_correlation &&
          (end.is_open || bound_at(end.point, other, box_) != 0))
        partners.push_back(other);
    for (const std::size_t other : held_by_the_case(end, workshop_))
      if (other != static_cast<std::size_t>(k_)) partners = united(partners, {other});
    return partners;
  }

  void add_trace(const ProfileEnds& ends) {
    verdict_.profile.push_back({verdict_.value, 0});
    for (const ProfileEnd& end : ends)
      for (Eigen::Index row = 0; row < end.trace.rows(); ++row)
        verdict_.profile.push_back(
            {workshop_.coordinates.value(k_, end.trace(row, 0)), 2 * end.trace(row, 1)});
    std::ranges::sort(verdict_.profile);
  }

  const BestFit& estimate_;
  const Workshop& workshop_;
  const Box& box_;
  const Unknown& unknown_;
  Eigen::Index k_;
  FitFindings::Estimate verdict_;
};

const LocalModel& outermost(const BestFit& estimate, const Quantity& quantity, int side) {
  constexpr double same_point = 1e-3;
  const LocalModel* chosen = &estimate.best;
  for (const LocalModel& each : estimate.optima)
    if (2 * (each.value - estimate.best.value) < estimate.threshold / 2 &&
        (each.point - chosen->point).norm() > same_point &&
        side * (quantity.value(each.point) - quantity.value(chosen->point)) > 0)
      chosen = &each;
  return *chosen;
}

} // namespace

std::vector<ProfileEnds> profile_ends(const std::vector<std::pair<std::string, Quantity>>& quantities,
                                      const BestFit& estimate, Workshop& workshop, double share) {
  std::vector<std::string> keys;
  for (const auto& named : quantities)
    for (const char* side : {"lower", "upper"})
      keys.push_back(
          key_of(fmt::format("{} end of {} with {} optima", side, named.first, estimate.optima.size()),
                 estimate.best.point));
  const ProfileSettings settings{workshop.coordinates.box(), workshop.effort, estimate.best.value,
                                 estimate.threshold};
  const std::vector<Numbers> found = workshop.crew.share_out(keys, share, [&](std::size_t task) {
    const Quantity& quantity = quantities[task / 2].second;
    const int side = task % 2 == 0 ? -1 : 1;
    return follow_profile(workshop.objective.function(), quantity, side, outermost(estimate, quantity, side),
                          settings)
        .packed();
  });
  std::vector<ProfileEnds> ends;
  for (std::size_t k = 0; k < found.size(); k += 2)
    ends.push_back({ProfileEnd::unpacked(found[k]), ProfileEnd::unpacked(found[k + 1])});
  return ends;
}

std::vector<std::optional<ProfileEnds>> profiles_of_unknowns(const BestFit& estimate, Workshop& workshop) {
  constexpr double share_of_the_work = 0.6;
  const Eigen::Index n = estimate.best.point.size();
  std::vector<std::pair<std::string, Quantity>> quantities;
  Indices profiled;
  for (Eigen::Index k = 0; k < n; ++k) {
    if (estimate.is_idle[k] || !estimate.stand_ins[k].empty()) continue;
    profiled.push_back(k);
    quantities.emplace_back(fmt::format("unknown {}", k), Quantity::linear(Vector::Unit(n, k)));
  }
  const std::vector<ProfileEnds> ends = profile_ends(quantities, estimate, workshop, share_of_the_work);
  std::vector<std::optional<ProfileEnds>> profiles(n);
  for (std::size_t k = 0; k < ends.size(); ++k)
    profiles[profiled[k]] = ends[k];
  return profiles;
}

Indices held_by_the_case(const ProfileEnd& end, const Workshop& workshop) {
  Indices held = end.bounded;
  std::erase_if(held, [&](std::size_t k) { return is_natural_bound(workshop, k, end.point); });
  return held;
}

Indices pressed_unknowns(const BestFit& estimate, const Workshop& workshop) {
  Indices pressed;
  for (Eigen::Index k = 0; k < estimate.best.point.size(); ++k)
    if (presses(estimate, k, workshop.coordinates.box()) &&
        !is_natural_bound(workshop, k, estimate.best.point))
      pressed.push_back(k);
  return pressed;
}

std::vector<FitFindings::Estimate> verdicts(const BestFit& estimate,
                                            const std::vector<std::optional<ProfileEnds>>& profiles,
                                            const Workshop& workshop) {
  const Indices pressed = pressed_unknowns(estimate, workshop);
  std::vector<FitFindings::Estimate> found;
  for (const std::optional<ProfileEnds>& ends : profiles) {
    Judge judge(estimate, workshop, found.size());
    found.push_back(ends ? judge.with_profile(*ends, pressed) : judge.without_profile());
  }
  return found;
}

} // namespace epifront
