#include "inputs/data/table_times.hpp"

#include "inputs/data/whole_times.hpp"
#include "models/parser.hpp"
#include "text/dates.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <set>

namespace epifront {
namespace {

int most_in_a_year(DatePart part) {
  switch (part) {
  case DatePart::quarter: return 4;
  case DatePart::month: return months_in_a_year;
  case DatePart::dekad: return dekads_in_a_month * months_in_a_year;
  case DatePart::week:
  case DatePart::sunday_week: return 53;
  default: return 366;
  }
}

std::string plural_of(DatePart part) {
  switch (part) {
  case DatePart::year: return "years";
  case DatePart::quarter: return "quarters";
  case DatePart::month: return "months";
  case DatePart::dekad: return "dekads";
  case DatePart::week: return "weeks";
  case DatePart::sunday_week: return "sunday-weeks";
  default: return "day-of-year";
  }
}

class TimeReader {
public:
  TimeReader(const DataTable& table, const TimeColumns& columns, const RunSpan& run,
             std::vector<std::string>& warnings)
      : table_(table), columns_(columns), run_(run), warnings_(warnings), cells_(table.column(columns.main)),
        is_stated_(table.entry().find("time_format") != nullptr) {
    if (const Value* repeat = table.entry().find("repeat")) repeat_ = positive_value(*repeat);
  }

  TableTimes read() {
    for (const Cell& cell : cells_)
      if (cell.text.empty())
        throw table_.error_at(
            cell,
            fmt::format("column {} is empty in this row; fill it in, or delete the row", columns_.main + 1));
    const std::string& format = table_.entry()["time_format"].text;
    if (format == "t" || format == "days")
      return plain_numbers(format == "days" ? Units() : run_.clock.units);
    if (counts_elapsed_time() || counts_in_the_cases_unit()) return plain_numbers(unit_of_heading());
    std::optional<TableTimes> times = from_parts();
    if (!times) times = from_whole_times();
    if (!times) {
      refuse_unclear_counts();
      return plain_numbers(unit_of_heading());
    }
    run_.clock.require_calendar(table_.locate(cells_[0]));
    add_hours(*times);
    for (RowTime& row : times->rows) // Up to here, both are in days.
      row = {run_.clock.of_days(row.t), run_.clock.of_days(row.length), row.fault};
    return *times;
  }

private:
  [[nodiscard]] std::string heading() const { return table_.heading(columns_.main); }
  [[nodiscard]] const std::string& entry_name() const { return table_.entry().key; }

  [[nodiscard]] bool is_headed_as_days() const {
    return columns_.part == DatePart::day || columns_.part == DatePart::day_of_year;
  }

  [[nodiscard]] Units unit_of_heading() const {
    return {.time = is_headed_as_days() ? "day" : Units::time_named(heading())};
  }

  /// Such as 0, 1, 2 under "week", for a model that is not in days. Numbers that may be of the calendar are
  /// not.
  [[nodiscard]] bool counts_elapsed_time() const {
    const Units own = unit_of_heading();
    if (is_stated_ || run_.clock.units.time == "day" || !own.days() ||
        columns_.part == DatePart::day_of_year || !std::ranges::all_of(cells_, is_number))
      return false;
    const std::vector<double> numbers = table_.numbers(cells_);
    const bool is_models = own.time == run_.clock.units.time && !run_.clock.date;
    return std::set(numbers.begin(), numbers.end()).size() == numbers.size() &&
           (is_models || std::ranges::min(numbers) <= 0 || (own.days() <= 1 && !columns_.year));
  }

  /// `unit` is that of the numbers, if it is known. A model in days may really count in anything, so there
  /// the numbers are t.
  [[nodiscard]] TableTimes plain_numbers(const Units& unit) const {
    const bool differs = unit.days() && unit.time != run_.clock.units.time;
    const bool is_scaled = differs && run_.clock.units.time != "day";
    if (is_scaled) run_.clock.require_calendar(table_.locate(cells_[0]));
    if (differs && !is_scaled && unit.days() < 1)
      warnings_.push_back(diagnostic(
          table_.locate(cells_[0]), "warning",
          fmt::format(
              "the numbers under '{0}' are taken as t itself, and the model is in days. Confirm that with "
              "'time_format: t', or give the model `units: {{time: {1}}}`",
              heading(), unit.time)));
    TableTimes times{
        .rows = {}, .has_years = false, .reading = is_scaled ? unit.times() + " from t = 0" : "t"};
    for (const double t : table_.numbers(cells_)) {
      if (std::isnan(t))
        throw table_.error_at(cells_[times.rows.size()],
                              "'" + cells_[times.rows.size()].text +
                                  "' is not a number; write a plain number, or delete the row");
      times.rows.push_back(
          {.t = is_scaled ? run_.clock.of_days(t * unit.days().value_or(1)) : t, .length = 0, .fault = ""});
    }
    return times;
  }

  /// A case without a date may itself count weeks, months or years. Its run, or its period, then fits the
  /// numbers as they stand.
  bool counts_in_the_cases_unit() {
    const DatePart part = columns_.part;
    if (run_.clock.date || is_stated_ || part == DatePart::none || !std::ranges::all_of(cells_, is_number))
      return false;
    const std::vector<double> numbers = table_.numbers(cells_);
    if (std::set(numbers.begin(), numbers.end()).size() < numbers.size()) return false;
    if (part == DatePart::day || part == DatePart::hour) return true;
    if (run_.clock.units.time != "day" && run_.clock.units.days()) return false;
    const auto [first, last] = std::ranges::minmax(numbers);
    const bool fits =
        repeat_ ? *repeat_ <= 2 * (last - first + 1) : run_.start >= first && run_.end <= last + 1;
    if (fits)
      warnings_.push_back(
          diagnostic(table_.locate(cells_[0]), "warning",
                     fmt::format("the numbers under '{}' are taken as t itself. Confirm that with "
                                 "'time_format: t', or read them by the calendar with 'time_format: {}'",
                                 heading(), plural_of(part))));
    return fits;
  }

  /// Those of a column of months, weeks or days, if each is one within a year.
  [[nodiscard]] std::optional<std::vector<int>> numbers_within_year(std::size_t index, DatePart part) const {
    std::vector<int> numbers;
    for (const Cell& cell : table_.column(index))
      numbers.push_back(read_part(cell.text, part).value_or(0));
    const auto [lowest, highest] = std::ranges::minmax(numbers);
    return lowest >= 1 && highest <= most_in_a_year(part) ? std::optional(numbers) : std::nullopt;
  }

  /// A table of one column for each year, of which `column` names one, has that year.
  [[nodiscard]] std::optional<std::vector<int>> given_years() const {
    const std::string& value_heading = table_.entry()["column"].text;
    if (!columns_.year)
      return is_year(value_heading) && run_.clock.date && !repeat_ && columns_.part != DatePart::day
                 ? std::optional(std::vector<int>(cells_.size(), std::stoi(value_heading)))
                 : std::nullopt;
    std::vector<int> years;
    for (const Cell& cell : table_.column(*columns_.year)) {
      if (!is_year(cell.text))
        throw table_.error_at(cell, "'" + cell.text + "' is no year; each row needs its own");
      years.push_back(std::stoi(cell.text));
    }
    return years;
  }

  /// Each row's period in a year, or none where the main column holds no parts of years.
  using InYear = std::function<std::optional<CalendarPeriod>(std::size_t row, int year, std::string& fault)>;

  [[nodiscard]] InYear days_of_months(std::vector<MonthAndNumber> days) const {
    return [days = std::move(days)](std::size_t row, int year, std::string& fault) {
      const std::optional<double> day = calendar_day(year, days[row].month, days[row].number);
      fault = fmt::format("month {} of {} has no day {}", days[row].month, year, days[row].number);
      return day ? std::optional(CalendarPeriod{*day, 0}) : std::nullopt;
    };
  }

  [[nodiscard]] InYear periods_in_year(DatePart& part) const {
    std::vector<MonthAndNumber> days;
    if (read_month_name(cells_[0].text)) part = DatePart::month;
    if ((columns_.year && part != DatePart::month) || part == DatePart::day_of_year)
      for (const Cell& cell : cells_)
        if (const auto day = read_month_and_number(cell.text)) days.push_back(*day);
    if (days.size() == cells_.size()) return days_of_months(days);
    if (part == DatePart::none || part == DatePart::year || part == DatePart::hour) return {};
    std::optional<std::vector<int>> numbers = numbers_within_year(columns_.main, part);
    if (!numbers) return {};
    constexpr int longest_month = 31;
    const int most_in_a_month = part == DatePart::day     ? longest_month
                                : part == DatePart::dekad ? dekads_in_a_month
                                                          : 0;
    if (columns_.month && std::ranges::max(*numbers) <= most_in_a_month) {
      const Column months = table_.column(*columns_.month);
      for (std::size_t k = 0; k < months.size(); ++k) {
        const std::optional<int> month = read_part(months[k].text, DatePart::month);
        if (!month)
          throw table_.error_at(months[k], "'" + months[k].text + "' is no month; each row needs its own");
        days.push_back({*month, (*numbers)[k]});
        (*numbers)[k] += (*month - 1) * most_in_a_month;
      }
      if (part == DatePart::day) return days_of_months(days);
    }
    if (part == DatePart::day && !columns_.year) return {};
    return [numbers = *numbers, part](std::size_t row, int year, std::string& fault) {
      fault = no_such_part(part, year, numbers[row]);
      return nth_part(part, year, numbers[row]);
    };
  }

  /// Without years, months or weeks from 1 could also count from the start of the run.
  void refuse_counts_from_the_start(DatePart part, double new_year) const {
    const bool starts_the_year = std::abs(run_.clock.date.value_or(new_year) - new_year) < days_in_a_week;
    if (is_stated_ || repeat_ || starts_the_year || part == DatePart::day || part == DatePart::day_of_year ||
        read_whole(cells_[0].text) != 1)
      return;
    throw table_.error_at(
        cells_[0], fmt::format("the numbers under '{}' may count from January or from time.date. For "
                               "January, say so with 'time_format: {}' in the entry for '{}'; otherwise "
                               "write dates",
                               heading(), plural_of(part), entry_name()));
  }

  /// The rows at which the parts start again from January, though they follow in order.
  [[nodiscard]] std::vector<std::size_t> turns_of_the_year(const InYear& in_year) const {
    constexpr double days_off_the_new_year = 35;
    std::vector<std::size_t> turns;
    std::string ignored;
    const CalendarPeriod year = months_from(leap_year_of_53_weeks, 1, months_in_a_year);
    std::vector<double> days;
    for (std::size_t k = 0; k < cells_.size(); ++k)
      days.push_back(in_year(k, leap_year_of_53_weeks, ignored).value_or(CalendarPeriod{NAN, 0}).first_day -
                     year.first_day);
    for (std::size_t k = 1; k < days.size(); ++k) {
      const bool is_rising = k + 1 < days.size() ? days[k + 1] > days[k] : k > 1 && days[k - 1] > days[k - 2];
      if (is_rising && days[k - 1] > year.days - days_off_the_new_year && days[k] < days_in_a_week)
        turns.push_back(k);
    }
    return turns;
  }

  /// A season such as October to March lies around time.date. With one year for both its halves, it is
  /// unclear.
  [[nodiscard]] std::vector<int>
  years_of_rows(const InYear& in_year, const std::optional<std::vector<int>>& given, int own_year) const {
    const std::vector<std::size_t> turns = turns_of_the_year(in_year);
    for (const std::size_t k : turns)
      if (given && (*given)[k] == (*given)[k - 1])
        throw table_.error_at(
            cells_[k],
            "this follows the end of a year, but has the same year as what comes before it; give each "
            "its own year, which for a week is that of its Thursday");
    if (given) return *given;
    std::vector<int> years(cells_.size(), own_year);
    if (turns.size() != 1 || repeat_ || !run_.clock.date) return years;
    std::string ignored;
    const std::optional<CalendarPeriod> first = in_year(0, own_year, ignored);
    const int first_year =
        first && first->first_day > run_.clock.day_of(run_.start) ? own_year - 1 : own_year;
    for (std::size_t k = 0; k < years.size(); ++k)
      years[k] = first_year + (k >= turns[0] ? 1 : 0);
    return years;
  }

  [[nodiscard]] std::optional<TableTimes> from_parts() const {
    DatePart part = columns_.part;
    const InYear in_year = periods_in_year(part);
    if (!in_year) return std::nullopt;
    const std::optional<std::vector<int>> years = given_years();
    if (years) require_date();
    const int own_year = run_.clock.date ? static_cast<int>(date_of(*run_.clock.date).year()) : common_year;
    const double new_year = months_from(own_year, 1).first_day;
    if (!years) refuse_counts_from_the_start(part, new_year);
    TableTimes times{.rows = {},
                     .has_years = years.has_value(),
                     .reading = part == DatePart::day || part == DatePart::none ? "dates" : plural_of(part)};
    const std::vector<int> row_years = years_of_rows(in_year, years, own_year);
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      std::string fault;
      const std::optional<CalendarPeriod> period = in_year(k, row_years[k], fault);
      // A typical year may have a 29 February or a week 53 that the case's own year lacks.
      const bool is_leap_extra = !years && (in_year(k, leap_year_of_53_weeks, fault));
      if (period)
        times.rows.push_back(
            {days_between(run_.clock.date.value_or(new_year), period->first_day), period->days, ""});
      else
        times.rows.push_back({NAN, 0, is_leap_extra ? "" : fault});
    }
    return times;
  }

  [[nodiscard]] std::optional<TableTimes> from_whole_times() const {
    const std::optional<std::vector<CalendarPeriod>> periods = read_whole_times(table_, columns_, run_);
    if (!periods) return std::nullopt;
    const double date = require_date();
    constexpr double longest_month = 31;
    constexpr double shortest_month = 28;
    const double days = periods->front().days;
    TableTimes times{.rows = {},
                     .has_years = true,
                     .reading = days == 0                                         ? "dates"
                                : days == days_in_a_week                          ? "weeks"
                                : days >= shortest_month && days <= longest_month ? "months"
                                                                                  : "periods"};
    for (const CalendarPeriod& period : *periods)
      times.rows.push_back({days_between(date, period.first_day), period.days, ""});
    return times;
  }

  double require_date() const {
    if (!run_.clock.date)
      throw table_.error_at(
          cells_[0],
          "this series has dates, so the case needs the date of t = 0, as in `time: {date: 2024-01-01}`");
    return *run_.clock.date;
  }

  /// A time of day that is the same in all rows, such as that of a station's daily reading, is left out.
  void add_hours(TableTimes& times) const {
    if (!columns_.hour) return;
    const Column hours = table_.column(*columns_.hour);
    const Column minutes = columns_.minute ? table_.column(*columns_.minute) : Column(hours.size(), {"0"});
    std::vector<double> shares;
    for (std::size_t k = 0; k < hours.size(); ++k) {
      const std::optional<std::int64_t> hour = read_whole(hours[k].text);
      const std::string clock = hour ? fmt::format("{}:{}", *hour, minutes[k].text) : hours[k].text;
      shares.push_back(clock.find(':') == std::string::npos
                           ? NAN
                           : read_date("1970-01-01 " + clock).day_first.value_or(NAN));
    }
    const bool is_named = table_.entry()["time_column"].is_list();
    const bool has_own = std::ranges::any_of(times.rows, [&](const RowTime& row) {
      return std::abs(std::remainder(row.t + run_.clock.date.value_or(0), 1)) > 0;
    });
    const auto fault = std::ranges::find_if(shares, [](double share) { return std::isnan(share); });
    if (fault != shares.end() && is_named)
      throw table_.error_at(hours[fault - shares.begin()], "this is no time of day, such as 6 or 18:30");
    // A column called "time" that holds whole numbers is more likely to count the rows.
    const bool is_clock = fault == shares.end() && (folded_name(table_.heading(*columns_.hour)) != "time" ||
                                                    !read_whole(hours[0].text));
    if (!is_named && (!is_clock || has_own || std::set(shares.begin(), shares.end()).size() == 1)) return;
    for (std::size_t k = 0; k < shares.size(); ++k)
      times.rows[k].t = days_between(0, times.rows[k].t + shares[k]);
  }

  /// Numbers that are unlikely to be days: under a heading such as "week", or one for each month of a year.
  void refuse_unclear_counts() const {
    const DatePart part = columns_.part;
    if (part != DatePart::none && part != DatePart::day && part != DatePart::hour &&
        part != DatePart::day_of_year)
      throw table_.error_at(cells_[0],
                            fmt::format("the numbers under '{}' are not {} of the calendar. Write dates, or "
                                        "add a column of years; or if they are t itself, say so with "
                                        "'time_format: t' in the entry for '{}'",
                                        heading(), plural_of(part), entry_name()));
    constexpr double days_off_a_year = 6;
    if (!repeat_ || run_.clock.units.time != "day" || std::abs(*repeat_ - calendar_year) > days_off_a_year ||
        part == DatePart::day)
      return;
    for (const DatePart likely : {DatePart::month, DatePart::week}) {
      const std::optional<std::vector<int>> numbers = numbers_within_year(columns_.main, likely);
      if (numbers && std::ssize(*numbers) >= most_in_a_year(likely) - 1)
        throw table_.error_at(
            cells_[0], fmt::format("these times may be days or {0}; say which with 'time_format: days' "
                                   "or 'time_format: {0}' in the entry for '{1}'",
                                   plural_of(likely), entry_name()));
    }
  }

  static constexpr int leap_year_of_53_weeks = 2020;

  const DataTable& table_;
  const TimeColumns& columns_;
  const RunSpan& run_;
  std::vector<std::string>& warnings_;
  Column cells_;
  bool is_stated_;
  std::optional<double> repeat_;
};

} // namespace

TableTimes read_times(const DataTable& table, const TimeColumns& columns, const RunSpan& run,
                      std::vector<std::string>& warnings) {
  return TimeReader(table, columns, run, warnings).read();
}

} // namespace epifront
