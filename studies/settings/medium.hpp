// A disease-free state that varies in time or space, and how a small infection fares in it.
#pragma once

#include "postprocess/setting_findings.hpp"
#include "studies/settings/linear_run.hpp"

namespace epifront {

struct NamedMap {
  std::string name;
  Planes values;
};

struct MapRequest {
  double r0 = NAN;
  Vector indices;                           ///< Of R0, for each parameter.
  std::function<void(double)> report_share; ///< Of the work that is done.
};

/// Every function is collective, and throws NoAnswer or Error.
class Medium {
public:
  Medium(Case problem, const Indices& part, const Venue& venue)
      : problem_(std::move(problem)), infection_(problem_, part), venue_(venue) {}
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;
  virtual ~Medium() = default;

  [[nodiscard]] const Case& problem() const { return problem_; }
  [[nodiscard]] const SmallInfection& infection() const { return infection_; }
  [[nodiscard]] const Venue& venue() const { return venue_; }

  virtual DiseaseFreeCycle disease_free() = 0;
  /// Per unit of time, with the new infections counted `birth_share` times, for an infection that is
  /// exp(-tail[0] x - tail[1] y) times a function that repeats.
  virtual double growth(double birth_share, const Decay& tail) = 0;
  /// The same, where an error of `allowed` would do.
  virtual double rough_growth(double birth_share, double /*allowed*/) { return growth(birth_share, {}); }
  /// The number by which the new infections must be divided for there to be no growth.
  virtual double reproduction_number(double growth_rate);

  /// How much to change a parameter for a difference quotient, as shares of its value. One stands against 0.
  [[nodiscard]] virtual std::vector<double> difference_steps() const = 0;
  /// The medium of a case that differs very little. It takes the same time steps, so that their errors
  /// cancel.
  virtual std::unique_ptr<Medium> nearby(Case changed) = 0;
  /// The indices of R0, where there is a quicker way to them than through `nearby`. With `maps`, it adds
  /// those of dR0/dp for each unit of area.
  virtual std::optional<Vector> quick_indices(std::vector<NamedMap>* /*maps*/) { return std::nullopt; }
  /// Adds those maps where `quick_indices` does not. Each is checked against its parameter's index. Returns
  /// the parameters whose maps fail that, and are left out.
  virtual Indices add_parameter_maps(const MapRequest& /*request*/, std::vector<NamedMap>& /*maps*/) {
    return {};
  }
  /// For each infected species, where a small outbreak lives, with a peak of 1.
  virtual std::vector<NamedMap> infection_maps() { return {}; }
  /// Whether the wind is so strong for the cells that the infection's fluxes are only of first order.
  virtual bool has_upwind_fluxes() { return false; }

protected:
  /// Whether the healthy species have the same equations and start as in a medium with other parameters.
  [[nodiscard]] bool has_healthy_species_of(const Medium& other) const;
  /// Where they remember their start, as a closed population does, their cycle moves as that does.
  [[nodiscard]] CellValues with_moved_start(CellValues healthy, const Medium& other) const;
  /// From the shape of an infection, with a value for each of its species in each cell.
  [[nodiscard]] std::vector<NamedMap> maps_of(const CellValues& shape) const;

private:
  Case problem_;
  SmallInfection infection_;
  Venue venue_;
};

/// Sums up the healthy species over the times of a run.
class CycleTally {
public:
  explicit CycleTally(const Medium& medium);
  /// Call it at the start and after each step. Values just before an event count until the next look.
  void look(LinearRun& run);
  [[nodiscard]] DiseaseFreeCycle result() const;

private:
  const Medium& medium_;
  DiseaseFreeCycle cycle_;
};

bool any_upwind_fluxes(LinearRun& run);

// `part` are the infected species that the infection has.
std::unique_ptr<Medium> make_seasonal_medium(const Case& problem, const Indices& part, const Venue& venue,
                                             HealthyStart start);
std::unique_ptr<Medium> make_steady_landscape(const Case& problem, const Indices& part, const Venue& venue);
std::unique_ptr<Medium> make_seasonal_landscape(const Case& problem, const Indices& part, const Venue& venue,
                                                HealthyStart start);

} // namespace epifront
