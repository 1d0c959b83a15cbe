#include "analysis/thresholds.hpp"
#include "postprocess/control_findings.hpp"
#include "postprocess/fit_findings.hpp"
#include "postprocess/front_speed.hpp"
#include "postprocess/report/parts.hpp"
#include "postprocess/wave_output.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront::report {
namespace {

double number(const Json& json, const char* key) {
  return json.contains(key) && json[key].is_number() ? json[key].get<double>() : NAN;
}

std::string text(const Json& json, const char* key) {
  return json.at(key).get<std::string>();
}

Units units_of(const Json& report) {
  return {text(report.at("units"), "time"), text(report.at("units"), "length")};
}

/// Large numbers in full, as a count of cases is read.
std::string figure(double value, int digits = 3) {
  constexpr double in_full_from = 999;
  constexpr double in_full_below = 1e9;
  return std::abs(value) >= in_full_from && std::abs(value) < in_full_below ? fmt::format("{:.0f}", value)
                                                                            : number_text(value, digits);
}

std::vector<double> column(const Json& table, const std::string& name) {
  std::vector<double> values;
  for (std::size_t k = 0; table.is_object() && k < table["names"].size() && values.empty(); ++k)
    if (table["names"][k] == name)
      for (const Json& value : table["columns"][k])
        values.push_back(value.is_number() ? value.get<double>() : NAN);
  return values;
}

/// The name and the sum over the domain of the run's first cumulative total.
std::optional<std::pair<std::string, double>> first_total(const Json& summary) {
  const Json& totals = summary.at("cumulative");
  if (totals.empty()) return std::nullopt;
  const auto chosen = totals.contains("cases") ? totals.find("cases") : totals.begin();
  return std::pair(chosen.key(), number(*chosen, "mean") * number(summary, "area"));
}

std::string front_sentence(const Json& summary, const Units& units) {
  for (const auto& [direction, front] : summary.at("fronts").items()) {
    if (front["status"] != FrontResult::ok) continue;
    const std::string moves =
        fmt::format("The front of {} moves along {} at {} {}", text(summary["front"], "species"), direction,
                    with_uncertainty(number(front, "speed"), number(front, "uncertainty")), units.speed());
    const double error = 100 * number(front, "relative_error");
    if (std::isnan(error)) return moves + (front["kind"] == "average" ? " on average." : ".");
    return fmt::format("{}, {}% {} the analytic minimum of {}{}.", moves, figure(std::abs(error), 2),
                       error > 0 ? "above" : "below", figure(number(front, "v_min"), 4),
                       front["kind"] == FrontResult::pulled ? "" : ": it is " + text(front, "kind"));
  }
  return "";
}

/// For a summary or an analysis that has an R0.
std::string r0_sentence(const Json& found) {
  return fmt::format("R0 is {}{}.", figure(number(found, "R0")),
                     found.contains("R0_scope") ? " " + text(found, "R0_scope") : "");
}

std::string run_headline(const Json& report) {
  const Json& summary = report["summary"];
  const Units units = units_of(report);
  if (summary.at("status") != "completed")
    return fmt::format("The run {} at t = {}, before its end.", text(summary, "status"),
                       figure(number(summary, "t"), 6));
  std::vector<std::string> sentences;
  for (const auto& [name, probe] : summary.at("probes").items())
    if (sentences.empty() && probe["arrival_time"].is_number())
      sentences.push_back(
          fmt::format("The front reaches “{}” {}.", name, units.at(figure(number(probe, "arrival_time")))));
  if (const std::string front = front_sentence(summary, units); !front.empty() && sentences.empty())
    sentences.push_back(front);
  const std::vector<double> values = column(report["series"], text(report, "leading"));
  if (sentences.empty() && !values.empty()) {
    const auto peak = std::ranges::max_element(values);
    const std::string subject =
        (summary.at("dimension") == 0 ? "" : "The mean of ") + text(report, "leading");
    const std::string end =
        fmt::format("{} {}", figure(values.back()), units.at(figure(number(summary, "t"), 6)));
    constexpr double least_fall_from_a_peak = 1e-3;
    const bool lacks_peak = peak == values.begin() || *peak <= values.back() * (1 + least_fall_from_a_peak);
    sentences.push_back(
        lacks_peak
            ? fmt::format("{} goes from {} to {}.", subject, figure(values.front()), end)
            : fmt::format("{} peaks at {} {}, and is {}.", subject, figure(*peak),
                          units.at(figure(column(report["series"], "t")[peak - values.begin()])), end));
  }
  if (const auto total = first_total(summary))
    sentences.push_back(fmt::format("By {} {}, the total of {} is {}.", units.time,
                                    figure(number(summary, "t"), 6), total->first, figure(total->second)));
  if (!std::isnan(number(summary, "R0"))) sentences.push_back(r0_sentence(summary));
  return joined(sentences, " ");
}

std::string analysis_headline(const Json& found, const Units& units) {
  std::vector<std::string> sentences{found.at("R0").is_null()
                                         ? "There is no R0: " + found.at("reasons").value("R0", "") + "."
                                         : r0_sentence(found)};
  const Json& wave = found.at("waves").at("+x");
  if (wave.at("kind").is_string())
    sentences.push_back(fmt::format("A straight front is {}, and moves along +x at {} {}.",
                                    text(wave, "kind"), figure(number(wave, "speed"), 4), units.speed()));
  else if (wave.at("v_min").is_number())
    sentences.push_back(
        fmt::format("v_min along +x is {} {}.", figure(number(wave, "v_min"), 4), units.speed()));
  return joined(sentences, " ");
}

std::string bifurcation_headline(const Json& found) {
  const std::string parameter = text(found, "parameter");
  std::vector<std::string> sentences;
  for (const Json& threshold : found.at("thresholds"))
    sentences.push_back(fmt::format("R0 = 1 at {} = {}{}.", parameter, figure(number(threshold, "value"), 4),
                                    threshold.at("direction") == Threshold::unclassified
                                        ? ""
                                        : ", where the bifurcation is " + text(threshold, "direction")));
  for (const Json& fold : found.at("folds"))
    sentences.push_back(
        fmt::format("{} at a fold at {} = {}{}.",
                    number(fold, "R0") < 1 ? "Infection persists until it ends" : "Two equilibria meet",
                    parameter, figure(number(fold, "value"), 4),
                    fold["R0"].is_null() ? "" : ", where R0 = " + figure(number(fold, "R0"), 2)));
  for (const Json& hopf : found.at("hopf"))
    sentences.push_back(
        fmt::format("There is a Hopf point at {} = {}.", parameter, figure(number(hopf, "value"), 4)));
  for (const Json& point : found.value("branch_points", Json::array()))
    sentences.push_back(
        fmt::format("Two branches meet at {} = {}.", parameter, figure(number(point, "value"), 4)));
  if (sentences.empty())
    return fmt::format("No threshold, fold or Hopf point was found for {} from {} to {}.", parameter,
                       figure(number(found, "from")), figure(number(found, "to")));
  return joined(sentences, " ");
}

std::string sweep_headline(const Json& report) {
  std::vector<std::string> parts;
  for (const std::string& name :
       {std::string("R0"), std::string("v_min"), "final_" + text(report, "leading")}) {
    std::vector<double> values = column(report["table"], name);
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty() || parts.size() == 2) continue;
    const std::string low = figure(std::ranges::min(values));
    const std::string high = figure(std::ranges::max(values));
    parts.push_back(name + (low == high ? " is " + low : " runs from " + low + " to " + high) +
                    (name == "v_min" ? " " + units_of(report).speed() : ""));
  }
  std::string sentence = fmt::format("Over {} points in {}: {}.", report["sweep"].at("points").dump(),
                                     joined(report["sweep"].at("varied")),
                                     parts.empty() ? "no point has a result" : joined(parts, ", and "));
  double worst = NAN;
  for (const double error : column(report["table"], "relative_error"))
    worst = std::fmax(worst, std::abs(error));
  return std::isnan(worst) ? sentence
                           : fmt::format("{} The measured speeds are within {}% of v_min.", sentence,
                                         figure(100 * worst, 2));
}

std::string comparison_headline(const Json& runs) {
  const auto baseline = first_total(runs[0]["summary"]);
  const Json* best = nullptr;
  double most_averted = -INFINITY;
  for (std::size_t k = 1; k < runs.size(); ++k) {

    if (runs[k]["summary"].at("t") != runs[0]["summary"].at("t"))
      return "These runs end at different times, so their totals cannot be compared.";
    const auto total = first_total(runs[k]["summary"]);
    if (baseline && total && total->first == baseline->first &&
        baseline->second - total->second > most_averted)
      std::tie(best, most_averted) = std::pair(&runs[k], baseline->second - total->second);
  }
  if (best == nullptr || !baseline)
    return fmt::format(
        "{} scenarios, against “{}”. With output.cumulative they would show the cases averted.", runs.size(),
        text(runs[0], "name"));
  if (most_averted <= 0)
    return fmt::format("No scenario has fewer {} than “{}”, which has {}.", baseline->first,
                       text(runs[0], "name"), figure(baseline->second));
  return fmt::format("“{}” averts {}: {} of the {} {} in “{}”, or {}%.", text(*best, "name"),
                     runs.size() > 2 ? "the most" : "some", figure(most_averted), figure(baseline->second),
                     baseline->first, text(runs[0], "name"),
                     figure(100 * most_averted / baseline->second, 2));
}

} // namespace

std::string headline(const Json& report) {
  const std::string kind = text(report, "kind");
  return kind == "run"           ? run_headline(report)
         : kind == "sweep"       ? sweep_headline(report)
         : kind == "analysis"    ? analysis_headline(report["analysis"], units_of(report))
         : kind == "fit"         ? fit_headline(report["fit"])
         : kind == "control"     ? control_headline(report["control"])
         : kind == "wave"        ? wave_headline(report["wave"], units_of(report))
         : kind == "bifurcation" ? bifurcation_headline(report["bifurcation"])
                                 : comparison_headline(report["runs"]);
}

} // namespace epifront::report
