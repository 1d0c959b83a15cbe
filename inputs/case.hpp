// A checked case: all that a run needs, with no YAML left in it.
#pragma once

#include "meshes/grid.hpp"
#include "models/model.hpp"

namespace epifront {

struct Boundary {
  enum class Kind : std::uint8_t { no_flux, open, value, flux, periodic };
  Kind kind = Kind::no_flux;
  Formula formula; ///< The value on the side, or the flux inward.
};

/// Side 2 axis is the low end of an axis, and side 2 axis + 1 its high end.
constexpr std::array<const char*, 4> side_names{"left", "right", "bottom", "top"};
using Sides = std::array<Boundary, 4>;

struct InitialState {
  enum class Base : std::uint8_t { model, disease_free, endemic };
  Base base = Base::model;
  Location base_where;
  /// One a species. With a base other than the model, the symbol of a species stands for its base value.
  std::vector<Formula> values;
  /// From which the model settles to its base: the case's values where they are the same everywhere,
  /// and otherwise the model's.
  std::vector<Expr> seed;
};

struct SolverSettings {
  enum class Method : std::uint8_t { factored, bdf, arkimex };
  Method method = Method::factored;
  double rtol = 0;
  std::optional<double> atol; ///< Without it, each species gets one that follows its size.
  std::optional<double> dt;   ///< A fixed step.
  std::optional<double> max_dt;
};

struct FrontSettings {
  std::size_t species = 0;
  std::optional<double> level;
  std::optional<std::array<double, 2>> origin;
  Location where;
};

struct OutputSettings {
  std::vector<double> times; ///< Rising, from the start to the end.
  std::vector<std::string> fields;
};

struct Case {
  std::string name;
  Model model; ///< With the case's parameters.
  Grid grid;
  InitialState initial;
  std::vector<Sides> boundaries; ///< One a species.
  double start = 0;
  std::optional<double> end;
  SolverSettings solver;
  std::optional<FrontSettings> front;
  OutputSettings output;

  Location time_where;
  Location mesh_where;
  std::vector<std::string> warnings;
  std::string record; ///< The case as YAML, with its model, overrides and defaults filled in.
};

} // namespace epifront
