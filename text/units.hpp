// The units of time and length in which a model is written.
#pragma once

#include "text/errors.hpp"

#include <optional>
#include <string>

namespace epifront {

/// Any word serves as a label. Dates and maps need one whose size is known.
struct Units {
  std::string time = "day"; ///< In the singular.
  std::string length = "km";

  /// From a name as users write it: "years" gives "year", and "metres" gives "m".
  static std::string time_named(const std::string& written);
  static std::string length_named(const std::string& written);

  /// A year has 365.25 days, and a month is a twelfth of that.
  [[nodiscard]] std::optional<double> days() const;
  [[nodiscard]] std::optional<double> km() const;

  [[nodiscard]] std::string times() const; ///< "days".
  [[nodiscard]] std::string speed() const { return length + "/" + time; }
  [[nodiscard]] std::string area() const { return length + "²"; }
  /// "on day 12", or "at t = 3.5 years".
  [[nodiscard]] std::string at(const std::string& t) const {
    return time == "day" ? "on day " + t : "at t = " + t + " " + times();
  }
  /// "a day", after a rate.
  [[nodiscard]] std::string each_time() const { return (time == "hour" ? "an " : "a ") + time; }
};

/// Ties t to the calendar. Days are counted from 1970-01-01.
struct Clock {
  std::optional<double> date = {}; ///< Of t = 0. Without it, t = 0 starts a year that is no leap year.
  Units units = {};

  /// Throws InputError unless the unit of time has a known size.
  void require_calendar(const Location& where) const;

  [[nodiscard]] double origin() const;
  /// Both go by the millisecond, which drops the round-off of the large day numbers.
  [[nodiscard]] double t_of(double day) const;
  [[nodiscard]] double day_of(double t) const;
  /// A length of time in the model's unit.
  [[nodiscard]] double of_days(double days) const { return days / units.days().value_or(1); }
  [[nodiscard]] double in_days(double span) const { return span * units.days().value_or(1); }
  /// With its date, where there is one: "t = 31 (2024-02-01)".
  [[nodiscard]] std::string text(double t) const;
};

} // namespace epifront
