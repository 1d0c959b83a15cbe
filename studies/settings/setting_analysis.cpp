#include "studies/settings/setting_analysis.hpp"

#include "analysis/invasion_number.hpp"
#include "studies/run/resources.hpp"
#include "studies/run/site.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/contest.hpp"
#include "studies/settings/setting_study.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// The memory of an analysis, in runs of the same case. Without seasons most of it is sparse factors.
double runs_to_analyse(const Setting& setting) {
  constexpr double with_seasons = 12;
  constexpr double without = 26;
  return setting.varies_in_time ? with_seasons : without;
}

/// Shares of the whole analysis at which its stages end. They are rough.
struct StageEnds {
  static constexpr double growth = 0.1;
  static constexpr double r0 = 0.25;
  static constexpr double r0_indices = 0.7; ///< Where there are speeds to come.
  static constexpr double waves = 0.9;
};

using ShareReporter = std::function<void(double)>;

ShareReporter between(double first, double last, const ShareReporter& report) {
  return [=](double share) { report(std::lerp(first, last, share)); };
}

Findings::Spreads spreads_in(SettingStudy& study) {
  Findings::Spreads waves;
  for (std::size_t d = 0; d < directions.size(); ++d)
    waves[d] = {.straight = study.straight_wave(directions[d]), .ray = study.ray_wave(directions[d])};
  return waves;
}

/// The state is the mean over the domain and the period.
InvadedFront invaded_in(SettingStudy& study, const Contest& contest) {
  return {.state = study.disease_free()->mean, .invaders = contest.invaders, .carriers = {}};
}

void fill_waves(FrontFindings& fronts, SettingStudy& study, Depth depth, const ShareReporter& report) {
  fronts.waves[0].straight = study.straight_wave(directions[0]);
  if (depth == Depth::speed_along_x) return;
  fronts.waves = spreads_in(study);
  report(StageEnds::waves);
  fronts.speed_sensitivity = study.speed_indices(between(StageEnds::waves, 1, report));
}

/// `study` is that of the whole infection at the disease-free state, which is most often the case's front.
void fill_fronts(FrontFindings& fronts, const Setting& setting, SettingStudy& study,
                 const Answer<Contest>& contest, const Venue& venue, Depth depth,
                 const ShareReporter& report) {
  if (!setting.is_endless() || (contest && contest->invaders == setting.problem.model.infected()))
    return fill_waves(fronts, study, depth, report);
  if (!contest) {
    const Answer<Wave> none([&]() -> Wave { throw NoAnswer(contest.reason()); });
    fronts.waves.fill({.straight = none, .ray = none});
    fronts.speed_sensitivity = Sensitivities([&]() -> Vector { throw NoAnswer(contest.reason()); });
    return;
  }
  const Setting contested = with_contest(setting, *contest);
  SettingStudy own(contested, venue, contest->followed);
  fill_waves(fronts, own, depth, report);
  fronts.invaded.fill(Answer<InvadedFront>([&] { return invaded_in(own, *contest); }));
}

/// Diffusion between cells of width h makes a front faster by about (lambda h)^2/24 of its speed.
void note_coarse_cells(SettingFindings& found, const Grid& grid) {
  constexpr double notable_share = 0.01;
  double share = 0;
  for (std::size_t d = 0; d < 2 * static_cast<std::size_t>(grid.dimension); ++d)
    if (const Answer<Wave>& wave = found.fronts.waves[d].straight)
      share = std::fmax(
          share, std::pow(wave->decay_rate(directions[d]) * grid.axes[directions[d].axis].spacing(), 2) / 24);
  if (share > notable_share)
    found.notes.push_back(
        fmt::format("cells this wide change v_min by {:.0f}% or more; use smaller ones", 100 * share));
}

Findings::Invader invasion_in(const Setting& setting, const Contest& contest, const Venue& venue) {
  const Setting contested = with_contest(setting, contest);
  SettingStudy study(contested, venue, contest.followed);
  const Model& model = contested.problem.model;
  const Answer<double> number([&] {
    require_generations(model, contest.invaders);
    return *study.reproduction_number();
  });
  return {.front = invaded_in(study, contest),
          .growth_rate = *study.growth_rate(),
          .number = number,
          .waves = spreads_in(study)};
}

void fill_findings(SettingFindings& found, const Case& original, const Setting& setting, const Venue& venue,
                   const SettingQuestion& question) {
  const Depth depth = question.depth;
  const Audience audience{venue.ranks(), depth == Depth::everything ? venue.listener : no_listener()};
  const TaskReporter task(audience, {.task = Progress::Task::analysis});
  const ShareReporter report = [&](double share) {
    task.report({.task = Progress::Task::analysis, .share = share});
  };
  const Answer<Contest> contest =
      depth == Depth::threshold ? Answer<Contest>() : Answer<Contest>([&] { return own_contest(original); });
  const bool is_plain = contest && contest->invaders == original.model.infected();
  SettingStudy study(setting, venue, is_plain ? contest->followed : std::nullopt);
  found.growth_rate = study.growth_rate();
  found.disease_free = study.disease_free();
  report(StageEnds::growth);
  found.r0 = study.reproduction_number();
  if (depth == Depth::everything) {
    std::vector<NamedMap> maps = question.write_maps ? study.infection_maps() : std::vector<NamedMap>();
    found.r0_sensitivity =
        study.r0_indices(found.r0, question.write_maps ? &maps : nullptr,
                         between(StageEnds::r0, setting.is_endless() ? StageEnds::r0_indices : 1, report));
    found.notes = study.notes();
    if (!maps.empty()) question.write_maps(setting.problem, venue.domain(), maps);
  }
  if (depth != Depth::threshold && !found.keeps_uniform_waves)
    fill_fronts(found.fronts, setting, study, contest, venue, depth, report);
  note_coarse_cells(found, setting.problem.grid);
  found.fronts.invader = question.invader;
  if (const std::optional<std::size_t> invader = question.invader)
    found.fronts.invasion = Answer<Findings::Invader>(
        [&, s = *invader] { return invasion_in(setting, contest_against_all(original, s), venue); });
}

std::pair<double, double> r0_and_growth(const Case& problem, const Audience& audience) {
  const Setting setting(problem, audience.ranks);
  if (setting.is_uniform()) {
    const Case even = without_idle_variation(setting.problem);
    const Study study(even.model, setting.problem.initial.seed);
    return {or_nan([&] { return study.next_generation(study.disease_free()).r0; }),
            or_nan([&] { return study.growth_rate(study.disease_free()); })};
  }
  const SettingFindings found = analyse_setting(problem, setting, audience, {});
  return {found.r0 ? *found.r0 : NAN, found.growth_rate ? *found.growth_rate : NAN};
}

} // namespace

SettingFindings analyse_setting(const Case& original, const Setting& setting, const Audience& audience,
                                const SettingQuestion& question) {
  const Case& problem = setting.problem;
  SettingFindings found;
  found.setting = setting.name();
  found.units = setting.problem.model.units;
  found.time_period = setting.time_period;
  found.obstacle = setting.obstacle;
  found.keeps_uniform_waves = setting.is_mostly_uniform && !setting.varies_in_time;
  for (int axis = 0; setting.varies_in_space && axis < problem.grid.dimension; ++axis)
    if (const Axis& line = problem.grid.axes[axis]; line.periodic)
      found.space_periods[axis] = line.high - line.low;
  if (!found.is_analysed()) return found;
  require_resources(problem, audience.ranks, runs_to_analyse(setting));
  Site(problem, audience.ranks).work([&](const Landscape& landscape) {
    audience.notify(landscape.warnings);
    fill_findings(found, original, setting, {landscape, audience.listener}, question);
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

void add_walls(SettingFindings& found, const Case& problem, const Setting& setting, const Audience& audience,
               Haste haste) {
  constexpr std::int64_t most_seasonal_cells = 200;
  if (setting.varies_in_space || !setting.obstacle.empty() || problem.model.infected().empty() ||
      !has_wind_against_a_wall(problem))
    return;
  const Setting walled(problem, audience.ranks, Setting::Walls::felt);
  const bool is_quick =
      walled.varies_in_time ? problem.grid.cell_count() <= most_seasonal_cells : is_quick_to_analyse(walled);
  const bool is_due = is_quick || haste == Haste::none;
  SettingFindings within;
  if (is_quick)
    audience.ranks.on_root([&] {
      within = analyse_setting(problem, walled, {Ranks::self(), audience.listener}, {});
    });
  else if (is_due)
    within = analyse_setting(problem, walled, audience, {});
  if (within.growth_rate)
    found.with_walls = {.what =
                            "the mesh's closed edges, which the wind heaps species against or strips bare",
                        .r0 = within.r0 ? *within.r0 : NAN,
                        .growth_rate = *within.growth_rate};
  else
    found.notes.push_back("this leaves out that the wind meets closed edges of the mesh" +
                          (is_due ? ", for with them " + within.growth_rate.reason()
                                  : "; with -o, R0 is also given with them"));
}

bool is_quick_to_analyse(const Setting& setting) {
  constexpr std::int64_t most_steady_cells = 10'000;
  constexpr std::int64_t most_seasonal_cells = 8000;
  return setting.problem.grid.cell_count() <=
         (setting.varies_in_time ? most_seasonal_cells : most_steady_cells);
}

} // namespace epifront
