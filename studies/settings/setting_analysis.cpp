#include "studies/settings/setting_analysis.hpp"

#include "studies/run/resources.hpp"
#include "studies/run/site.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting_study.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// The sparse factors, the eigenvectors and the solver's own planes, in runs of the same case.
constexpr double runs_to_analyse = 12;

/// A ray speed takes about ten times the eigenvalues of a straight front's.
bool are_rays_quick(const Setting& setting) {
  constexpr std::int64_t most_cells = 1024;
  return !setting.varies_in_space ||
         (!setting.varies_in_time && setting.problem.grid.cell_count() <= most_cells);
}

bool has_crosswind(const Case& problem, Direction direction) {
  Rewriter bind = problem.model.binder();
  return std::ranges::any_of(problem.model.infected(), [&](std::size_t s) {
    return !problem.events.empty() ||
           !bind(problem.model.species[s].advection[1 - direction.axis].expr).is(0);
  });
}

Answer<Wave> ray_wave(SettingStudy& study, const Setting& setting, Direction direction,
                      const Answer<Wave>& straight, std::optional<std::size_t> species = {}) {
  if (!straight || (!setting.varies_in_space && !has_crosswind(setting.problem, direction))) return straight;
  return Answer<Wave>([&] {
    if (setting.problem.grid.dimension == 1) throw NoAnswer("the mesh has no y");
    if (!are_rays_quick(setting))
      throw NoAnswer("it is worked out only for steady patches of up to 1,024 cells");
    return *study.wave(direction, FrontShape::curved, species);
  });
}

/// Shares of the whole analysis at which its stages end. They are rough.
struct StageEnds {
  static constexpr double growth = 0.15;
  static constexpr double r0 = 0.35;
  static constexpr double waves = 0.5;
};

void fill_findings(SettingFindings& found, const Setting& setting, const Venue& venue, Depth depth,
                   const MapWriter& write_maps) {
  const Audience audience{venue.ranks(), depth == Depth::everything ? venue.listener : no_listener()};
  const TaskReporter task(audience, {.task = Progress::Task::analysis});
  const auto report = [&](double share) { task.report({.task = Progress::Task::analysis, .share = share}); };
  SettingStudy study(setting, venue);
  found.growth_rate = study.growth_rate();
  found.disease_free = study.disease_free();
  report(StageEnds::growth);
  found.r0 = study.reproduction_number();
  report(StageEnds::r0);
  if (depth == Depth::threshold) return;
  if (!found.keeps_uniform_waves) found.waves[0].straight = study.wave(directions[0], FrontShape::straight);
  if (depth == Depth::speed_along_x) return;
  for (std::size_t d = 0; d < directions.size() && !found.keeps_uniform_waves; ++d) {
    if (d > 0) found.waves[d].straight = study.wave(directions[d], FrontShape::straight);
    found.waves[d].ray = ray_wave(study, setting, directions[d], found.waves[d].straight);
  }
  std::vector<NamedMap> maps = write_maps ? study.infection_maps() : std::vector<NamedMap>();
  std::tie(found.r0_sensitivity, found.speed_sensitivity) =
      study.sensitivities(found.r0, found.waves[0].straight, write_maps ? &maps : nullptr,
                          [&](double share) { report(std::lerp(StageEnds::waves, 1.0, share)); });
  found.notes = study.notes();
  if (write_maps && !maps.empty()) write_maps(setting.problem, venue.domain(), maps);
}

std::pair<double, double> r0_and_growth(const Case& problem, const Audience& audience) {
  const Setting setting(problem, audience.ranks);
  if (setting.is_uniform()) {
    const Study study(setting.problem.model, setting.problem.initial.seed);
    return {or_nan([&] { return study.next_generation(study.disease_free()).r0; }),
            or_nan([&] { return study.growth_rate(study.disease_free()); })};
  }
  const SettingFindings found = analyse_setting(setting, audience, Depth::threshold);
  return {found.r0 ? *found.r0 : NAN, found.growth_rate ? *found.growth_rate : NAN};
}

} // namespace

SettingFindings analyse_setting(const Setting& setting, const Audience& audience, Depth depth,
                                const MapWriter& write_maps) {
  const Case& problem = setting.problem;
  SettingFindings found;
  found.setting = setting.name();
  found.time_period = setting.time_period;
  found.obstacle = setting.obstacle;
  found.keeps_uniform_waves = setting.is_mostly_uniform && !setting.varies_in_time;
  for (int axis = 0; setting.varies_in_space && axis < problem.grid.dimension; ++axis)
    if (const Axis& line = problem.grid.axes[axis]; line.periodic)
      found.space_periods[axis] = line.high - line.low;
  if (!found.is_analysed()) return found;
  require_resources(problem, audience.ranks, runs_to_analyse);
  Site(problem, audience.ranks).work([&](const Landscape& landscape) {
    fill_findings(found, setting, {landscape, audience.listener}, depth, write_maps);
  });
  return found;
}

std::optional<SettingFindings::Nearest> nearest_analysis(const Case& problem, const Setting& setting,
                                                         const Audience& audience) {
  const bool does_not_repeat = !setting.obstacle.empty();
  const std::optional<Case> other = does_not_repeat ? held_at_start(problem) : after_one_off_events(problem);
  if (!other) return std::nullopt;
  const auto [r0, growth] = r0_and_growth(*other, audience);
  if (std::isnan(growth)) return std::nullopt;
  return SettingFindings::Nearest{
      .what = does_not_repeat ? fmt::format("the parameters held as they are at t = {:.6g}", problem.start)
                              : "the parameters as the one-off events leave them",
      .r0 = r0,
      .growth_rate = growth};
}

bool is_quick_to_analyse(const Setting& setting) {
  constexpr std::int64_t most_steady_cells = 10'000;
  constexpr std::int64_t most_seasonal_cells = 8000;
  return setting.problem.grid.cell_count() <=
         (setting.varies_in_time ? most_seasonal_cells : most_steady_cells);
}

std::optional<FrontTheory> periodic_front_theory(const Case& problem, std::size_t species,
                                                 Direction direction, FrontShape shape) {
  if (has_one_off_events(problem)) return std::nullopt;
  Case inland = problem; // A front far from the sides does not feel them.
  for (Sides& sides : inland.boundaries)
    for (Boundary& side : sides)
      if (side.kind != Boundary::Kind::periodic) side = {};
  const Setting setting(inland, Ranks::self());
  const bool has_mask = problem.mesh_raster || !problem.mask.expr.is(1);
  if (setting.is_uniform() || !setting.obstacle.empty() || !setting.is_endless_along(direction.axis) ||
      !is_quick_to_analyse(setting) || (has_mask && !setting.varies_in_space))
    return std::nullopt;
  const Site site(setting.problem, Ranks::self());
  SettingStudy study(setting, {*site.landscape(), no_listener()});
  const std::optional<std::size_t> carrier =
      problem.model.species[species].infected ? std::optional(species) : std::nullopt;
  const Answer<Wave> straight = study.wave(direction, FrontShape::straight, carrier);
  const bool is_curved = shape == FrontShape::curved && setting.is_endless_along(1 - direction.axis);
  const Answer<Wave> wave = is_curved ? ray_wave(study, setting, direction, straight, carrier) : straight;
  const Answer<Wave> opposite = study.wave({direction.axis, -direction.sign}, FrontShape::straight, carrier);
  if (!wave || !wave->decay || !opposite) return std::nullopt;
  FrontTheory theory;
  theory.kind = FrontTheory::Kind::grows;
  theory.v_min = wave->speed;
  theory.decay_rate = wave->decay_rate(direction);
  theory.calm_speed = (straight->speed + opposite->speed) / 2;
  theory.time_period = setting.time_period;
  if (const auto& stated = problem.space_periods[direction.axis]; stated && setting.varies_in_space)
    theory.space_period = stated->length;
  return theory;
}

} // namespace epifront
