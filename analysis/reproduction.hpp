// R0 by the next-generation matrix (van den Driessche & Watmough 2002).
#pragma once

#include "analysis/dynamics.hpp"

namespace epifront {

/// Over the infected species: J = F - V, with F from `new_infections`. R0 is the spectral radius of F V^-1.
struct NextGeneration {
  Matrix f;
  Matrix v;
  double r0 = 0;
};

class Reproduction {
public:
  /// Throws NoAnswer without infected species or `new_infections`, or where the equations vary.
  explicit Reproduction(const Dynamics& dynamics);

  /// Throws NoAnswer where F and V do not meet the method's conditions.
  [[nodiscard]] NextGeneration at(const Vector& disease_free) const;
  /// The same for the conditions on single terms alone, which hold whatever the parameters' values.
  void require_fit(const Vector& disease_free) const { std::ignore = matrices_at(disease_free); }

private:
  [[nodiscard]] NextGeneration matrices_at(const Vector& disease_free) const;
  void check_fit(const NextGeneration& matrices, const Vector& state) const;
  [[nodiscard]] const std::string& name(Eigen::Index infected) const;

  const Dynamics& dynamics_;
  Dynamics::Function new_infections_;
  Dynamics::Function f_;
  std::vector<Dynamics::Function> term_slopes_; ///< For each infected species: its terms by infected species.
};

} // namespace epifront
