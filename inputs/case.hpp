// A checked case: all that a run needs, with no YAML left in it.
#pragma once

#include "meshes/raster.hpp"
#include "models/model.hpp"
#include "models/series.hpp"
#include "models/terms.hpp"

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
  /// and otherwise the model's. An infected species takes its value from where its susceptibles do.
  std::vector<Expr> seed;
  /// The same with the case's values wherever they vary, for the analysis of single cells.
  std::vector<Expr> local_seed;
};

struct RasterData {
  std::string name;
  RasterSource source;
  std::optional<double> fill; ///< For the cells that it has no data for.
};

struct Event {
  struct Change {
    Symbol target; ///< A species or a parameter.
    Formula value;
    /// Whether the value is a multiple of the target's own, plus a part without it.
    [[nodiscard]] bool is_linear() const { return is_linear_in(value.expr, target); }
  };
  /// For one that has `every` and no `until`.
  struct Repetition {
    std::vector<double> first_times;
    double interval = 0;
  };
  Formula region{1, {}};
  std::vector<Change> changes;
  std::optional<Repetition> for_ever;
};

/// After how long, or how far, the case says that its parameters repeat.
struct StatedPeriod {
  double length = 0;
  Location where;
};

struct SolverSettings {
  enum class Method : std::uint8_t { factored, bdf, arkimex };
  Method method = Method::factored;
  double rtol = 0;
  double default_rtol = 0;    ///< For this method and dimension, where the model asks for no less.
  bool is_rtol_given = false; ///< By the user, so that it stays whatever the model asks for.
  std::optional<double> atol; ///< Without it, each species gets one that follows its size.
  std::optional<double> dt;   ///< A fixed step.
  std::optional<double> max_dt;
  /// Whether steps follow the decline of a species below its tolerance, from where it may come back.
  bool follows_troughs = false;
  /// Whether the fixed steps are those that error control chose for a like run, and need no watching.
  bool replays_steps = false;
};

struct FrontSettings {
  std::size_t species = 0;
  std::optional<double> level;
  std::optional<std::array<double, 2>> origin;
  Location where;
};

struct NamedFormula {
  std::string name;
  Formula formula;
};

struct Probe {
  std::string name;
  std::array<double, 2> point{};
  Location where;
};

struct OutputSettings {
  std::vector<double> times; ///< Rising, from the start to the end.
  bool has_default_times = false;
  std::vector<std::string> fields;
  /// Cumulative total k is the species that follows the model's by k, in these formulas and in the solver.
  std::vector<NamedFormula> cumulative;
  std::vector<NamedFormula> derived;
  std::vector<Probe> probes;
  bool maps_arrival = false;
  bool maps_speed = false;
  std::optional<double> r0_time; ///< At which the local R0 is mapped, if it is.
};

struct Case {
  std::string name;
  Model model; ///< With the case's parameters.
  Grid grid;
  std::optional<RasterSource> mesh_raster;
  std::optional<Georeference> georeference;
  std::set<Symbol> mask_parameters; ///< Those whose values went into the mask.
  Formula mask{1, {}};              ///< Not 0 inside the domain.
  std::vector<RasterData> rasters;  ///< Symbol::field(k) is the k-th.
  std::vector<Series> series;
  InitialState initial;
  std::vector<Sides> boundaries; ///< One a species.
  std::vector<Event> events;
  std::vector<std::pair<double, std::size_t>>
      schedule;               ///< The times in the run, each with its event, in order.
  std::optional<double> date; ///< Of t = 0, in days since 1970.
  double start = 0;
  std::optional<double> end;
  std::optional<StatedPeriod> time_period;
  std::array<std::optional<StatedPeriod>, 2> space_periods;
  SolverSettings solver;
  std::optional<FrontSettings> front;
  OutputSettings output;

  double checkpoint_seconds = 0; ///< Of wall-clock time between two; infinite for none.

  Location time_where;
  Location mesh_where;
  std::vector<std::string> warnings;
  std::string record; ///< The case as YAML, with its model, overrides and defaults filled in.

  /// The species, the derived fields, and the cumulative totals.
  [[nodiscard]] std::vector<std::string> field_names() const {
    std::vector<std::string> names = model.species_names();
    for (const auto* group : {&output.derived, &output.cumulative})
      for (const NamedFormula& each : *group)
        names.push_back(each.name);
    return names;
  }
};

} // namespace epifront
