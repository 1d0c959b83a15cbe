// Times as NetCDF files give them under the CF conventions: "hours since 1900-01-01", in some calendar.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace epifront {

/// A date of a climate model's calendar becomes the same date of ours. A month that is longer than ours, and
/// every month of the 360-day calendar, is stretched to fit.
class CfClock {
public:
  enum class Calendar : std::uint8_t { standard, proleptic, julian, no_leap, all_leap, days_360 };

  /// Throws InputError, without a place, where it cannot read either. An empty calendar is the standard one.
  CfClock(const std::string& units, const std::string& calendar);

  /// Whether these are the units of a time axis with dates.
  static bool has_dates(const std::string& units);

  /// In days since 1970-01-01. None for a value that is over 10,000 years off.
  [[nodiscard]] std::optional<double> day(double value) const;

private:
  struct Date {
    int year = 0;
    int month = 1;
    double day = 1; ///< With the time of day as a fraction.
  };
  enum class Count : std::uint8_t { days, months, digits_of_the_date };

  void read_unit(const std::string& unit);
  void read_origin(const std::string& text);
  /// The same clock in one of the two calendars that the standard one is made of.
  [[nodiscard]] CfClock in_calendar(Calendar calendar) const;
  [[nodiscard]] int days_in(int year, int month) const;
  [[nodiscard]] double days_before(int year) const;
  [[nodiscard]] double count_to(const Date& date) const;
  [[nodiscard]] Date date_at(double count) const;
  [[nodiscard]] double in_our_calendar(const Date& date) const;

  Calendar calendar_ = Calendar::standard;
  Count count_ = Count::days;
  double unit_ = 1; ///< In days, or in months.
  Date origin_;
};

} // namespace epifront
