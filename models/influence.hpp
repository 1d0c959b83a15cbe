// Which species can change which, through the equations.
#pragma once

#include "models/model.hpp"

namespace epifront {

class Influence {
public:
  /// `rates` has one expression for each species.
  explicit Influence(std::span<const Expr> rates);

  /// Whether the rate of `to` depends on `from`, directly or through other species.
  [[nodiscard]] bool reaches(std::size_t from, std::size_t to) const { return reaches_[from * size_ + to]; }
  /// Whether two different species lie on one loop of feedback.
  [[nodiscard]] bool share_a_loop(std::size_t a, std::size_t b) const {
    return a != b && reaches(a, b) && reaches(b, a);
  }

private:
  std::size_t size_;
  std::vector<bool> reaches_;
};

/// Whether the species with this index can change a signal that its taxis follows.
bool acts_on_its_signal(const Species& mover, std::size_t index, const Influence& influence);

/// The indices of the species that an expression uses.
std::vector<std::size_t> species_in(const Expr& expr);

} // namespace epifront
