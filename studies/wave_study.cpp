// The travelling wave of a case, which rank 0 solves alone.
#include "models/parser.hpp"
#include "postprocess/table.hpp"
#include "postprocess/wave_output.hpp"
#include "studies/folders.hpp"
#include "studies/fronts/invaded_state.hpp"
#include "studies/loaded_parts.hpp"
#include "text/spelling.hpp"

namespace epifront {
namespace {

struct WaveQuestion {
  Direction direction;
  std::optional<std::size_t> invader;
  std::optional<double> speed;
};

Direction wave_direction(const std::string& name) {
  std::vector<std::string> valid;
  for (const Direction direction : directions) {
    if (direction.name() == name) return direction;
    valid.push_back(direction.name());
  }
  throw InputError(location_of("--direction", name), "the direction must be one of " + joined(valid));
}

WaveQuestion wave_question(const Model& model, const WaveOptions& options) {
  WaveQuestion question{.direction = wave_direction(options.direction), .invader = {}, .speed = {}};
  if (!options.invader.empty())
    question.invader = model.species_index(options.invader, location_of("--invader", options.invader));
  if (options.speed) {
    const std::string& text = options.speed->text();
    question.speed = constant_value(Value::scalar(text, location_of("--speed", text)));
  }
  return question;
}

/// A case or a speed that has no wave is bad input. A wave that cannot be found is the solver's failure.
WaveFindings find_wave(const Case& problem, const WaveQuestion& question) {
  try {
    const Dynamics dynamics(problem.model);
    require_steady_medium(dynamics, question.direction);
    const auto [ahead, invaders] = invaded_state(problem, question.invader, question.direction);
    return {.direction = question.direction,
            .ahead = ahead,
            .invaders = invaders,
            .wave = question.speed
                        ? wave_at_speed(dynamics, ahead, invaders, question.direction, *question.speed)
                        : selected_wave(dynamics, ahead, invaders, question.direction)};
  } catch (const WaveNotFound& cause) {
    throw RunError(std::string("no travelling wave was found: ") + cause.what());
  } catch (const NoAnswer& cause) {
    throw InputError(
        std::string(question.speed ? "there is no such wave: " : "no travelling wave can be given: ") +
        cause.what());
  }
}

/// The folder is touched only once there is an answer, so a refusal leaves earlier results as they were.
void write_wave(const WaveReport& report, const Output& output, const Case& problem, Listener& listener) {
  forget_written_files();
  const OutputFolder held(output.folder);
  held.start(earlier_results_in(output), problem.record);
  write_file(output.folder / "profile.csv", csv_text(report.profile.columns, report.profile.rows));
  write_file(output.folder / "wave.json", to_text(report.json));
  try_report(output.folder, {Ranks::self(), listener});
}

} // namespace

WaveReport LoadedCase::wave(const WaveOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  const Ranks& ranks = parts_->ranks;
  if (!problem.events.empty())
    Audience{ranks, listener}.notify("warning: the wave is that of the case without its events");
  const WaveQuestion question = wave_question(problem.model, options);
  WaveReport report;
  report.profile.columns = profile_columns(problem.model);
  std::string answer;
  ranks.on_root([&] {
    const WaveFindings findings = find_wave(problem, question);
    report.json = wave_json(problem.model, findings);
    report.text = wave_text(problem.model, findings);
    report.profile.rows = profile_rows(findings.wave);
    if (options.output) write_wave(report, *options.output, problem, listener);
    answer = to_text(Json::array({report.json, report.profile.rows}), /*indent=*/-1);
  });
  ranks.broadcast(answer);
  ranks.broadcast(report.text);
  const Json shared = Json::parse(answer);
  report.json = shared[0];
  shared[1].get_to(report.profile.rows);
  return report;
}

} // namespace epifront
