// The sensitivity indices of R0 and v_min in a setting.
#include "studies/settings/case_edits.hpp"
#include "studies/settings/landscape_sensitivity.hpp"
#include "studies/settings/periods.hpp"
#include "studies/settings/setting_study.hpp"

namespace epifront {
namespace {

/// Whether a parameter is part of an angle or a remainder, and so may set a period.
bool changes_timing(const Case& problem, std::size_t parameter) {
  std::vector<Expr> exprs = governing_expressions(problem);
  for (const Parameter& each : problem.model.parameters)
    exprs.push_back(each.value.expr);
  std::vector<Expr> clocks;
  visit(exprs, [&](const Expr& part) {
    const bool repeats = part.op() == Op::sin || part.op() == Op::cos || part.op() == Op::tan ||
                         part.op() == Op::mod || part.op() == Op::floor;
    if (repeats) clocks.push_back(part);
  });
  return problem.model.parameters_behind(clocks).contains(Symbol::parameter(parameter));
}

/// A parameter may be at the end of what is possible, as a coverage of 100% is. The other side then serves.
double to_either_side(const std::function<double(double)>& quotient, double step) {
  std::string cause;
  for (const double side : {step, -step}) {
    try {
      return quotient(side);
    } catch (const InputError& error) {
      cause = error.cause();
    }
  }
  throw NoAnswer(cause);
}

Vector without_round_off(Vector indices) {
  constexpr double round_off = 1e-7;
  return (indices.array().abs() < round_off).select(0, indices);
}

} // namespace

std::shared_ptr<Medium> SettingStudy::nearby(Medium& medium, std::size_t parameter, double step) {
  const std::tuple key(&medium, parameter, step);
  if (const auto known = nearby_.find(key); known != nearby_.end()) return known->second;
  const Case& problem = setting_.problem;
  Case changed = with_value(problem, parameter, (1 + step) * problem.model.parameters[parameter].value.expr);
  if (setting_.time_period && changes_timing(problem, parameter) &&
      !repeats_after(changed, *setting_.time_period))
    throw NoAnswer("it changes the period");
  std::shared_ptr<Medium> made = medium.nearby(std::move(changed));
  if (!setting_.varies_in_space) nearby_[key] = made;
  return made;
}

Vector SettingStudy::growth_slopes(Medium& medium, double birth_share, const Decay& tail,
                                   const std::function<void(double)>& report_share) {
  const Case& problem = setting_.problem;
  const std::set<Symbol> that_matter = parameters_that_matter(problem);
  const std::set<Symbol> behind_edges = parameters_behind_edges(problem);
  const std::vector<Expr> values = problem.model.parameter_values();
  const std::vector<double> steps = medium.difference_steps();
  const double unchanged = medium.growth(birth_share, tail);
  Vector slopes = Vector::Zero(std::ssize(values));
  for (std::size_t p = 0; p < values.size(); ++p) {
    report_share(static_cast<double>(p) / static_cast<double>(values.size()));
    if (values[p].is(0) || !that_matter.contains(Symbol::parameter(p))) continue;
    const Answer<double> slope = answer_of([&] {
      if (behind_edges.contains(Symbol::parameter(p))) throw NoAnswer("it moves an edge");
      if (setting_.varies_in_space && changes_timing(problem, p) && setting_.is_endless())
        throw NoAnswer("it may change the period");
      const auto quotient = [&](double step) {
        return (nearby(medium, p, step)->growth(birth_share, tail) - unchanged) / step;
      };
      double sum = 0;
      for (const double step : steps)
        sum += to_either_side(quotient, step);
      return sum / static_cast<double>(steps.size());
    });
    slopes[p] = slope ? *slope : NAN;
  }
  return slopes;
}

Sensitivities SettingStudy::r0_indices(const Answer<double>& r0, std::vector<NamedMap>* maps,
                                       const std::function<void(double)>& report_share) {
  return answer_of([&]() -> Vector {
    if (*r0 == 0) throw NoAnswer("it is 0, so it has no relative change");
    if (const std::optional<Vector> quick = whole().quick_indices(maps)) return without_round_off(*quick);
    // R0 moves so that the growth stays 0.
    const std::vector<double> steps = whole().difference_steps();
    const double unchanged = whole().growth(1 / *r0, {});
    double by_share = 0;
    for (const double step : steps)
      by_share +=
          (whole().growth((1 + step) / *r0, {}) - unchanged) / step / static_cast<double>(steps.size());
    const double share_before_maps = maps != nullptr && setting_.varies_in_space ? 0.5 : 1;
    Vector indices = without_round_off(
        growth_slopes(whole(), 1 / *r0, {}, [&](double share) { report_share(share_before_maps * share); }) /
        by_share);
    if (maps == nullptr) return indices;
    const MapRequest request{.r0 = *r0, .indices = indices, .report_share = [&](double share) {
                               report_share(std::lerp(share_before_maps, 1.0, share));
                             }};
    const Answer<Indices> left_out = answer_of([&] { return whole().add_parameter_maps(request, *maps); });
    if (!left_out) notes_.push_back("there are no maps for the parameters: " + left_out.reason());
    for (const std::size_t p : left_out ? *left_out : Indices())
      notes_.push_back("the map for " + setting_.problem.model.parameters[p].name +
                       " is left out, since it does not add up to its index");
    return indices;
  });
}

Sensitivities SettingStudy::speed_indices(const std::function<void(double)>& report_share) {
  return answer_of([&]() -> Vector {
    const auto [wave, part] = *lead(directions[0], FrontShape::straight);
    if (!wave.decay || wave.speed == 0 || part.empty())
      throw NoAnswer("no single tail sets the speed, or it is 0");
    return without_round_off(growth_slopes(medium_of(part), 1, *wave.decay, report_share) /
                             (wave.speed * (*wave.decay)[0]));
  });
}

} // namespace epifront
