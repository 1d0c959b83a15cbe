#include "analysis/bifurcation.hpp"

#include "analysis/meetings.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

class Builder {
public:
  Builder(Study& study, const std::vector<Expr>& start, Diagram& diagram)
      : study_(study), diagram_(diagram), range_(study, diagram.parameter, diagram.low, diagram.high),
        healthy_(study, start, range_) {}

  void add_disease_free() {
    constexpr int plotted_samples = 50;
    study_.dynamics().require_infected();
    const std::vector<double> values = range_.samples(plotted_samples);
    std::map<double, BranchPoint> points;
    for (const double value : values)
      points[value].value = value;
    for (const Threshold& threshold : find_thresholds(study_, range_, healthy_))
      points[threshold.value] = add_threshold(threshold);
    for (const BranchPoint& point : healthy_.special_points(values))
      points[point.value] = point;
    bool has_gap = false;
    std::vector<double> cycling;
    for (const auto& [value, point] : points) {
      try {
        add_disease_free_row(point);
        if (point.kind == BranchPoint::Kind::regular && healthy_.at(value).is_cycling)
          cycling.push_back(value);
      } catch (const NoAnswer& cause) {
        if (!std::exchange(has_gap, true))
          diagram_.notes.push_back(
              fmt::format("the disease-free branch has a gap, first at {:.6g}: {}", value, cause.what()));
      }
    }
    if (!cycling.empty())
      diagram_.notes.push_back(fmt::format("without infection the species do not settle at the disease-free "
                                           "state, as at {:.3g}; no R0 is given "
                                           "where that is so, since an infection meets their cycles instead",
                                           cycling[cycling.size() / 2]));
  }

  /// Every equilibrium at some values along the range starts a branch, unless one already passes through it.
  /// That also finds branches which touch neither the disease-free one nor the ends.
  void add_branches() {
    constexpr double ordinary_share = 0.618; // Of the range: a place that is unlikely to be special.
    constexpr int seed_samples = 7;
    constexpr int samples_put_last = 5; // The ends are often special values.
    constexpr int starts_at_each_value = 150;
    range_.set(std::lerp(diagram_.low, diagram_.high, ordinary_share));
    const EquilibriumSearch search(study_);
    if (!search.omission().empty()) diagram_.notes.push_back(search.omission());
    std::vector<double> values = range_.samples(seed_samples);
    std::rotate(values.begin(), values.begin() + samples_put_last, values.end());
    for (const Threshold& threshold : diagram_.thresholds)
      for (const double offset : {-beside, beside})
        values.push_back(moved(threshold.value, offset));
    for (const double value : values)
      start_branches(value, [&] { return search.find(starts_at_each_value); });
    switch_branches(search);
    merge_branch_points(study_.model(), range_, diagram_.rows);
  }

private:
  /// How far from a special point the branches that leave it are sought, in the range's coordinate.
  static constexpr double beside = 0.01;

  [[nodiscard]] double moved(double value, double offset) const {
    return std::clamp(range_.value(range_.coordinate(value) + offset), diagram_.low, diagram_.high);
  }

  /// Leaves the parameter at this value.
  double r0_at(double value) {
    return or_nan([&] {
      const HealthyBranch::Point point = healthy_.at(value);
      return point.is_cycling ? NAN : study_.next_generation(point.state).r0;
    });
  }

  /// Where the healthy species cycle, an endemic branch still starts, but it is no threshold for an outbreak.
  BranchPoint add_threshold(const Threshold& threshold) {
    BranchPoint point{.value = threshold.value, .equilibrium = {}, .kind = BranchPoint::Kind::threshold};
    if (!healthy_.at(threshold.value).is_cycling) {
      diagram_.thresholds.push_back(threshold);
      return point;
    }
    point.kind = BranchPoint::Kind::branch;
    point.details = {.meeting = PointDetails::Meeting::invasion, .invaders = study_.dynamics().infected()};
    if (std::abs(threshold.b) > 0)
      point.details.invaded = threshold.b > 0 ? ParameterSide::above : ParameterSide::below;
    return point;
  }

  void add_disease_free_row(const BranchPoint& point) {
    const bool is_located = point.equilibrium.state.size() > 0;
    range_.set(point.value);
    const Vector state = is_located ? point.equilibrium.state : healthy_.at(point.value).state;
    const double r0 =
        is_located ? or_nan([&] { return study_.next_generation(state).r0; }) : r0_at(point.value);
    diagram_.rows.push_back({.value = point.value,
                             .r0 = r0,
                             .state = Subsystem::whole(study_.dynamics(), state).without_counters(state),
                             .is_stable = study_.stability(state) != Stability::unstable,
                             .branch = 0,
                             .is_disease_free = true,
                             .kind = point.kind,
                             .frequency = point.frequency,
                             .details = point.details});
  }

  void start_branches(double value, const std::function<std::vector<Equilibrium>()>& find) {
    range_.set(value);
    const Answer<std::vector<Equilibrium>> seeds(find);
    for (const Equilibrium& seed : seeds ? *seeds : std::vector<Equilibrium>()) {
      const auto has_seed = [&](const Branch& branch) { return passes_through(branch, range_, seed, value); };
      if (seed.is_other_community || !seed.is_isolated || std::ranges::any_of(branches_, has_seed)) continue;
      if (Branch branch = trace_branch(range_, seed, value); branch.points.size() > 1) {
        add_rows(branch, branches_.size() + 1);
        branches_.push_back(std::move(branch));
      }
    }
  }

  /// Searches around each branch point for the other branch, which may be too short to meet any sample.
  void switch_branches(const EquilibriumSearch& search) {
    constexpr int starts = 60;
    constexpr double close_beside = 1e-4;
    constexpr int most_points = 40;
    int searched = 0;
    for (std::size_t k = 0; k < diagram_.rows.size() && searched < most_points; ++k) {
      if (diagram_.rows[k].kind != BranchPoint::Kind::branch) continue;
      ++searched;
      const double value = diagram_.rows[k].value;
      const Vector landmark = diagram_.rows[k].state.array().isNaN().select(0, diagram_.rows[k].state);
      for (const double offset : {-beside, beside, -close_beside, close_beside})
        start_branches(moved(value, offset), [&] { return search.find(starts, {landmark}); });
    }
  }

  void add_rows(const Branch& branch, std::size_t number) {
    const bool has_r0 =
        std::ranges::any_of(diagram_.rows, [](const Diagram::Row& row) { return !std::isnan(row.r0); });
    for (const BranchPoint& point : branch.points)
      diagram_.rows.push_back({.value = point.value,
                               .r0 = has_r0 ? r0_at(point.value) : NAN,
                               .state = point.equilibrium.state,
                               .is_stable = point.equilibrium.stability != Stability::unstable,
                               .branch = number,
                               .is_disease_free = false,
                               .kind = point.kind,
                               .frequency = point.frequency,
                               .details = point.details});
    for (const double value : branch.stability_jumps)
      diagram_.notes.push_back(fmt::format(
          "branch {} changes its stability abruptly at {:.6g}, as a kink in the equations makes it", number,
          value));
    if (!branch.is_complete)
      diagram_.notes.push_back(
          fmt::format("branch {}, with its ends at {:.6g} and {:.6g}, could not be followed further; the "
                      "equations may have a jump or a pole there",
                      number, branch.points.front().value, branch.points.back().value));
  }

  Study& study_;
  Diagram& diagram_;
  ParameterRange range_;
  HealthyBranch healthy_;
  std::vector<Branch> branches_;
};

} // namespace

Diagram bifurcation_diagram(const Model& model, const std::vector<Expr>& start, std::size_t parameter,
                            double low, double high) {
  Study study(model, start);
  Diagram diagram{parameter, low, high, {}, {}, {}};
  Builder builder(study, start, diagram);
  try {
    builder.add_disease_free();
  } catch (const NoAnswer& cause) {
    diagram.notes.push_back(std::string("no thresholds: ") + cause.what());
  }
  try {
    builder.add_branches();
  } catch (const NoAnswer& cause) {
    diagram.notes.push_back(std::string("no branches: ") + cause.what());
  }
  return diagram;
}

} // namespace epifront
