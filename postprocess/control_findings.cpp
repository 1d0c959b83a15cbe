#include "postprocess/control_findings.hpp"

#include "postprocess/table.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

const std::vector<std::pair<const char*, double Strategy::*>> strategy_numbers{
    {"objective", &Strategy::objective},   {"burden", &Strategy::burden},
    {"averted", &Strategy::averted},       {"cost", &Strategy::cost},
    {"spent", &Strategy::spent},           {"acer", &Strategy::average_ratio},
    {"icer", &Strategy::incremental_ratio}};

std::string name_of(const Strategy& strategy) {
  return strategy.controls.empty() ? "none" : joined(strategy.controls, "+");
}

const char* dominance_of(const Strategy& strategy) {
  constexpr std::array words{"no", "yes", "extended"};
  return std::isnan(strategy.objective) ? "infeasible" : words[static_cast<int>(strategy.dominance)];
}

std::string strategies_text(const std::vector<Strategy>& strategies) {
  if (strategies.empty()) return "";
  TextRows rows{{"strategy", "objective", "averted", "cost", "ACER", "ICER", "dominated"}};
  for (const Strategy& each : strategies)
    rows.push_back({name_of(each), number_text(each.objective), number_text(each.averted),
                    number_text(each.cost), number_text(each.average_ratio, 4),
                    number_text(each.incremental_ratio, 4), dominance_of(each)});
  return "\n" + in_columns(rows);
}

std::string budget_text(const ControlFindings::Spending& budget) {
  return fmt::format(
      "It spends {} of the budget of {}{}\n", number_text(budget.spent), number_text(budget.at_most),
      budget.price > 0 ? ". One more unit would take " + number_text(budget.price, 3) + " off the objective"
                       : "");
}

} // namespace

Json control_json(const ControlFindings& findings) {
  Json json{{"format", 1},
            {"name", findings.name},
            {"model", findings.model},
            {"objective", findings.objective},
            {"objective_without", findings.objective_without},
            {"burden", findings.burden},
            {"burden_without", findings.burden_without},
            {"budget", nullptr},
            {"controls", Json::object()},
            {"optimum", "local"},
            {"converged", findings.has_converged},
            {"stationarity", findings.stationarity},
            {"gradient_error", findings.gradient_error},
            {"time_error", findings.time_error},
            {"knot_gain", findings.knot_gain},
            {"knots", findings.knots},
            {"cells_a_patch", findings.cells_a_patch},
            {"search",
             {{"gradients", findings.gradients},
              {"seconds", findings.seconds},
              {"seconds_a_gradient", findings.seconds_a_gradient},
              {"seconds_a_run", findings.seconds_a_run}}}};
  if (const auto& budget = findings.budget)
    json["budget"] = {{"at_most", budget->at_most}, {"spent", budget->spent}, {"price", budget->price}};
  for (const ControlFindings::Chosen& each : findings.controls)
    json["controls"][each.name] = {{"varies", each.varies},
                                   {"range", each.range},
                                   {"mean", each.mean},
                                   {"lowest", each.lowest},
                                   {"highest", each.highest}};
  for (const Strategy& each : findings.strategies) {
    Json& row = json["strategies"].emplace_back(Json{{"strategy", name_of(each)}});
    for (const auto& [key, member] : strategy_numbers)
      row[key] = each.*member;
    row["dominated"] = dominance_of(each);
  }
  json["warnings"] = findings.warnings;
  return Json::parse(to_text(json)); // So that NaN is null, as in the file.
}

std::string strategies_csv(const std::vector<Strategy>& strategies) {
  std::string text = "strategy,";
  for (const auto& column : strategy_numbers)
    text += fmt::format("{},", column.first);
  text += "dominated\n";
  for (const Strategy& each : strategies) {
    std::vector<double> numbers(strategy_numbers.size());
    std::ranges::transform(strategy_numbers, numbers.begin(),
                           [&](const auto& column) { return each.*column.second; });
    text += fmt::format("{},{},{}\n", csv_fields(std::vector{name_of(each)}), csv_fields(numbers),
                        dominance_of(each));
  }
  return text;
}

std::string control_text(const ControlFindings& findings) {
  TextRows rows{{"control", "varies with", "mean", "lowest", "highest"}};
  for (const ControlFindings::Chosen& each : findings.controls)
    rows.push_back({each.name, each.varies == "never" ? "nothing" : each.varies, number_text(each.mean, 4),
                    number_text(each.lowest, 4), number_text(each.highest, 4)});
  const std::string verdict =
      fmt::format("{} Moving the controls by 1% could gain at most {} of the objective, to first order\n",
                  findings.has_converged ? "This is a local optimum; another start may find a better one."
                                         : "This is the best plan found, and may not be a local optimum.",
                  number_text(findings.stationarity, 2));
  return fmt::format("{}: the objective is {}, against {} without control\n\n{}\n{}{}{}", findings.name,
                     number_text(findings.objective, 7), number_text(findings.objective_without, 7),
                     in_columns(rows), findings.budget ? budget_text(*findings.budget) : "", verdict,
                     strategies_text(findings.strategies));
}

std::string control_headline(const Json& control) {
  const Json& without = control.at("objective_without");
  return fmt::format(
      "The best controls found give an objective of {}{}. {}", number_text(control.at("objective"), 5),
      without.is_number() ? ", against " + number_text(without, 5) + " without them" : "",
      control.at("converged") == true ? "This is a local optimum." : "The search did not converge.");
}

} // namespace epifront
