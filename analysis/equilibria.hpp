// The search for every equilibrium: Newton's method from many starts, for each set of species that can be
// present without the others. It finds the unstable ones too, but it is a search, not a proof.
#pragma once

#include "analysis/balance.hpp"
#include "analysis/study.hpp"

#include <deque>

namespace epifront {

struct Equilibrium {
  /// A species that only counts up what the others do has no resting value, and is NaN.
  Vector state;
  std::vector<std::complex<double>> spectrum;
  Stability stability = Stability::stable;
  double round_off = 0; ///< The real part of an eigenvalue that cannot be told from 0.
  bool is_isolated = true;
  /// It lacks a healthy species that the start has and that would come back, or has one that the start lacks.
  bool is_other_community = false;

  const Balance* balance = nullptr;
  Vector coordinates;
};

/// The equilibrium at these coordinates, with its stability. Throws NoAnswer where it has no eigenvalues.
Equilibrium describe_equilibrium(const Balance& balance, const Vector& coordinates);

class EquilibriumSearch {
public:
  /// Looks for those with infection, or for all if the model has no infected species. Throws NoAnswer where
  /// the equations vary in space or time.
  explicit EquilibriumSearch(const Study& study);

  static constexpr int default_starts = 600;

  /// At the present inputs: the stable ones first, then by falling infection. `starts` is shared among the
  /// sets, and a large model gets fewer. Some of them lie around the states in `landmarks`.
  [[nodiscard]] std::vector<Equilibrium> find(int starts = default_starts,
                                              std::vector<Vector> landmarks = {}) const;

  /// What the search leaves out, where the sets are too many to try. Otherwise it is empty.
  [[nodiscard]] std::string omission() const;

private:
  [[nodiscard]] Vector guess(const Vector& landmark, int number) const;
  [[nodiscard]] bool is_other_community(const Equilibrium& equilibrium) const;

  const Study& study_;
  std::deque<Balance> balances_;
  bool has_every_set_ = true;
};

} // namespace epifront
