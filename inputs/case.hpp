// A checked case: all that a run needs, with no YAML left in it.
#pragma once

#include "inputs/control_settings.hpp"
#include "inputs/fit_settings.hpp"
#include "meshes/geodata/features.hpp"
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

/// Adds to the rate of `species` a multiple of what this movement would do to the species `of`. The
/// difference of two such is the slope of a flux by a parameter.
struct BorrowedMovement {
  std::size_t species = 0;
  std::size_t of = 0;
  Expr weight; ///< A constant, once it has the parameters' values.
  Species mover;
  Sides sides;
};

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

/// A map with a value in each cell: a raster, or the features of a vector file.
struct RasterData {
  std::string name;
  RasterSource source = {};
  RasterFacts facts = {};
  std::shared_ptr<const Features> features = {}; ///< Set in place of those two for a vector file.
  std::optional<std::size_t> timetable = {};     ///< Among the series, if it varies in time.
  std::optional<double> only_date = {};          ///< Of a time axis with one time.
  /// On every value. Counts in a cell need it where a study changes the cells' size.
  double factor = 1;

  [[nodiscard]] const MapSource& map() const {
    return features ? static_cast<const MapSource&>(features->source) : source;
  }
};

struct Event {
  struct Change {
    Symbol target; ///< A species or a parameter.
    Formula value;
    /// Whether the value is a multiple of the target's own, plus a part without it.
    [[nodiscard]] bool is_linear() const {
      bool is_in_a_mean = false;
      visit({&value.expr, 1}, [&](const Expr& part) {
        is_in_a_mean = is_in_a_mean || (is_mean(part.op()) && symbols_in({&part, 1}).contains(target));
      });
      return !is_in_a_mean && is_linear_in(value.expr, target);
    }
  };
  /// For one that has `every` and no `until`.
  struct Repetition {
    std::vector<double> first_times;
    double interval = 0;
  };
  Formula region{1, {}};
  std::vector<Change> changes;
  std::optional<Repetition> for_ever;
  std::optional<Formula> when; ///< It then has no times in the schedule.
  bool is_once = false;
};

/// Of an event that has `when`.
struct Firing {
  double t = 0;
  std::size_t event = 0;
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
  /// How far a step may pass the limit that growth sets, where its caller has planned it from a like run.
  double growth_leeway = 1;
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

struct Region {
  std::string name;
  Formula share;                         ///< Of each cell.
  std::shared_ptr<const Figure> figure;  ///< Set in place of that expression for features.
  std::shared_ptr<const Features> among; ///< Those that share out the domain with it, if it is one of a set.
};

struct OutputSettings {
  std::vector<double> times; ///< Rising, from the start to the end.
  bool has_default_times = false;
  std::vector<std::string> fields;
  /// Cumulative total k is the species that follows the model's by k, in these formulas and in the solver.
  std::vector<NamedFormula> cumulative;
  /// So many of the last totals stand for parameters, as the controls do in a search.
  std::size_t stand_ins = 0;
  std::vector<NamedFormula> derived;
  std::vector<Probe> probes;
  std::vector<Region> regions;
  bool maps_arrival = false;
  bool maps_speed = false;
  std::optional<double> r0_time; ///< At which the local R0 is mapped, if it is.
};

struct Case {
  std::string name;
  Model model; ///< With the case's parameters.
  Grid grid;
  std::optional<RasterSource> mesh_raster;
  std::shared_ptr<const Features> mesh_features;
  std::optional<Georeference> georeference;
  std::set<Symbol> mask_parameters;   ///< Those whose values went into the mask.
  Formula mask{1, {}};                ///< Not 0 inside the domain.
  std::vector<RasterData> rasters;    ///< Symbol::field(k) is the k-th.
  bool resamples_as_formerly = false; ///< To go on with a run that an earlier release began.
  std::vector<Series> series;         ///< The tables, then the timetables of the rasters that vary in time.
  InitialState initial;
  std::vector<Sides> boundaries; ///< One a species.
  std::vector<BorrowedMovement> borrowed;
  std::vector<Event> events;
  std::vector<std::pair<double, std::size_t>>
      schedule; ///< The times in the run, each with its event, in order.
  Clock clock;
  double start = 0;
  std::optional<double> end;
  std::optional<StatedPeriod> time_period;
  std::array<std::optional<StatedPeriod>, 2> space_periods;
  SolverSettings solver;
  std::optional<FrontSettings> front;
  OutputSettings output;
  std::map<std::string, std::shared_ptr<const ObservedTable>> observed; ///< The tables that only a fit reads.
  std::shared_ptr<const FitSettings> fit;
  std::shared_ptr<const ControlSettings> control;

  double checkpoint_seconds = 0; ///< Of wall-clock time between two; infinite for none.

  Location time_where;
  Location mesh_where;
  std::vector<std::string> warnings;
  std::string record; ///< The case as YAML, with its model, overrides and defaults filled in.

  [[nodiscard]] bool has_conditional_events() const {
    return std::ranges::any_of(events, [](const Event& event) { return event.when.has_value(); });
  }

  /// Whether any cell could be left out of the domain.
  [[nodiscard]] bool has_mask() const { return mesh_raster || mesh_features || !mask.expr.is(1); }

  /// Puts numbers for the time and the series. A raster that varies in time is only known as at the start.
  /// The case must outlive the result.
  [[nodiscard]] Rewriter at_time(double t) const {
    return Rewriter([this, t](const Expr& part) -> std::optional<Expr> {
      if (part.op() != Op::symbol || !part.varies_in_time()) return std::nullopt;
      const std::size_t index = part.symbol().index;
      if (part.uses(Symbol::Kind::dated_field))
        return Symbol::field(std::ranges::find(rasters, std::optional(index), &RasterData::timetable) -
                             rasters.begin());
      return part.uses(Symbol::Kind::series) ? series[index].value(t) : t;
    });
  }

  /// The species, the derived fields, and the cumulative totals.
  [[nodiscard]] std::vector<std::string> field_names() const {
    std::vector<std::string> names = model.species_names();
    for (const auto* group : {&output.derived, &output.cumulative})
      for (const NamedFormula& each : *group)
        names.push_back(each.name);
    return names;
  }

  /// The same fields in the model's terms.
  [[nodiscard]] std::vector<Expr> field_expressions() const {
    std::vector<Expr> exprs;
    while (exprs.size() < model.species.size())
      exprs.emplace_back(Symbol::species(exprs.size()));
    for (const NamedFormula& each : output.derived)
      exprs.push_back(each.formula.expr);
    for (std::size_t k = 0; k < output.cumulative.size(); ++k)
      exprs.emplace_back(Symbol::species(model.species.size() + k));
    return exprs;
  }
};

} // namespace epifront
