#include "studies/sweep/sweep_results.hpp"

#include "analysis/sampling.hpp"
#include "postprocess/table.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {

Json SweepRows::table() const {
  const std::vector<std::string> names = sweep_columns(plan.names, results);
  std::vector<Json> columns(names.size(), Json::array());
  for (std::size_t point = 0; point < rows.size(); ++point) {
    auto column = columns.begin();
    for (const std::vector<double>& numbers : {plan.values(point), rows[point].numbers})
      for (const double number : numbers)
        (column++)->push_back(std::isfinite(number) ? Json(number) : Json());
    (column++)->push_back(rows[point].failed ? "failed" : "ok");
    column->push_back(rows[point].note);
  }
  Json json;
  for (std::size_t c = 0; c < names.size(); ++c)
    json[names[c]] = std::move(columns[c]);
  return json;
}

std::string SweepRows::overview() const {
  constexpr std::size_t most_shown = 30;
  if (rows.size() > most_shown) return "";
  TextRows table{plan.names};
  table.resize(1 + rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k)
    for (const double value : plan.values(k))
      table[1 + k].push_back(number_text(value));
  for (std::size_t c = 0; c < results.size(); ++c) {
    if (c > 1 && results[c] != "speed") continue;
    table[0].push_back(results[c]);
    for (std::size_t k = 0; k < rows.size(); ++k)
      table[1 + k].push_back(rows[k].failed ? "failed" : number_text(rows[k].numbers[c]));
  }
  return in_columns(table);
}

SweepCorrelations::SweepCorrelations(const SweepRows& sweep)
    : sweep_(sweep), values_(sweep.plan.names.size(), sweep.results.size()) {
  for (std::size_t c = 0; c < sweep.results.size(); ++c) {
    Vector output(sweep.rows.size());
    for (std::size_t k = 0; k < sweep.rows.size(); ++k)
      output[k] = sweep.rows[k].numbers[c];
    values_.col(c) = partial_rank_correlations(sweep.plan.points, output);
  }
}

Json SweepCorrelations::json() const {
  Json json;
  for (std::size_t c = 0; c < sweep_.results.size(); ++c)
    for (std::size_t p = 0; p < sweep_.plan.names.size(); ++p)
      json[sweep_.results[c]][sweep_.plan.names[p]] =
          std::isnan(values_(p, c)) ? Json() : Json(values_(p, c));
  return json;
}

std::string SweepCorrelations::csv() const {
  std::string text = "parameter," + csv_fields(sweep_.results) + "\n";
  for (std::size_t p = 0; p < sweep_.plan.names.size(); ++p)
    text += fmt::format("{},{}\n", csv_fields({sweep_.plan.names[p]}),
                        csv_fields(std::vector(values_.row(p).begin(), values_.row(p).end())));
  return text;
}

std::string SweepCorrelations::text() const {
  constexpr int digits = 3;
  TextRows table{{"", sweep_.results[0], sweep_.results[1]}};
  for (std::size_t p = 0; p < sweep_.plan.names.size(); ++p)
    table.push_back(
        {sweep_.plan.names[p], number_text(values_(p, 0), digits), number_text(values_(p, 1), digits)});
  return "Partial rank correlations\n" + in_columns(table);
}

} // namespace epifront
