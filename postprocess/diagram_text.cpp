#include "postprocess/findings_output.hpp"
#include "postprocess/table.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

const char* side_text(ParameterSide side) {
  return side == ParameterSide::unknown ? "on one side of it"
         : side == ParameterSide::above ? "above it"
                                        : "below it";
}

std::string cycles_text(const HopfCycles& cycles) {
  if (cycles.criticality == HopfCycles::Criticality::degenerate)
    return fmt::format("degenerate: {}, so the side of any cycles is not known",
                       cycles.lyapunov == 0 ? "the first Lyapunov coefficient is 0"
                                            : "it has no single Lyapunov coefficient");
  if (cycles.criticality == HopfCycles::Criticality::subcritical)
    return fmt::format("subcritical (l1 = {}): unstable cycles lie {}", number_text(cycles.lyapunov),
                       side_text(cycles.side));
  return fmt::format("supercritical (l1 = {}): {}cycles lie {}{}", number_text(cycles.lyapunov),
                     cycles.are_stable ? "stable " : "", side_text(cycles.side),
                     cycles.are_stable ? "" : ", but something else grows on them");
}

std::string meeting_text(const Model& model, const Diagram::Row& row) {
  std::vector<std::string> names;
  names.reserve(row.details.invaders.size());
  for (const std::size_t s : row.details.invaders)
    names.push_back(model.species[s].name);
  switch (row.details.meeting) {
  case PointDetails::Meeting::invasion:
    return fmt::format("{} can invade branch {} {}", joined(names), row.branch,
                       side_text(row.details.invaded));
  case PointDetails::Meeting::transcritical:
    return fmt::format("transcritical: another branch crosses branch {}", row.branch);
  case PointDetails::Meeting::pitchfork:
    return fmt::format("pitchfork: two equilibria split off on branch {}", row.branch);
  default:
    return fmt::format("an eigenvalue passes 0 on branch {}, but no other branch was found", row.branch);
  }
}

} // namespace

std::string diagram_text(const Model& model, const Diagram& diagram) {
  const std::string& name = model.parameters[diagram.parameter].name;
  TextRows rows;
  for (const Threshold& threshold : diagram.thresholds) {
    const std::string side = !(std::abs(threshold.b) > 0)
                                 ? ""
                                 : fmt::format("; R0 < 1 {} it", threshold.b > 0 ? "below" : "above");
    const std::string kind = threshold.direction == Threshold::unclassified
                                 ? "a small infection changes between fading and growing"
                                 : fmt::format("{} (a = {}, b = {})", threshold.direction,
                                               number_text(threshold.a), number_text(threshold.b));
    rows.push_back({"R0 = 1", fmt::format("{} = {:.8g}", name, threshold.value), kind + side});
  }
  for (const Diagram::Row& row : diagram.rows) {
    const std::string place = fmt::format("{} = {:.8g}", name, row.value);
    const std::string r0 = std::isnan(row.r0) ? "" : ", where R0 = " + number_text(row.r0);
    if (row.kind == BranchPoint::Kind::fold)
      rows.push_back({"fold", place,
                      fmt::format("two equilibria meet{} on branch {}{}",
                                  row.details.is_kink ? " at a kink" : "", row.branch, r0)});
    if (row.kind == BranchPoint::Kind::branch)
      rows.push_back({"branch point", place, meeting_text(model, row) + r0});
    if (row.kind == BranchPoint::Kind::hopf) {
      rows.push_back({"Hopf", place,
                      fmt::format("an oscillation with a period of {} starts on branch {}{}",
                                  number_text(2 * std::numbers::pi / row.frequency), row.branch, r0)});
      rows.push_back({"", "", cycles_text(row.details.cycles)});
    }
  }
  if (rows.empty())
    rows.push_back({"No threshold, fold, Hopf point or branch point was found in this range."});
  for (const std::string& note : diagram.notes)
    rows.push_back({"Note: " + note + "."});
  return fmt::format("{}, for {} from {} to {}\n{}", model.name, name, diagram.low, diagram.high,
                     in_columns(rows));
}

std::string diagram_csv(const Model& model, const Diagram& diagram) {
  std::vector<std::string> columns = model.species_names();
  columns.insert(columns.begin(), model.parameters[diagram.parameter].name);
  for (const char* own : {"R0", "stable", "branch", "kind", "point"})
    columns.push_back(unused_name(own, columns));
  std::string text = csv_fields(columns) + "\n";
  constexpr std::array points{"", "fold", "hopf", "threshold", "branch"};
  for (const Diagram::Row& row : diagram.rows) {
    std::vector<double> numbers{row.value};
    numbers.insert(numbers.end(), row.state.begin(), row.state.end());
    numbers.push_back(row.r0);
    text += fmt::format("{},{:d},{},{},{}\n", csv_fields(numbers), row.is_stable, row.branch,
                        row.is_disease_free        ? "disease-free"
                        : model.infected().empty() ? "equilibrium"
                                                   : "endemic",
                        points[static_cast<std::size_t>(row.kind)]);
  }
  return text;
}

} // namespace epifront
