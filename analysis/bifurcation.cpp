#include "analysis/bifurcation.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

class Builder {
public:
  Builder(Study& study, Diagram& diagram)
      : study_(study), diagram_(diagram), range_(study, diagram.parameter, diagram.low, diagram.high) {}

  void add_disease_free() {
    constexpr int plotted_samples = 50;
    study_.dynamics().require_infected();
    diagram_.thresholds = find_thresholds(study_, range_);
    std::map<double, BranchPoint::Kind> values;
    for (const double value : range_.samples(plotted_samples))
      values[value] = BranchPoint::Kind::regular;
    for (const Threshold& threshold : diagram_.thresholds)
      values[threshold.value] = BranchPoint::Kind::threshold;
    bool has_gap = false;
    for (const auto& [value, kind] : values) {
      range_.set(value);
      try {
        const Vector state = study_.disease_free();
        const Subsystem whole = Subsystem::whole(study_.dynamics(), state);
        diagram_.rows.push_back({.value = value,
                                 .r0 = r0(),
                                 .state = whole.without_counters(state),
                                 .is_stable = study_.stability(state) != Stability::unstable,
                                 .branch = 0,
                                 .is_disease_free = true,
                                 .kind = kind});
      } catch (const NoAnswer& cause) {
        if (!std::exchange(has_gap, true))
          diagram_.notes.push_back(
              fmt::format("the disease-free branch has a gap, first at {:.6g}: {}", value, cause.what()));
      }
    }
  }

  /// Every equilibrium at some values along the range starts a branch, unless one already passes through it.
  /// That also finds branches which touch neither the disease-free one nor the ends.
  void add_branches() {
    constexpr double ordinary_share = 0.618; // Of the range: a place that is unlikely to be special.
    constexpr int seed_samples = 7;
    constexpr int samples_put_last = 5;         // The ends are often special values.
    constexpr double beside_a_threshold = 0.01; // In the range's coordinate.
    constexpr int starts_at_each_value = 150;
    range_.set(std::lerp(diagram_.low, diagram_.high, ordinary_share));
    const EquilibriumSearch search(study_);
    std::vector<double> values = range_.samples(seed_samples);
    std::rotate(values.begin(), values.begin() + samples_put_last, values.end());
    for (const Threshold& threshold : diagram_.thresholds)
      for (const double offset : {-beside_a_threshold, beside_a_threshold})
        values.push_back(std::clamp(range_.value(range_.coordinate(threshold.value) + offset), diagram_.low,
                                    diagram_.high));
    std::vector<Branch> branches;
    for (const double value : values) {
      range_.set(value);
      const Answer<std::vector<Equilibrium>> seeds([&] { return search.find(starts_at_each_value); });
      for (const Equilibrium& seed : seeds ? *seeds : std::vector<Equilibrium>()) {
        if (seed.is_other_community || !seed.is_isolated ||
            std::ranges::any_of(
                branches, [&](const Branch& branch) { return passes_through(branch, range_, seed, value); }))
          continue;
        if (Branch branch = trace_branch(search, range_, seed, value); branch.points.size() > 1) {
          add_rows(branch, branches.size() + 1);
          branches.push_back(std::move(branch));
        }
      }
    }
  }

private:
  [[nodiscard]] double r0() const {
    return or_nan([&] { return study_.next_generation(study_.disease_free()).r0; });
  }

  void add_rows(const Branch& branch, std::size_t number) {
    const bool has_r0 =
        std::ranges::any_of(diagram_.rows, [](const Diagram::Row& row) { return !std::isnan(row.r0); });
    for (const BranchPoint& point : branch.points) {
      range_.set(point.value);
      diagram_.rows.push_back({.value = point.value,
                               .r0 = has_r0 ? r0() : NAN,
                               .state = point.equilibrium.state,
                               .is_stable = point.equilibrium.stability != Stability::unstable,
                               .branch = number,
                               .is_disease_free = false,
                               .kind = point.kind,
                               .frequency = point.frequency});
    }
    if (!branch.is_complete)
      diagram_.notes.push_back(
          fmt::format("branch {}, with its ends at {:.6g} and {:.6g}, could not be followed further; the "
                      "equations may have a kink or a pole there",
                      number, branch.points.front().value, branch.points.back().value));
  }

  Study& study_;
  Diagram& diagram_;
  ParameterRange range_;
};

} // namespace

Diagram bifurcation_diagram(const Model& model, const std::vector<Expr>& start, std::size_t parameter,
                            double low, double high) {
  Study study(model, start);
  Diagram diagram{parameter, low, high, {}, {}, {}};
  Builder builder(study, diagram);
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
