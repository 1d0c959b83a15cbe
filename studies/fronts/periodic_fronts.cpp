#include "studies/fronts/periodic_fronts.hpp"

#include "studies/run/site.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/contest.hpp"
#include "studies/settings/periods.hpp"
#include "studies/settings/setting_study.hpp"

namespace epifront {
namespace {

/// Only a run through several periods shows the speed that a front tends to.
bool is_worth_its_time(const Setting& setting, const Case& run) {
  constexpr std::int64_t small_patch = 1000;
  constexpr std::int64_t large_patch = 10'000;
  constexpr int several = 4;
  if (!setting.varies_in_space) return true;
  const std::int64_t cells = setting.problem.grid.cell_count();
  const bool has_several_patches = run.grid.cell_count() >= several * cells;
  if (!setting.time_period) return cells <= (has_several_patches ? large_patch : small_patch);
  return cells <= small_patch && has_several_patches &&
         run.end.value_or(run.start) - run.start >= several * *setting.time_period;
}

/// A front far from the sides does not feel them.
Setting inland_setting(Case problem, std::optional<int> channel) {
  for (Sides& sides : problem.boundaries)
    for (int side = 0; side < std::ssize(sides); ++side)
      if (sides[side].kind != Boundary::Kind::periodic && side / 2 == channel.value_or(side / 2))
        sides[side] = {};
  if (channel && !problem.space_periods[*channel] && !problem.grid.axes[*channel].periodic)
    problem.space_periods[*channel] = {least_cells_in_a_period * problem.grid.axes[*channel].spacing(),
                                       problem.mesh_where};
  Setting setting(problem, Ranks::self());
  const bool repeats = !has_one_off_events(problem) && !setting.is_uniform() && setting.obstacle.empty() &&
                       setting.is_endless() && (setting.varies_in_space || !problem.has_mask());
  if (!repeats) throw NoAnswer("the medium does not repeat");
  if (!is_worth_its_time(setting, problem)) throw NoAnswer("v_min would take far longer than the run");
  return setting;
}

/// To leading order in the tail's fall over a cell. Central fluxes make diffusion act a twelfth of its square
/// more strongly, and drift a sixth. Half of the speed in calm air is diffusion's.
double central_flux_error(const FrontTheory& theory, double spacing) {
  const double fall = theory.decay_rate * spacing;
  return fall * fall * (theory.calm_speed / 2 / 12 + (theory.v_min - theory.calm_speed) / 6);
}

} // namespace

bool is_channel(const Case& problem, int axis) {
  const Axis& along = problem.grid.axes[axis];
  const Axis& across = problem.grid.axes[1 - axis];
  return has_set_side(problem, 1 - axis) && along.high - along.low >= 2 * (across.high - across.low);
}

struct PeriodicFronts::Parts {
  Parts(const Case& problem, const Setting& plain)
      : grid(problem.grid), contest(own_contest(problem)), setting(with_contest(plain, contest)),
        has_rivals(contest.invaders != problem.model.infected()), site(setting.problem, Ranks::self()),
        study(setting, {*site.landscape(), no_listener()}, contest.followed) {}

  Grid grid;
  Contest contest;
  Setting setting;
  bool has_rivals;
  Site site;
  SettingStudy study;
};

PeriodicFronts::PeriodicFronts(const Case& problem, std::optional<int> channel) {
  try {
    parts_ = std::make_unique<Parts>(problem, inland_setting(problem, channel));
  } catch (const Error& error) { // The run itself may be sound, as where it ends before a bad season.
    throw NoAnswer(error.cause());
  }
}

PeriodicFronts::~PeriodicFronts() = default;

FrontTheory PeriodicFronts::theory(Direction direction, FrontShape shape) const {
  const Setting& setting = parts_->setting;
  SettingStudy& study = parts_->study;
  const double straight = study.straight_wave(direction)->speed;
  const Wave wave =
      *(shape == FrontShape::curved ? study.ray_wave(direction) : study.straight_wave(direction));
  if (!wave.decay) throw NoAnswer("no invader diffuses");
  FrontTheory theory{.kind = FrontTheory::Kind::grows,
                     .reason = "",
                     .v_min = wave.speed,
                     .decay_rate = wave.decay_rate(direction),
                     .calm_speed =
                         (straight + study.straight_wave({direction.axis, -direction.sign})->speed) / 2,
                     .time_period = setting.time_period,
                     .lags = !study.is_anomalous(direction)};
  const Axis& patch = setting.problem.grid.axes[direction.axis];
  if (setting.varies_in_space) // Its v_min is then that of the run's own cells.
    theory.space_period = patch.high - patch.low;
  else
    theory.mesh_error = central_flux_error(theory, parts_->grid.axes[direction.axis].spacing());
  if (parts_->has_rivals)
    theory.setting = "the front is that of " + species_list(setting.problem.model, parts_->contest.invaders);
  return theory;
}

} // namespace epifront
