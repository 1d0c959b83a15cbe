// Watches a run for an `open` side whose wind keeps bringing in an outbreak that would otherwise blow away.
//
// A side feeds a species where three things hold: the species has reached the side, the wind blows in there,
// and the wind has outrun the outbreak's own spread against it for long enough to matter. In a lighter wind
// the outbreak holds the side by itself, whatever the condition. See analysis/washout.hpp.
#pragma once

#include "solver/simulation.hpp"

#include <set>

namespace epifront {

class SideInspector;

class UpwindWatch {
public:
  /// The case and the domain must outlive it.
  UpwindWatch(const Case& problem, const Domain& domain);
  ~UpwindWatch();

  /// Call it after each step, before that time's events. It looks a fixed number of times in a run, and never
  /// if no wind could matter. Collective.
  void observe(Simulation& simulation);

  /// One for each side that has fed the outbreak so far.
  [[nodiscard]] std::vector<std::string> warnings() const;

  void save(CheckpointHeader& header) const;
  /// Goes on from a checkpoint of this time.
  void restore(const CheckpointHeader& header, double t);

private:
  [[nodiscard]] int looks_due_by(double t) const;
  void update_highest_means(const Simulation& simulation);

  const Case& problem_;
  const Domain& domain_;
  std::vector<std::size_t> infected_;
  std::array<std::vector<std::size_t>, 4> suspects_; ///< For each side, the species that it might feed.
  std::array<std::set<std::size_t>, 4> fed_;
  std::unique_ptr<SideInspector> inspector_; ///< Null without suspects.
  std::vector<double> highest_means_; ///< Of each infected species over the domain, at the looks so far.
  int looks_ = -1;                    ///< So that the first step is followed by one.
};

} // namespace epifront
