// A fit from its search to its folder.
#include "inputs/case_difference.hpp"
#include "postprocess/table.hpp"
#include "studies/fit/fit_tables.hpp"
#include "studies/fit/fit_warnings.hpp"
#include "studies/folders.hpp"
#include "text/stopwatch.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::size_t most_starts = 10'000;
constexpr Interval allowed_samples{20, 1e6};

/// A profile may come upon a better point than any search did. The search then goes on from there.
std::pair<BestFit, std::vector<std::optional<ProfileEnds>>>
estimate_with_profiles(std::vector<LocalModel> optima, Workshop& workshop) {
  constexpr int most_rounds = 8;
  for (int round = 0; round < most_rounds; ++round) {
    if (round > 0) settle_best(optima, workshop);
    BestFit estimate(workshop, optima);
    std::vector<std::optional<ProfileEnds>> profiles = profiles_of_unknowns(estimate, workshop);
    std::vector<Vector> better;
    for (const std::optional<ProfileEnds>& ends : profiles)
      for (const ProfileEnd& end : ends.value_or(ProfileEnds()))
        if (end.better.size() > 0) better.push_back(end.better);
    if (better.empty()) return {std::move(estimate), std::move(profiles)};
    std::ranges::copy(search_from(better, workshop), std::back_inserter(optima));
  }
  throw RunError("the fit does not settle: each profile finds a better point. The model's values may jump "
                 "with its parameters; try a lower solver.rtol, or more --starts");
}

/// Where the posterior may have mass away from the estimate: at other optima, and where a profile stays open.
std::vector<Vector> other_places(const BestFit& estimate,
                                 const std::vector<std::optional<ProfileEnds>>& profiles) {
  constexpr double negligible_rise = 12;
  constexpr double apart = 25; // Squared standard errors.
  std::vector<Vector> places{estimate.best.point};
  const auto add = [&](const Vector& point) {
    if (std::ranges::all_of(places, [&](const Vector& known) {
          return (point - known).dot(estimate.best.curvature * (point - known)) > apart;
        }))
      places.push_back(point);
  };
  for (const LocalModel& each : estimate.optima)
    if (each.value < estimate.best.value + negligible_rise) add(each.point);
  for (const std::optional<ProfileEnds>& ends : profiles)
    for (const ProfileEnd& end : ends.value_or(ProfileEnds()))
      if (end.is_open) add(end.point);
  return {places.begin() + 1, places.end()};
}

std::string place_words(const Observation& observation, const Gauge& gauge, const Case& problem) {
  if (observation.probe) return "at " + problem.output.probes[*observation.probe].name;
  if (observation.region) return "integrated over " + problem.output.regions[*observation.region].name;
  return problem.grid.dimension > 0 && gauge.kind == Gauge::Kind::integral &&
                 observation.kind != Observation::Kind::arrival
             ? "integrated over the domain"
             : "";
}

void add_observations(const BestFit& estimate, const Workshop& workshop, FitFindings& findings) {
  constexpr std::array kind_names{"instant", "interval", "arrivals"};
  const std::vector<Gauge> gauges = fit_case_of(workshop.problem, workshop.subject.parameters).gauges;
  for (std::size_t k = 0; k < workshop.fit.observations.size(); ++k) {
    const Observation& observation = workshop.fit.observations[k];
    const FitData::Tally& tally = workshop.data.tallies[k];
    const auto [first, count] = workshop.likelihood.rows_of(k);
    findings.observations.push_back(
        {.name = observation.name,
         .kind = kind_names[static_cast<int>(observation.kind)],
         .errors = Observation::error_names[static_cast<int>(observation.errors)],
         .place = place_words(observation, gauges[k], workshop.problem),
         .periods = tally.periods,
         .rows = tally.used,
         .missing = tally.missing,
         .outside = tally.outside,
         .sigma = observation.errors == Observation::Errors::poisson ? NAN : estimate.score.spreads[k],
         .is_sigma_estimated = observation.has_unknown_spread(),
         .sum_of_squares =
             (estimate.values - workshop.likelihood.data()).segment(first, count).squaredNorm()});
  }
}

std::string fitted_case(const LoadedCase::Parts& loaded, const BestFit& estimate, const Workshop& workshop) {
  std::vector<std::string> overrides =
      overrides_for(loaded.problem, workshop.coordinates.values(estimate.best.point));
  if (const double level = workshop.predictor.front_level(); !std::isnan(level))
    overrides.push_back(fmt::format("front.level={}", level));
  return loaded.ranks.from_root(
      [&] { return "# The case with its fitted values.\n" + loaded.with_overrides(overrides).record; });
}

FitResult complete_fit(const LoadedCase::Parts& loaded, const FitOptions& options, Workshop& workshop,
                       const Audience& audience) {
  const std::size_t starts = options.starts > 0 ? options.starts : workshop.effort.starts;
  const Stopwatch stopwatch;
  std::vector<LocalModel> optima = search_from(workshop.coordinates.starts(starts, options.seed), workshop);
  settle_best(optima, workshop);
  FitFindings findings{.name = loaded.problem.name,
                       .model = loaded.problem.model.name,
                       .units = loaded.problem.model.units,
                       .seed = options.seed,
                       .search_seconds = audience.ranks.max(stopwatch.seconds()),
                       .has_exact_slopes = workshop.predictor.has_exact_slopes()};
  const auto [estimate, profiles] = estimate_with_profiles(optima, workshop);
  for (const LocalModel& each : optima)
    findings.starts.push_back(-each.value);
  findings.log_likelihood = -estimate.best.value;
  findings.expects_r0 = std::ranges::any_of(
      loaded.problem.model.species, [](const Species& each) { return each.new_infections.has_value(); });
  findings.threshold = estimate.threshold;
  findings.correlations = estimate.correlations;
  findings.estimates = verdicts(estimate, profiles, workshop);
  add_observations(estimate, workshop, findings);
  Consequences consequences(workshop);
  findings.consequences = consequences.estimates(estimate);

  FitResult result;
  std::optional<Draws> draws;
  if (options.samples > 0) {
    draws =
        sample_posterior(estimate, other_places(estimate, profiles), workshop, options.samples, options.seed);
    findings.posterior = posterior_summary(*draws, workshop, consequences);
    result.tables["samples"] = samples_table(*draws, workshop);
  }
  std::vector<std::string> doubts = doubts_about(estimate, findings, workshop);
  result.tables["residuals"] = residuals_table(estimate, workshop);
  result.tables["curves"] = curves_table(estimate, draws ? &*draws : nullptr, workshop, options.seed, doubts);
  audience.notify(doubts);
  findings.warnings = workshop.data.warnings;
  findings.warnings.insert(findings.warnings.end(), doubts.begin(), doubts.end());
  result.json = fit_json(findings);
  result.text = fit_text(findings);
  result.fitted = fitted_case(loaded, estimate, workshop);
  return result;
}

/// On rank 0. A fit can only go on with the very same case, since its journal holds that case's runs.
void open_folder(const OutputFolder& folder, const FitOptions& options, const LoadedCase::Parts& loaded) {
  const Output& output = options.output.value();
  const Case& problem = loaded.problem;
  std::error_code absent;
  if (std::filesystem::equivalent(loaded.origin.start.source->name, output.folder / "fitted.yaml", absent))
    throw InputError("this fit would replace its own case; choose another folder with -o");
  folder.require_room_for_a_fit();
  const std::optional<std::string> earlier = resumes(output) ? recorded_case(output.folder) : std::nullopt;
  if (!earlier) return folder.start(earlier_results_in(output), problem.record);
  if (const auto difference = case_difference(*earlier, problem.record, Sameness::for_a_fit))
    throw InputError(
        fmt::format("cannot resume the fit in {}: {}. Undo that, or start again with --overwrite",
                    output.folder.string(), *difference));
  if (options.samples == 0 && is_present(output.folder / "samples.csv"))
    throw InputError(
        output.folder.string() +
        " holds samples, which this would drop; give --samples again, or start afresh with --overwrite");
  for (const char* other :
       {"series.csv", "sweep.json", "branch.csv", "wave.json", "analysis.json", search_state_name})
    if (is_present(output.folder / other))
      throw InputError(output.folder.string() +
                       " holds other results than a fit's; choose another folder with -o");
}

void write_fit(const FitResult& result, const std::filesystem::path& folder) {

  for (const auto& [name, table] : result.tables)
    write_file(folder / (name + ".csv"), csv_text(table.columns, table.rows));
  write_file(folder / "fitted.yaml", result.fitted);
  write_file(folder / "fit.json", to_text(result.json));
}

} // namespace

FitResult LoadedCase::fit(const FitOptions& options, Listener& listener) const {
  const Ranks& ranks = parts_->ranks;
  const Audience audience{ranks, listener};
  ranks.require_same(fmt::format("{} {} {}", options.starts, options.samples, options.seed),
                     "the options of the fit");
  if (options.starts > most_starts)
    throw InputError(fmt::format("a fit takes at most {} starts", most_starts));
  if (const auto samples = static_cast<double>(options.samples);
      samples > allowed_samples.high || (samples > 0 && samples < allowed_samples.low))
    throw InputError(
        fmt::format("a fit draws from {} to {:.0f} samples", allowed_samples.low, allowed_samples.high));
  std::optional<Workshop> workshop;
  ranks.together([&] { workshop.emplace(*parts_, audience); });
  audience.notify(workshop.value().data.warnings);
  audience.notify(workshop.value().site.landscape()->warnings);
  std::optional<OutputFolder> folder;
  if (options.output) {
    forget_written_files();
    ranks.on_root([&] { open_folder(folder.emplace(options.output->folder), options, *parts_); });
    workshop->crew.journal() = Journal(options.output->folder, ranks, workshop->identity());
    if (!workshop->crew.journal().is_empty())
      audience.notify("note: going on from the work in " + options.output->folder.string());
  }
  FitResult result;
  try {
    result = complete_fit(*parts_, options, *workshop, audience);
  } catch (const Interrupted&) {
    result.is_complete = false;
    result.made_progress = ranks.any(workshop->crew.journal().has_grown());
    ranks.together(settle_written_files);
    return result;
  }
  if (!options.output) return result;
  ranks.on_root([&] { write_fit(result, options.output->folder); });
  try_report(options.output->folder, audience);
  return result;
}

} // namespace epifront
