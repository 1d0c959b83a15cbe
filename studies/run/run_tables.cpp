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
  if (!problem.output.probes.empty()) {
    TableHeading& probes = tables.emplace_back(TableHeading{"probes", {}});
    for (const Probe& probe : problem.output.probes)
      for (const std::string& field : fields)
        probes.columns.push_back(probe.name + "." + field);
  }
  for (TableHeading& table : tables)
    table.columns.insert(table.columns.begin(), "t");
  return tables;
}

std::vector<std::vector<double>> table_rows(const CaseRun& run, const Frame& frame) {
  std::vector<std::vector<double>> rows{means(run.domain(), frame.fields)};
  if (run.problem().front) rows.push_back(run.front_positions());
  if (!run.problem().output.probes.empty()) rows.push_back(run.probe(frame));
  return rows;
}

} // namespace epifront
