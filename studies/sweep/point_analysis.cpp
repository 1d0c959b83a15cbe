#include "studies/sweep/point_analysis.hpp"

#include "studies/fronts/case_outset.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting_analysis.hpp"

namespace epifront {
namespace {

/// `rivalry` is the case, where its front is not that of one disease at the disease-free state, or else null.
void analyse_point(Study& study, const Case* rivalry, SweepRow& row) {
  const Answer<Vector> healthy([&] { return study.disease_free(); });
  const Answer<double> r0([&] { return study.next_generation(*healthy).r0; });
  const double growth = or_nan([&] { return study.growth_rate(*healthy); });
  Answer<Wave> wave;
  if (rivalry != nullptr)
    wave = Answer<Wave>([&] { return case_wave(*rivalry, study, directions[0]); });
  else if (growth > 0)
    wave = Answer<Wave>([&] { return study.wave(*healthy, directions[0]); });
  row.numbers = {r0 ? *r0 : NAN, wave ? wave->speed : NAN, wave ? wave->decay_rate(directions[0]) : NAN,
                 growth};
  if (!r0) add_note(row, r0.reason());
  if (!wave.reason().empty()) add_note(row, wave.reason());
  row.failed = std::isnan(growth) && !wave;
}

Model with_unit_values(Model model, const Indices& parameters) {
  for (const std::size_t p : parameters)
    model.parameters[p].value.expr = 1;
  return model;
}

} // namespace

void add_note(SweepRow& row, const std::string& note) {
  if (row.note.find(note) == std::string::npos) row.note += (row.note.empty() ? "" : "; ") + note;
}

void analyse_in_setting(const Case& problem, SlowAnalysis slow, Listener& listener, SweepRow& row) {
  const Setting setting(problem, Ranks::self());
  const bool is_skipped = slow == SlowAnalysis::skipped && !is_quick_to_analyse(setting);
  const bool has_own_values = !setting.is_uniform() && setting.obstacle.empty() && !is_skipped;
  // This comes first, so that a point that fails in it has no numbers.
  const SettingFindings found = has_own_values ? analyse_setting(problem, setting, {Ranks::self(), listener},
                                                                 {.depth = Depth::speed_along_x})
                                               : SettingFindings();
  if (!has_own_values || (setting.is_mostly_uniform && !setting.varies_in_time)) {
    const Case even = without_idle_variation(problem);
    Study study(even.model, even.initial.seed);
    analyse_point(study, has_plain_front(even, study) ? nullptr : &even, row);
  }
  if (!setting.obstacle.empty()) add_note(row, setting.obstacle);
  if (is_skipped && !setting.is_uniform()) add_note(row, "a sweep without --run gives R0 of this landscape");
  if (!has_own_values) return;
  const Answer<Wave>& wave = found.fronts.waves[0].straight;
  if (!found.keeps_uniform_waves)
    row.numbers = {NAN, wave ? wave->speed : NAN, wave ? wave->decay_rate(directions[0]) : NAN, NAN};
  row.numbers.front() = found.r0 ? *found.r0 : NAN;
  row.numbers.back() = found.growth_rate ? *found.growth_rate : NAN;
  row.failed = !found.growth_rate && std::isnan(row.numbers[1]);
  if (!found.r0) add_note(row, found.r0.reason());
  if (!found.keeps_uniform_waves && !wave && row.numbers.back() > 0) add_note(row, wave.reason());
}

UniformAnalysis::UniformAnalysis(const Case& problem, const Indices& parameters)
    : model_(with_unit_values(problem.model, parameters)), study_(model_, problem.initial.seed),
      inputs_(study_.dynamics(), parameters),
      rivalry_(has_plain_front(problem, study_) ? nullptr : &problem) {}

void UniformAnalysis::analyse(const std::vector<double>& values, SweepRow& row) {
  const Vector inputs = inputs_(values);
  for (std::size_t p = 0; p < model_.parameters.size(); ++p)
    if (!study_.dynamics().varies(p) && !model_.parameters[p].admits(inputs[p]))
      throw InputError(model_.parameters[p].refusal(inputs[p]));
  study_.dynamics().set_inputs(inputs);
  analyse_point(study_, rivalry_, row);
}

} // namespace epifront
