// One case on one landscape, from its initial state to its summary.
#pragma once

#include "epifront/listener.hpp"
#include "postprocess/arrival.hpp"
#include "solver/pilot/calibration.hpp"
#include "solver/simulation.hpp"
#include "studies/fronts/front_study.hpp"
#include "studies/fronts/upwind_watch.hpp"
#include "studies/run/region_totals.hpp"

namespace epifront {

/// Every function but the plain accessors is collective.
class CaseRun {
public:
  /// Checks all that is left to check of the case, and applies the events at the start. Throws InputError.
  /// Pilots choose the solver's settings, unless the listener interrupts them. The case and the landscape
  /// must outlive it.
  CaseRun(const Case& problem, const Landscape& landscape, Listener& listener);
  /// The same with settings that are already chosen.
  CaseRun(const Case& problem, const Landscape& landscape, const Calibration& chosen, PetscOptions options);

  [[nodiscard]] const Case& problem() const { return problem_; }
  [[nodiscard]] const Domain& domain() const { return domain_; }
  Simulation& simulation() { return simulation_; }
  [[nodiscard]] const Calibration& calibration() const { return calibration_; }
  [[nodiscard]] double time() const { return simulation_.time(); }
  [[nodiscard]] std::int64_t steps() const { return simulation_.steps().accepted; }
  /// The fields of Case::field_names. They last until the next call or step.
  Frame frame();
  /// The model's species alone.
  [[nodiscard]] Frame species() const;
  [[nodiscard]] std::vector<double> front_positions() const {
    return front_ ? front_->positions() : std::vector<double>();
  }
  /// For each probe, the fields of the frame.
  [[nodiscard]] std::vector<double> probe(const Frame& frame) const;
  [[nodiscard]] const RegionTotals& regions() const { return regions_; }
  /// For each region, their integrals.
  std::vector<double> region_totals(const Frame& frame) { return regions_.totals(frame, simulation_); }

  /// Those of its maps and regions, beyond the case's own. They are known before the first step.
  [[nodiscard]] const std::vector<std::string>& warnings_on_mesh() const { return warnings_on_mesh_; }
  /// Warnings about what the analysis expects to go wrong with the front, or a note on how to follow one.
  [[nodiscard]] std::vector<std::string> forecast() const;

  /// True the first time that it is asked, unless the run was restored: the start has yet to be observed.
  bool take_start() { return std::exchange(is_fresh_, false); }
  [[nodiscard]] bool is_fresh() const { return is_fresh_; }
  /// Takes one step towards `stop` as Simulation does, and applies the events at its end. Throws Error. See
  /// run_loop.hpp.
  int step_unless(int objection, double stop);

  /// Works out the map of the local R0 for the present time, if the model has an R0.
  void map_r0();
  /// The maps that the case asks for and that are known so far. They last until the next call.
  std::vector<Field> maps();

  /// Adds the run's numbers to a checkpoint, and returns its arrays.
  CheckpointArrays save(CheckpointHeader& header);
  /// The arrays to read from a checkpoint, before `restore`.
  CheckpointArrays arrays_to_restore(const CheckpointHeader& header);
  void restore(const CheckpointHeader& header);

  /// The summary of a run that has reached its end, or that has not and has this status.
  Summary complete();
  Summary summarise(const std::string& status);

private:
  CaseRun(const Case& problem, const Landscape& landscape, Planes initial, Listener& listener);

  void begin(const Landscape& landscape);
  void add_regions(const Frame& last, Summary& summary);
  void follow_front(FrontStudy::Sampling sampling);
  CheckpointArrays arrays();

  const Case& problem_;
  const Domain& domain_;
  Calibration calibration_;
  Simulation simulation_;
  UpwindWatch upwind_{problem_, domain_};
  std::vector<std::array<double, 2>> probe_points_;
  RegionTotals regions_;
  std::vector<std::string> warnings_on_mesh_;
  std::optional<FrontStudy> front_;
  std::optional<ArrivalMap> arrival_;
  std::optional<Planes> r0_;
  Planes derived_;
  Planes speeds_;
  double solve_seconds_ = 0;
  bool is_fresh_ = true;
};

/// Throws InputError unless the case has `time.end`.
void require_end(const Case& problem);

} // namespace epifront
