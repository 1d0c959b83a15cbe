// A model: du/dt = div(D grad u - K u - chi u grad H) + rate, for each species u.
#pragma once

#include "models/expression.hpp"
#include "text/errors.hpp"
#include "text/units.hpp"

#include <array>
#include <limits>
#include <map>

namespace epifront {

/// An expression with the place where it was written.
struct Formula {
  Expr expr;
  Location where;
};

/// Adds the flux sensitivity x u x grad(signal).
struct Taxis {
  Formula signal;
  Formula sensitivity;
};

struct Species {
  std::string name;
  std::string unit;
  std::string description;
  bool infected = false;
  bool nonnegative = true;
  Formula initial; ///< May use other species' initial values.
  Formula diffusion;
  std::array<Formula, 2> advection;
  std::vector<Taxis> taxis;
  Formula rate;
  std::optional<Formula> new_infections;

  /// Calls `visit` with each formula of its movement. `Self` is Species or const Species.
  template <class Self, class Visit>
  static void for_movement(Self& species, const Visit& visit) {
    for (auto* formula : {&species.diffusion, &species.advection[0], &species.advection[1]})
      visit(*formula);
    for (auto& [signal, sensitivity] : species.taxis) {
      visit(signal);
      visit(sensitivity);
    }
  }
  [[nodiscard]] std::vector<Expr> movement() const;
  /// Whether it has drift or taxis, once `bind` has put in the parameters.
  [[nodiscard]] bool is_carried(Rewriter& bind) const;
};

struct Parameter {
  std::string name;
  std::string unit;
  std::string description;
  Formula value; ///< May use other parameters, time and place.
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool admits(double number) const;
  /// "b = 2 is outside its range [0, 1]", for a number that it does not admit.
  [[nodiscard]] std::string refusal(double number) const;
};

/// Expressions refer to species and parameters by their index here. Definitions are already expanded.
struct Model {
  std::string name;
  std::string description;
  std::string source;
  Units units;
  bool is_masked =
      false; ///< Its integrals are then over less than the grid, by a share that only a mesh tells.
  std::vector<Species> species;
  std::vector<Parameter> parameters;
  std::map<std::string, Expr> names; ///< All that an expression may use, definitions included.

  [[nodiscard]] std::vector<std::string> species_names() const;
  [[nodiscard]] std::vector<std::string> parameter_names() const;
  /// These throw InputError, with the nearest name, where there is none such.
  [[nodiscard]] std::size_t species_index(const std::string& wanted, const Location& where = {}) const;
  [[nodiscard]] std::size_t parameter_index(const std::string& wanted, const Location& where = {}) const;

  [[nodiscard]] std::vector<std::size_t> infected() const;
  [[nodiscard]] std::vector<Expr> rates() const;
  /// Whether any rate has a mean or an integral.
  [[nodiscard]] bool is_nonlocal() const;

  /// Each parameter's value, free of other parameters. Those in `kept` stay as their own symbols.
  [[nodiscard]] std::vector<Expr> parameter_values(const std::set<std::size_t>& kept = {}) const;
  /// The parameters that these expressions use, directly or through other parameters.
  [[nodiscard]] std::set<Symbol> parameters_behind(std::span<const Expr> exprs) const;
  /// Puts the parameters' values into expressions.
  [[nodiscard]] Rewriter binder() const;
};

} // namespace epifront
