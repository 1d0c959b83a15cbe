#include "studies/fronts/periodic_fronts.hpp"

#include "studies/run/site.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/contest.hpp"
#include "studies/settings/setting_study.hpp"

namespace epifront {
namespace {

/// A front far from the sides does not feel them.
Setting inland_setting(Case problem) {
  constexpr std::int64_t most_steady_cells = 10'000;
  constexpr std::int64_t most_seasonal_cells = 1000;
  for (Sides& sides : problem.boundaries)
    for (Boundary& side : sides)
      if (side.kind != Boundary::Kind::periodic) side = {};
  Setting setting(problem, Ranks::self());
  const bool has_mask = problem.mesh_raster || !problem.mask.expr.is(1);
  const bool repeats = !has_one_off_events(problem) && !setting.is_uniform() && setting.obstacle.empty() &&
                       setting.is_endless() && (setting.varies_in_space || !has_mask);
  if (!repeats) throw NoAnswer("the medium does not repeat");
  if (setting.problem.grid.cell_count() > (setting.varies_in_time ? most_seasonal_cells : most_steady_cells))
    throw NoAnswer("one period has too many cells");
  return setting;
}

/// To leading order in the tail's fall over a cell. Central fluxes make diffusion act a twelfth of its square
/// more strongly, and drift a sixth. Half of the speed in calm air is diffusion's.
double central_flux_error(const FrontTheory& theory, double spacing) {
  const double fall = theory.decay_rate * spacing;
  return fall * fall * (theory.calm_speed / 2 / 12 + (theory.v_min - theory.calm_speed) / 6);
}

} // namespace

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

PeriodicFronts::PeriodicFronts(const Case& problem) {
  try {
    parts_ = std::make_unique<Parts>(problem, inland_setting(problem));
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
