// Stops a run whose movement has ceased to make sense, where the mesh would otherwise hide that.
#pragma once

#include "solver/discretisation.hpp"

namespace epifront {

class PosednessWatch {
public:
  explicit PosednessWatch(Discretisation& problem);

  /// Throws RunError where a species' diffusion has turned negative, or its taxis has gathered it into a
  /// cell. It does nothing for movement that does not depend on the state, and is otherwise collective.
  void check(double t);

private:
  struct Spread {
    std::vector<std::size_t> group;
    CellProgram
        program; ///< What must not be negative, and how far below 0 the errors of the species can take it.
  };

  void check_spread(Spread& spread, double t);
  [[nodiscard]] std::string describe(const Spread& spread, double value, int local_i, int local_j) const;
  [[nodiscard]] bool is_narrow(const Planes& state, std::size_t species, int local_i, int local_j) const;
  void check_collapse(std::size_t species, double t);
  [[nodiscard]] bool is_drawn_in(const Planes& terms, std::size_t species, int local_i, int local_j) const;

  Discretisation& problem_;
  std::vector<Spread> spreads_;
  /// The species that act on a signal which they follow, each with its peak at the start.
  std::vector<std::pair<std::size_t, double>> gathering_;
  Planes row_;
};

} // namespace epifront
