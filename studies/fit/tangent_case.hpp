// Forward sensitivities, as a larger case that the solver runs like any other. For s = du/dp,
//
//   ds/dt = div(D grad s - K s) + div(D' grad u - K' u) + (df/du) s + df/dp
//
// The reactions, the events, the starting values and the observations have their exact derivatives. The
// second term is the difference of two sets of faces on either side of p, which is exact where D and K are
// linear in p.
#pragma once

#include "studies/fit/fit_case.hpp"

namespace epifront {

/// Whether those equations hold. They do not where the solution has a kink whose time depends on the
/// unknowns, as at a switch, where a root has no slope, or where movement depends on the species.
bool has_tangent_case(const FitCase& plain);

class TangentCase {
public:
  explicit TangentCase(const FitCase& plain);

  /// With n species and totals, species (1 + k) n + s is the slope of s by unknown k. The derived fields go
  /// on likewise.
  [[nodiscard]] const Case& problem() const { return case_.problem; }
  /// The faces are those at `below` and `above`, for each unknown in turn.
  void set(const Vector& values, const Vector& below, const Vector& above);

private:
  std::map<Symbol, Expr> add_symbols(const Case& plain, std::size_t unknown);
  void add_slopes(const Case& plain, std::size_t unknown, const std::map<Symbol, Expr>& rates);
  void borrow_movement(const Case& plain, std::size_t unknown, std::size_t species,
                       const std::map<Symbol, Expr>& rates);

  FitCase case_;
  std::vector<std::array<std::size_t, 2>>
      shifts_; ///< For each unknown, two parameters: how far below and above it the faces are.
};

} // namespace epifront
