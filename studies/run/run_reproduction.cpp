#include "studies/run/run_reproduction.hpp"

#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting_analysis.hpp"

namespace epifront {
namespace {

void add_uniform_reproduction(const Case& problem, Summary& summary) {
  const Case even = without_idle_variation(problem);
  Study study(even.model, even.initial.seed);
  const auto r0 = [&](const Vector& state) { return study.next_generation(state).r0; };
  study.require_r0();
  summary.r0 = r0(study.disease_free());
  const Sensitivities indices = indices_of(study, r0);
  if (!indices) return;
  for (const std::size_t p : ranked(*indices))
    summary.sensitivity.emplace_back(problem.model.parameters[p].name, (*indices)[p]);
}

bool has_new_infections(const Model& model) {
  return std::ranges::any_of(model.species,
                             [](const Species& each) { return each.new_infections.has_value(); });
}

void add_or_refuse(const Case& problem, const Audience& audience, Summary& summary) {
  if (has_one_off_events(problem))
    throw NoAnswer("events change the model during the run; `analyze` gives R0 before and after them");
  if (is_plainly_uniform(problem) || !has_new_infections(problem.model)) {
    add_uniform_reproduction(problem, summary);
    if (has_wind_against_a_wall(problem)) summary.r0_scope = "for uniform land without edges";
    return;
  }
  const Setting setting(problem, audience.ranks);
  // Seasons on a landscape take some thirty periods of the solver, which would dwarf a short run.
  const bool is_short =
      setting.varies_in_space && summary.t - problem.start < setting.time_period.value_or(0);
  const bool is_due =
      !is_short && setting.obstacle.empty() && summary.status == "completed" && is_quick_to_analyse(setting);
  if (!setting.is_uniform() && is_due) {
    const SettingFindings found = analyse_setting(problem, setting, audience, {});
    const bool leaves_out_walls = !setting.varies_in_space && has_wind_against_a_wall(problem);
    summary.r0_scope = found.scope() + (leaves_out_walls ? ", on land without edges" : "");
    summary.r0 = *found.r0;
    return;
  }
  const Answer<bool> of_uniform_land([&] {
    if (!setting.problem.events.empty() || !setting.is_mostly_uniform) throw NoAnswer("the model varies");
    add_uniform_reproduction(problem, summary);
    return true;
  });
  if (of_uniform_land && !setting.is_uniform()) summary.r0_scope = "for uniform land without edges";
  if (of_uniform_land) return;
  if (setting.is_uniform()) throw NoAnswer(of_uniform_land.reason());
  throw NoAnswer(
      setting.obstacle.empty()
          ? "the model varies in space or time, and this run did not work out its R0; `analyze` does"
          : "the model varies in time, and " + setting.obstacle);
}

} // namespace

void add_reproduction(const Case& problem, const Audience& audience, Summary& summary) {
  if (problem.model.infected().empty()) return;
  audience.ranks.on_root([&] { // These meshes are too small to gain from more ranks.
    try {
      add_or_refuse(problem, {Ranks::self(), audience.listener}, summary);
    } catch (const NoAnswer& cause) {
      summary.r0_reason = cause.what();
    } catch (const Error& error) { // The run's own results stand.
      summary.r0_reason = error.cause();
    }
  });
}

} // namespace epifront
