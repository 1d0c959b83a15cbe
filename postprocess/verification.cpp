#include "postprocess/verification.hpp"

#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr double large_move = 0.02;

std::string move_text(const Verification::Move& move) {
  if (move.share == 0) return "nothing moves";
  return fmt::format("{} moves by {}% of its peak, at t = {:.6g}", move.species,
                     number_text(100 * move.share, 2), move.t);
}

std::string cells_text(const std::vector<int>& cells) {
  std::vector<std::string> counts;
  counts.reserve(cells.size());
  for (const int count : cells)
    counts.push_back(std::to_string(count));
  return joined(counts, " x ") + " cells";
}

std::string extrapolated_text(const Verification::Front& front, const Units& units) {
  std::string speed = fmt::format("extrapolated, {} {}",
                                  with_uncertainty(front.speed, front.uncertainty, "+-"), units.speed());
  if (const double gap = relative_gap(front.speed, front.wave_speed); std::isfinite(gap))
    return fmt::format("{}; {:+.2g}% from the travelling wave's", speed, 100 * gap);
  if (std::isnan(front.v_min) || !front.is_pulled) return speed;
  return fmt::format("{}; {:+.2g}% from v_min", speed,
                     100 * (front.speed - front.v_min) / std::abs(front.v_min));
}

} // namespace

std::vector<std::string> Verification::warnings() const {
  std::vector<std::string> lines;
  if (in_time.share > large_move)
    lines.push_back(fmt::format("warning: with shorter steps, {}; lower solver.{}", move_text(in_time),
                                std::isnan(dt) ? "rtol" : "dt"));
  if (in_space.share > large_move)
    lines.push_back(fmt::format("warning: on {}, {}; use smaller cells if its value in each place matters",
                                cells_text(cells), move_text(in_space)));
  if (!note.empty()) lines.push_back("warning: " + note);
  return lines;
}

Verification::Front extrapolate(const FrontTrio& runs) {
  Verification::Front front{.direction = runs.base.direction,
                            .v_min = runs.base.v_min,
                            .note = "",
                            .wave_speed = runs.base.wave_speed,
                            .is_pulled = runs.base.kind == FrontResult::pulled};
  for (const FrontResult* run : {&runs.base, &runs.tighter, &runs.remeshed}) {
    if (run->status == FrontResult::ok) continue;
    front.note = (run == &runs.base ? "" : "in a repeated run: ") + run->status;
    return front;
  }
  // Where outputs or events set most steps, they hardly shorten, and their ratio would magnify noise.
  constexpr double least_gain = 2;
  const double time_gain = std::max(std::pow(runs.step_ratio, 3), least_gain);
  const double time_correction = (runs.tighter.speed - runs.base.speed) / (time_gain - 1);
  const double mesh_correction =
      (runs.remeshed.speed - runs.tighter.speed) / (runs.cell_ratio * runs.cell_ratio - 1);
  front.speed = runs.remeshed.speed + mesh_correction + time_correction;
  // Two runs cannot show that the order is the assumed one, so each correction counts in full, as it stands
  // for the finer run. No extrapolation removes the fit's own error, which comes from the run's finite
  // length.
  const double finer_correction = mesh_correction * std::min(1.0, runs.cell_ratio * runs.cell_ratio);
  front.uncertainty = std::max(runs.tighter.fit_uncertainty, runs.remeshed.fit_uncertainty) +
                      std::abs(finer_correction) + std::abs(time_correction);
  return front;
}

std::string verification_text(const Verification& verification, const Units& units) {
  TextRows rows;
  if (!std::isnan(verification.in_time.share))
    rows.push_back({std::isnan(verification.dt) ? fmt::format("With rtol {:.3g}", verification.rtol)
                                                : fmt::format("With steps of {:.6g}", verification.dt),
                    move_text(verification.in_time)});
  if (!std::isnan(verification.in_space.share))
    rows.push_back({"On " + cells_text(verification.cells), move_text(verification.in_space)});
  for (const Verification::Front& front : verification.fronts)
    if (!std::isnan(front.speed))
      rows.push_back({"Front along " + front.direction.name(), extrapolated_text(front, units)});
  return rows.empty() ? "" : "\nVerification\n" + in_columns(rows);
}

} // namespace epifront
