// One look at whether an `open` side feeds a species. studies/fronts/upwind_watch.hpp gives the rule.
#pragma once

#include "analysis/washout.hpp"
#include "studies/fronts/local_invasion.hpp"

namespace epifront {

/// The case's model with the parameters that events set in terms of their fields. If it marks no species as
/// infected, the front's species or the only one is marked.
Model outbreak_model(const Case& problem);

/// Whether a side is open to a species, in a wind that is not known to be outward or too light to matter.
bool might_feed(const Case& problem, const Model& model, int side, std::size_t species);

class SideInspector {
public:
  /// `model` is from outbreak_model. The case and the domain must outlive it.
  SideInspector(const Case& problem, const Domain& domain, Model model);

  /// If the side feeds `species` now, that species and the others that carry its disease.
  /// A value under `least` at the side does not count. Collective.
  Indices fed_with(int side, std::size_t species, double least, Simulation& simulation);

private:
  struct Inlet {
    GlobalCell cell;
    double value = 0;
  };

  /// Where the wind brings most of a species in. These two are collective.
  std::optional<Inlet> strongest_inlet(int side, std::size_t species, Simulation& simulation);
  [[nodiscard]] Vector infected_peaks(const Simulation& simulation) const;
  [[nodiscard]] UpwindSide describe(int side, std::size_t species, const Invasion& invasion) const;
  [[nodiscard]] EdgeGrowth best_growth(int side, std::size_t species, double share_at_side,
                                       const std::vector<Invasion>& sizes) const;
  [[nodiscard]] bool matters(EdgeGrowth growth, Spell spell) const;

  const Case& problem_;
  const Domain& domain_;
  Model model_;
  LocalInvasion local_;
};

} // namespace epifront
