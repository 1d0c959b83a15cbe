// The section `fit` of a case: what is unknown, and what was observed.
#pragma once

#include "models/model.hpp"

namespace epifront {

struct Unknown {
  std::string name; ///< As the case has it: a parameter, or a species with or without "initial.".
  bool is_initial = false;
  std::size_t index = 0; ///< Of that parameter or species.
  double lowest = 0;
  double highest = 0;
  double start = 0;
  Location where;
};

/// A row of a table of observations.
struct Record {
  double t = 0;
  double length = 0; ///< Of the period that starts at t, or 0.
  double value = 0;  ///< NaN where it is missing. For an arrival it is t.
  Location where;
  std::array<double, 2> point{}; ///< Of an arrival.
  std::string label = {};        ///< Likewise, if the table names it.
  bool is_absent = false;        ///< The table skips it, to judge by its other times.
};

struct ObservedTable {
  std::vector<Record> records;
  bool has_dates = false;
  bool says_ending = false;   ///< By the heading of its times, as "week ending" does.
  bool is_in_degrees = false; ///< The points are longitudes and latitudes.
  int axes = 0;               ///< How many coordinates they have.
};

struct Observation {
  enum class Kind : std::uint8_t { instant, interval, arrival };
  enum class Errors : std::uint8_t { normal, lognormal, poisson, negative_binomial };
  static constexpr std::array<const char*, 4> error_names{"normal", "lognormal", "poisson",
                                                          "negative-binomial"};

  std::string name;
  Kind kind = Kind::instant;
  Errors errors = Errors::normal;
  std::optional<double> sigma = {};
  std::optional<bool> periods_end = {}; ///< Whether a row's time ends its period, if the case says.
  std::optional<double> period_length = {};
  bool has_uneven_periods = false;
  Formula model = {}; ///< It may use the cumulative totals.
  std::optional<std::size_t> probe = {};
  std::optional<std::size_t> region = {};
  std::shared_ptr<const ObservedTable> table = {};
  Location where = {};

  [[nodiscard]] bool counts() const {
    return errors == Errors::poisson || errors == Errors::negative_binomial;
  }
  [[nodiscard]] bool has_unknown_spread() const { return !sigma && errors != Errors::poisson; }
};

struct FitSettings {
  std::vector<Unknown> unknowns;
  std::vector<Observation> observations;
  Location where;
};

} // namespace epifront
