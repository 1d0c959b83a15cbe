#include "postprocess/fit_findings.hpp"

#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::size_t fitted_count(const FitFindings& findings) {
  return findings.estimates.size() +
         std::ranges::count_if(findings.observations, &FitFindings::Observed::is_sigma_estimated);
}

double aic(const FitFindings& findings) {
  return 2 * static_cast<double>(fitted_count(findings)) - 2 * findings.log_likelihood;
}

double sum_of_squares(const FitFindings& findings) {
  double sum = 0;
  for (const FitFindings::Observed& each : findings.observations)
    sum += each.sum_of_squares;
  return sum;
}

Json estimate_json(const FitFindings::Estimate& estimate) {
  return {{"value", estimate.value},
          {"interval", estimate.interval ? Json(*estimate.interval) : Json()},
          {"identified", estimate.is_identified},
          {"note", estimate.note.empty() ? Json() : Json(estimate.note)}};
}

Json marginals_json(const std::vector<FitFindings::Marginal>& marginals) {
  Json json = Json::object();
  for (const FitFindings::Marginal& each : marginals)
    json[each.name] = {{"mean", each.mean},         {"sd", each.deviation}, {"median", each.median},
                       {"interval", each.interval}, {"r_hat", each.r_hat},  {"ess", each.effective_size}};
  return json;
}

/// With enough digits to tell the ends apart.
std::string interval_text(std::array<double, 2> ends) {
  constexpr double usual_digits = 4;
  constexpr double most_digits = 10;
  const double needed = 2 + std::log10(std::abs(ends[1]) / (ends[1] - ends[0]));
  const int digits =
      static_cast<int>(std::isfinite(needed) ? std::clamp(needed, usual_digits, most_digits) : usual_digits);
  const auto end = [&](double value) { return std::isfinite(value) ? number_text(value, digits) : "?"; };
  return end(ends[0]) + " to " + end(ends[1]);
}

std::vector<std::string> estimate_row(const FitFindings::Estimate& estimate, const std::string& unit = "") {
  const bool is_whole_range = estimate.interval == estimate.range;
  return {estimate.name + unit, number_text(estimate.value),
          !estimate.interval ? "none"
          : is_whole_range   ? "any in its range"
                             : interval_text(*estimate.interval),
          estimate.note};
}

std::string observations_text(const FitFindings& findings) {
  TextRows rows;
  for (const FitFindings::Observed& each : findings.observations) {
    std::vector<std::string> words{fmt::format("{} {}", each.rows,
                                               each.kind == "interval"  ? "totals"
                                               : each.kind == "instant" ? "values"
                                                                        : "places")};
    if (!each.periods.empty()) words[0] += fmt::format(" of periods {} at their times", each.periods);
    if (!each.place.empty()) words.push_back(each.place);
    if (each.missing > 0) words.push_back(fmt::format("{} missing", each.missing));
    if (each.outside > 0) words.push_back(fmt::format("{} outside the run", each.outside));
    rows.push_back(
        {each.name,
         fmt::format("{}; {} errors{}", joined(words), each.errors,
                     std::isnan(each.sigma) ? "" : " with sigma = " + number_text(each.sigma, 4))});
  }
  return in_columns(rows);
}

std::string posterior_text(const FitFindings::Posterior& posterior) {
  TextRows rows{{"", "median", "95% credible", "R-hat", "effective draws"}};
  for (const auto* group : {&posterior.marginals, &posterior.consequences})
    for (const FitFindings::Marginal& each : *group)
      rows.push_back({each.name, number_text(each.median, 4), interval_text(each.interval),
                      number_text(each.r_hat, 4), number_text(std::round(each.effective_size))});
  return fmt::format("\nPosterior, from {} draws in {} chains, with flat priors\n{}", posterior.draws,
                     posterior.chains, in_columns(rows));
}

} // namespace

bool FitFindings::Posterior::has_converged() const {
  constexpr double highest_r_hat = 1.05;
  constexpr double fewest_effective = 100;
  return std::ranges::all_of(marginals, [](const Marginal& each) {
    return each.r_hat < highest_r_hat && each.effective_size >= fewest_effective;
  });
}

Json fit_json(const FitFindings& findings) {
  Json json{{"format", 1},
            {"name", findings.name},
            {"model", findings.model},
            {"estimates", Json::object()},
            {"sum_of_squares", sum_of_squares(findings)},
            {"log_likelihood", findings.log_likelihood},
            {"aic", aic(findings)},
            {"R0", estimate_json(findings.consequences[0])},
            {"v_min", estimate_json(findings.consequences[1])},
            {"threshold", findings.threshold},
            {"correlations", Json::array()},
            {"observations", Json::array()}};
  for (const FitFindings::Estimate& estimate : findings.estimates) {
    Json& entry = json["estimates"][estimate.name] = estimate_json(estimate);
    entry["range"] = estimate.range;
    entry["profile"] = estimate.profile;
  }
  for (const auto row : findings.correlations.rowwise())
    json["correlations"].push_back(std::vector(row.begin(), row.end()));
  for (const FitFindings::Observed& each : findings.observations)
    json["observations"].push_back({{"name", each.name},
                                    {"kind", each.kind},
                                    {"errors", each.errors},
                                    {"sigma", each.sigma},
                                    {"rows", each.rows},
                                    {"missing", each.missing},
                                    {"outside", each.outside},
                                    {"sum_of_squares", each.sum_of_squares}});
  json["search"] = {{"seed", findings.seed},
                    {"starts", findings.starts},
                    {"gradients", findings.has_exact_slopes ? "sensitivities" : "differences"},
                    {"seconds", findings.search_seconds}};
  if (const auto& posterior = findings.posterior)
    json["posterior"] = {{"draws", posterior->draws},
                         {"chains", posterior->chains},
                         {"acceptance", posterior->acceptance},
                         {"converged", posterior->has_converged()},
                         {"parameters", marginals_json(posterior->marginals)},
                         {"derived", marginals_json(posterior->consequences)}};
  json["warnings"] = findings.warnings;
  return Json::parse(to_text(json)); // So that NaN is null, as in the file.
}

std::string fit_text(const FitFindings& findings) {
  constexpr double same_likelihood = 0.1;
  TextRows rows{{"", "estimate", "95% interval"}};
  for (const FitFindings::Estimate& estimate : findings.estimates)
    rows.push_back(estimate_row(estimate));
  for (const FitFindings::Estimate& each : findings.consequences)
    if (!std::isnan(each.value))
      rows.push_back(estimate_row(each, each.name == "v_min" ? " (" + findings.units.speed() + ")" : ""));
  if (const FitFindings::Estimate& r0 = findings.consequences[0]; findings.expects_r0 && std::isnan(r0.value))
    rows.push_back({"No R0: " + r0.note});
  const auto agreeing = std::ranges::count_if(
      findings.starts, [&](double reached) { return reached > findings.log_likelihood - same_likelihood; });
  const auto failed =
      std::ranges::count_if(findings.starts, [](double reached) { return std::isinf(reached); });
  const std::string search =
      findings.starts.size() == 1
          ? "One start was tried; --starts looks for other optima"
          : fmt::format("{} of {} starts reached it{}", agreeing, findings.starts.size(),
                        failed > 0 ? fmt::format(", and {} could not be run", failed) : "");
  return fmt::format("{}: fitted to\n{}\n{}\nLog-likelihood {}, AIC {}, sum of squares {}. {}\n{}",
                     findings.name, observations_text(findings), in_columns(rows),
                     number_text(findings.log_likelihood, 8), number_text(aic(findings), 8),
                     number_text(sum_of_squares(findings), 8), search,
                     findings.posterior ? posterior_text(*findings.posterior) : "");
}

std::string fit_headline(const Json& fit) {
  constexpr std::size_t most_named = 4;
  const auto words = [](const std::string& name, const Json& estimate) {
    if (estimate.at("identified") != true) return name + " is not identified";
    return fmt::format("{} is {} ({})", name, number_text(estimate.at("value"), 4),
                       interval_text(estimate.at("interval")));
  };
  std::vector<std::string> parts;
  for (const auto& [name, estimate] : fit.at("estimates").items())
    if (parts.size() < most_named) parts.push_back(words(name, estimate));
  if (fit.at("R0").at("value").is_number()) parts.push_back(words("R0", fit["R0"]));
  return "With 95% intervals: " + joined(parts, "; ") + ".";
}

} // namespace epifront
