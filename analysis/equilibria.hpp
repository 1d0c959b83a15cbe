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
  bool is_isolated = true;
  /// It lacks a healthy species that the start has and that would come back, or has one that the start lacks.
  bool is_other_community = false;

  const Balance* balance = nullptr;
  Vector coordinates;
};

class EquilibriumSearch {
public:
  /// Looks for those with infection, or for all if the model has no infected species. Throws NoAnswer where
  /// the equations vary in space or time.
  explicit EquilibriumSearch(const Study& study);

  static constexpr int default_starts = 600;

  /// At the present inputs: the stable ones first, then by falling infection. `starts` is shared among the
  /// sets.
  [[nodiscard]] std::vector<Equilibrium> find(int starts = default_starts) const;
  [[nodiscard]] Equilibrium describe(const Balance& balance, const Vector& coordinates) const;

private:
  [[nodiscard]] Vector guess(const Vector& landmark, int number) const;

  const Study& study_;
  std::deque<Balance> balances_;
};

} // namespace epifront
