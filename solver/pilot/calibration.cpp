#include "solver/pilot/calibration.hpp"

#include "solver/pilot/search.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::int64_t uniform_cells = 8;
// By dimension.
constexpr std::array<std::int64_t, 3> coarse_cells{1, 128, std::int64_t{32} * 32};
constexpr std::array<std::int64_t, 3> detailed_cells{1, 4096, std::int64_t{128} * 128};

/// Whether all cells start alike and stay so, and any mesh therefore gives the same answer.
bool is_same_everywhere(const Case& problem) {
  std::vector<Expr> exprs = problem.model.rates();
  for (const Formula& value : problem.initial.values)
    exprs.push_back(value.expr);
  for (const Event& event : problem.events) {
    exprs.push_back(event.region.expr);
    for (const Event::Change& change : event.changes)
      exprs.push_back(change.value.expr);
  }
  Rewriter bind = problem.model.binder();
  for (std::size_t s = 0; s < problem.model.species.size(); ++s) {
    const bool drifts = problem.model.species[s].is_carried(bind);
    const bool has_set_side = std::ranges::any_of(problem.boundaries[s], [](const Boundary& side) {
      return side.kind == Boundary::Kind::value || side.kind == Boundary::Kind::flux;
    });
    if (drifts || has_set_side) return false;
  }
  return std::ranges::none_of(bind(exprs), &Expr::varies_in_space);
}

void broadcast(Calibration& found, const Ranks& ranks) {
  const std::array numbers{&found.settings.rtol, &found.error, &found.checked_until, &found.doubtful_from};
  const std::array flags{&found.settings.follows_troughs, &found.is_hard, &found.has_activator};
  std::vector<double> message;
  message.reserve(numbers.size() + flags.size());
  for (const double* number : numbers)
    message.push_back(*number);
  for (const bool* flag : flags)
    message.push_back(*flag ? 1 : 0);
  ranks.broadcast(message);
  auto next = message.begin();
  for (double* number : numbers)
    *number = *next++;
  for (bool* flag : flags)
    *flag = *next++ != 0;
}

/// Rank 0 runs the pilots.
Calibration calibrate_on(const Miniature& miniature, SettingsSearch& search, const SolverSettings& settings,
                         const Ranks& ranks) {
  Calibration found{.settings = settings};
  ranks.on_root([&] {
    const Trial trial = search.search(miniature);
    const PilotResult& result = trial.result;
    const double expected_error = trial.has_estimate() ? result.projected_error : result.error;
    found = {.settings = search.settings_for(trial),
             .error = result.error,
             .checked_until = result.reached,
             .doubtful_from = expected_error <= doubtful_error ? NAN : result.sound_until,
             .is_hard = search.is_hard(),
             .has_activator = search.saw_activator()};
  });
  broadcast(found, ranks);
  return found;
}

const char* cause_of_doubt(const SolverSettings& settings) {
  if (settings.dt)
    return "half the step gives another answer. Shorten solver.dt, or leave it out so that the step adapts";
  if (settings.is_rtol_given)
    return "shorter steps give another answer. Lower solver.rtol, or leave it out so that one is chosen";
  return "the model magnifies small errors so much that no tolerance that was tried holds them. Chaos does "
         "that. So does a share that comes very close to 1 and returns, which is mended by making the rest "
         "a species of its own";
}

std::string doubt_from(double t) {
  return fmt::format("warning: the result is in doubt from t = {:g}: ", rounded(t, 4));
}

} // namespace

Calibration calibrate(const Case& problem, const Landscape& landscape, const Planes& initial,
                      const SolverSettings& settings, const std::function<bool()>& is_interrupted) {
  if (!problem.end) return {.settings = settings};
  const int dimension = problem.grid.dimension;
  const std::int64_t cells = problem.grid.cell_count();
  SettingsSearch search(dimension, settings, is_interrupted);
  const auto on_at_most = [&](std::int64_t most_cells) {
    return calibrate_on(Miniature(problem, landscape, initial, most_cells), search, settings,
                        landscape.domain.ranks());
  };
  if (is_same_everywhere(problem)) return on_at_most(uniform_cells);
  const Calibration coarse = on_at_most(coarse_cells[dimension]);
  // Patterns, and the wakes of invading cycles, only form on cells that are small enough.
  const bool may_be_harder = coarse.has_activator || coarse.is_hard;
  if (cells <= coarse_cells[dimension] || !may_be_harder) return coarse;

  Calibration detailed = on_at_most(detailed_cells[dimension]);
  if (detailed.checked_until < coarse.doubtful_from && std::isnan(detailed.doubtful_from))
    detailed.doubtful_from = coarse.doubtful_from;
  const bool is_over_twice_as_fine = cells > (detailed_cells[dimension] << dimension);
  detailed.is_too_fine_to_check = detailed.has_activator && is_over_twice_as_fine;
  return detailed;
}

void Calibration::save(CheckpointHeader& header) const {
  header.numbers["strictness"] = {settings.rtol, settings.follows_troughs ? 1.0 : 0.0, loose_until};
}

void Calibration::restore(const CheckpointHeader& header) {
  const auto stored = header.numbers.find("strictness");
  const bool is_stored = stored != header.numbers.end();
  if (is_stored) loose_until = stored->second.at(2);
  const bool was_as_strict = is_stored && stored->second.at(0) <= settings.rtol && stored->second.at(1) != 0;
  if (is_hard && settings.follows_troughs && !was_as_strict && std::isnan(loose_until))
    loose_until = header.numbers.at("t").at(0);
}

std::vector<std::string> Calibration::warnings() const {
  std::vector<std::string> lines;
  if (!std::isnan(doubtful_from)) lines.push_back(doubt_from(doubtful_from) + cause_of_doubt(settings));
  if (!std::isnan(loose_until))
    lines.push_back(doubt_from(loose_until) +
                    "up to there the run took longer steps than the model needs for this end. "
                    "Start again with --overwrite");
  if (is_too_fine_to_check)
    lines.emplace_back(
        "warning: this model may form patterns or waves that are too fine to check on a smaller mesh, so "
        "their details may depend on the time steps; --verify measures how much");
  return lines;
}

std::optional<std::string> Calibration::note(double end) const {
  if (!(checked_until < end) || !std::isnan(doubtful_from)) return std::nullopt;
  return fmt::format("note: the error in time was checked up to t = {:g}; --verify checks the whole run",
                     rounded(checked_until, 3));
}

} // namespace epifront
