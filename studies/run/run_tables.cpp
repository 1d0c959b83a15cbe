#include "studies/run/run_tables.hpp"

#include "models/direction.hpp"

namespace epifront {

std::vector<TableHeading> table_headings(const Case& problem) {
  const std::vector<std::string> fields = problem.field_names();
  std::vector<TableHeading> tables{{"series", fields}};
  if (problem.front) {
    TableHeading& front = tables.emplace_back(TableHeading{"front", {}});
    for (int d = 0; d < 2 * problem.grid.dimension; ++d)
      front.columns.push_back(directions[d].name());
  }
  const auto add_table_of = [&](const char* name, const auto& places) {
    if (places.empty()) return;
    TableHeading& table = tables.emplace_back(TableHeading{name, {}});
    for (const auto& place : places)
      for (const std::string& field : fields)
        table.columns.push_back(place.name + "." + field);
  };
  add_table_of("probes", problem.output.probes);
  add_table_of("regions", problem.output.regions);
  for (TableHeading& table : tables)
    table.columns.insert(table.columns.begin(), "t");
  return tables;
}

std::vector<std::vector<double>> table_rows(CaseRun& run, const Frame& frame) {
  std::vector<std::vector<double>> rows{means(run.domain(), frame.fields)};
  if (run.problem().front) rows.push_back(run.front_positions());
  if (!run.problem().output.probes.empty()) rows.push_back(run.probe(frame));
  if (!run.problem().output.regions.empty()) rows.push_back(run.region_totals(frame));
  return rows;
}

} // namespace epifront
