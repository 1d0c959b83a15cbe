#include "inputs/data/series_reader.hpp"

#include "inputs/data/table_times.hpp"
#include "models/parser.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

std::size_t value_column(const DataTable& table, const TimeColumns& times) {
  const Value& entry = table.entry();
  if (const Value* name = entry.find("column")) return table.named_column(*name);
  if (const auto index = table.gathered_column()) return *index;
  if (const auto index = table.find(entry.key)) return *index;
  std::vector<std::size_t> left = table.free_columns();
  std::erase(left, times.main);
  if (times.part != DatePart::none) std::erase(left, times.year);
  if (left.size() > 1) // Earth Engine adds columns of its own.
    std::erase_if(left, [&](std::size_t index) {
      return times.includes(index) || table.heading(index).starts_with("system:") ||
             std::ranges::none_of(table.column(index), is_number);
    });
  if (left.size() == 1) return left[0];
  std::vector<std::string> names(left.size());
  std::ranges::transform(left, names.begin(), [&](std::size_t index) { return table.heading(index); });
  throw InputError(entry["series"].where,
                   table.file_name() +
                       (left.empty()
                            ? " has no column of numbers beside its times"
                            : " has several columns; choose one with the key 'column': " + joined(names)));
}

struct Reading {
  double t = 0;
  double length = 0;
  double value = 0;     ///< NaN in a hole.
  std::size_t row = 0;  ///< In the table.
  std::string fault;    ///< What is wrong if the run needs this hole and cannot fill it.
  bool may_fill = true; ///< Whether the hole is known to be one.

  [[nodiscard]] bool is_hole() const { return std::isnan(value); }
};

class SeriesReader {
public:
  SeriesReader(const Location& file, const Value& entry, const RunSpan& run,
               std::vector<std::string>& warnings)
      : entry_(entry), run_(run), warnings_(warnings), table_(file, entry),
        columns_(find_time_columns(table_, run)), is_stepped_(entry["interpolate"].text == "step") {
    if (const Value* repeat = entry.find("repeat")) period_ = positive_value(*repeat);
  }

  Series read() {
    const TableTimes times = read_rows();
    FileSeries file{.series = {.name = entry_.key,
                               .source = table_.locate(cells_[0]).source,
                               .rows = rows(),
                               .is_stepped = is_stepped_},
                    .has_years = times.has_years,
                    .file_name = table_.file_name()};
    if (entry_.find("gaps") != nullptr)
      add_absent_rows();
    else
      warn_of_absent_times(file, spans(), entry_, run_, "; the key 'gaps' chooses what fills it", warnings_);
    const auto holes = std::ranges::count_if(readings_, &Reading::is_hole);
    mend_holes();
    file.series.rows = rows();
    file.series.unit = table_.unit(value_index_);
    file.series.reading = describe(times, holes);
    file.covers_from = readings_.front().t;
    file.covers_to = readings_.back().t + readings_.back().length;
    file.first_where = table_.locate(cells_[readings_.front().row]);
    file.last_where = table_.locate(cells_[readings_.back().row]);
    return fitted_to_run(std::move(file), entry_, run_, warnings_);
  }

  ObservedTable read_as_observed() {
    ObservedTable table{.records = {}, .has_dates = false, .says_ending = false};
    const TableTimes times = read_rows();
    table.has_dates = times.has_years || times.reading == "dates" || times.reading == "day-of-year";
    const std::string heading = folded_name(table_.heading(columns_.main));
    table.says_ending =
        heading.starts_with("end") || heading == "w/e" || heading == "to" || heading == "until" ||
        std::ranges::any_of(std::array{"ending", "ended", "_end", "weekend", "_to"},
                            [&](const char* word) { return heading.find(word) != std::string::npos; });
    const std::vector<TimeSpan> present = spans();
    for (const Reading& each : readings_) {
      if (!each.may_fill) throw table_.error_at(cells_[each.row], each.fault);
      table.records.push_back({.t = each.t,
                               .length = each.length,
                               .value = each.value,
                               .where = table_.locate(cells_[each.row])});
    }
    const AbsentTimes absent = absent_times(present, Value::map(), run_);
    if (absent.are_few)
      for (const double t : absent.times)
        table.records.push_back(
            {.t = t, .length = 0, .value = NAN, .where = table.records.front().where, .is_absent = true});
    std::ranges::stable_sort(table.records, {}, &Record::t);
    return table;
  }

private:
  TableTimes read_rows() {
    table_.drop_footer(columns_.main, warnings_);
    if (columns_.year && columns_.part != DatePart::none) table_.drop_footer(*columns_.year, warnings_);
    table_.check_widths();
    TableTimes times = read_times(table_, columns_, run_, warnings_);
    value_index_ = value_column(table_, columns_);
    cells_ = table_.column(value_index_);
    read_values(times);
    std::ranges::stable_sort(readings_, {}, &Reading::t);
    refuse_repeated_times();
    return times;
  }

  [[nodiscard]] std::vector<Series::Row> rows() const {
    std::vector<Series::Row> found(readings_.size());
    std::ranges::transform(readings_, found.begin(), [&](const Reading& each) {
      return Series::Row{each.t, each.value, cells_[each.row].offset};
    });
    return found;
  }

  [[nodiscard]] std::string describe(const TableTimes& times, std::ptrdiff_t holes) const {
    const std::string heading = table_.heading(value_index_);
    return fmt::format("{}{}, with the times read as {}{}",
                       heading.empty() ? "" : "column " + heading + " of ", table_.file_name(), times.reading,
                       holes > 0 ? fmt::format(", and {} missing", holes) : "");
  }

  void read_values(const TableTimes& times) {
    const MissingValues missing = read_missing(entry_);
    std::vector<double> values = table_.numbers(cells_);
    CodeWatch watch;
    for (const double value : values)
      if (!std::isnan(value) && !missing.has_code(value) && !missing.is_complete) watch.see(value);
    const MissingValues suspects{.codes = watch.suspects(), .words = {}};
    const std::string remedy = fmt::format(
        "; fill it in, or give '{}' the key 'gaps: linear', 'gaps: previous' or 'gaps: 0'", entry_.key);
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      const std::string& text = cells_[k].text;
      const RowTime& time = times.rows[k];
      Reading reading{.t = time.t, .length = time.length, .value = NAN, .row = k, .fault = ""};
      if (missing.has_code(values[k]) || std::ranges::count(missing.words, text) > 0) {
        reading.fault = "this value is missing" + remedy;
      } else if (suspects.has_code(values[k])) {
        reading.fault =
            code_advice(values[k], entry_.key, missing,
                        entry_.find("gaps") != nullptr ? "" : ", and say with 'gaps' what fills it");
        reading.may_fill = false;
      } else if (!std::isnan(values[k])) {
        reading.value = values[k];
      } else if (is_mark_of_a_hole(text)) {
        reading.fault = (text.empty() ? fmt::format("column {} is empty in this row", value_index_ + 1)
                                      : "'" + text + "' is not a number") +
                        remedy;
      } else {
        reading.fault = fmt::format("'{0}' is not a number; write a plain number, or if it marks a missing "
                                    "one give '{1}' the key missing: \"{0}\"",
                                    text, entry_.key);
        reading.may_fill = false;
      }
      if (std::isnan(time.t) && !reading.is_hole() && !time.fault.empty())
        throw table_.error_at(table_.column(columns_.main)[k], time.fault);
      if (!std::isnan(time.t)) readings_.push_back(std::move(reading));
    }
    if (readings_.empty()) throw table_.error_at(cells_[0], "no row has a day of the calendar");
  }

  /// A long table has several rows for each time, which another column tells apart.
  [[nodiscard]] std::string advice_on_rows(std::size_t first, std::size_t second) const {
    std::string advice;
    for (const std::size_t index : table_.free_columns()) {
      const Column cells = table_.column(index);
      if (columns_.includes(index) || index == value_index_ || cells[first].text == cells[second].text ||
          table_.heading(index).empty())
        continue;
      const std::string keep =
          fmt::format("keep one with 'rows: {{{}: {}}}'", table_.heading(index), cells[first].text);
      if (!is_number(cells[first])) return ". The rows differ in '" + table_.heading(index) + "'; " + keep;
      if (advice.empty())
        advice = fmt::format(
            ". The rows differ in '{0}'. If that is part of the time, give 'time_column: [{1}, {0}]'; if it "
            "names a place, {2}",
            table_.heading(index), table_.heading(columns_.main), keep);
    }
    return advice;
  }

  void refuse_repeated_times() const {
    const auto twice = std::ranges::adjacent_find(readings_, {}, &Reading::t);
    if (twice != readings_.end())
      throw table_.error_at(cells_[twice[1].row], "this time is already given at " +
                                                      table_.locate(cells_[twice->row]).label() +
                                                      advice_on_rows(twice->row, twice[1].row));
  }

  [[nodiscard]] std::vector<TimeSpan> spans() const {
    std::vector<TimeSpan> found(readings_.size());
    std::ranges::transform(readings_, found.begin(), [](const Reading& each) {
      return TimeSpan{each.t, each.length};
    });
    return found;
  }

  void add_absent_rows() {
    const std::vector<TimeSpan> present = spans();
    const AbsentTimes absent = absent_times(present, entry_, run_);
    const Value& gaps = entry_["gaps"];
    if (!absent.is_regular && gaps.text != (is_stepped_ ? "previous" : "linear"))
      warnings_.push_back(
          diagnostic(gaps.where, "warning",
                     "the times of " + table_.file_name() +
                         " are not evenly spaced, so "
                         "nothing tells which rows are absent; only the holes in its rows are filled"));
    for (const double t : absent.times) {
      const std::size_t row_before =
          readings_[std::ranges::lower_bound(present, t, {}, &TimeSpan::t) - present.begin() - 1].row;
      readings_.push_back({.t = t,
                           .length = 0,
                           .value = NAN,
                           .row = row_before,
                           .fault = "the row after this one is absent"});
    }
    std::ranges::stable_sort(readings_, {}, &Reading::t);
  }

  /// A time and its value.
  using Known = std::optional<std::pair<double, double>>;

  /// For each row, the nearest value on one side, which in a period may lie round the end.
  [[nodiscard]] std::vector<Known> neighbours(int direction) const {
    const std::ptrdiff_t count = std::ssize(readings_);
    std::vector<Known> found(count);
    Known last;
    for (std::ptrdiff_t n = period_ ? -count : 0; n < count; ++n) {
      const std::ptrdiff_t place = (n + count) % count;
      const std::ptrdiff_t k = direction < 0 ? place : count - 1 - place;
      found[k] = last;
      if (!readings_[k].is_hole())
        last.emplace(readings_[k].t + (n < 0 ? direction * period_.value_or(0) : 0), readings_[k].value);
    }
    return found;
  }

  /// A step's value counts until the next row, and a line's between the values on either side.
  [[nodiscard]] bool is_needed(std::size_t k, const Known& before, const Known& after) const {
    if (period_) return true;
    const double from = is_stepped_ || !before ? readings_[k].t : before->first;
    const double next_row = k + 1 < readings_.size() ? readings_[k + 1].t : INFINITY;
    const double to = is_stepped_ || !after ? next_row : after->first;
    return to > run_.start && (from < run_.end || readings_[k].t == run_.start);
  }

  [[nodiscard]] double filling(double t, const Known& before, const Known& after) const {
    const Value& gaps = entry_["gaps"];
    if (gaps.is_null()) return NAN;
    if (gaps.text == "previous") return before ? before->second : NAN;
    if (gaps.text != "linear") return read_number(gaps.text, '.').value_or(NAN);
    if (!before || !after) return NAN;
    return std::lerp(before->second, after->second, (t - before->first) / (after->first - before->first));
  }

  /// Fills those that it can, and drops the others that the run does not need.
  void mend_holes() {
    const std::vector<Known> before = neighbours(-1);
    const std::vector<Known> after = neighbours(1);
    for (std::size_t k = 0; k < readings_.size(); ++k) {
      Reading& hole = readings_[k];
      if (!hole.is_hole()) continue;
      if (hole.may_fill) hole.value = filling(hole.t, before[k], after[k]);
      if (!hole.is_hole() || !is_needed(k, before[k], after[k])) continue;
      throw table_.error_at(cells_[hole.row],
                            !hole.may_fill || entry_.find("gaps") == nullptr
                                ? hole.fault
                                : fmt::format("this value is missing, and there is none {} it to fill it "
                                              "from; fill it in, or keep the run off {}",
                                              before[k] ? "after" : "before", run_.clock.text(hole.t)));
    }
    // A step lasts up to the hole that follows it.
    for (std::size_t k = 1; k < readings_.size() && is_stepped_; ++k)
      if (readings_[k].is_hole()) readings_[k - 1].length = readings_[k].t - readings_[k - 1].t;
    std::erase_if(readings_, [](const Reading& each) { return each.is_hole(); });
    if (readings_.empty()) throw table_.error_at(cells_[0], "no row has a value in this column");
  }

  const Value& entry_;
  const RunSpan& run_;
  std::vector<std::string>& warnings_;
  DataTable table_;
  TimeColumns columns_;
  bool is_stepped_;
  std::optional<double> period_;
  std::size_t value_index_ = 0;
  Column cells_;
  std::vector<Reading> readings_;
};

} // namespace

Series read_series(const Location& file, const Value& entry, const RunSpan& run,
                   std::vector<std::string>& warnings) {
  if (const Value* gaps = entry.find("gaps");
      gaps != nullptr && gaps->text != "linear" && gaps->text != "previous" && !read_number(gaps->text, '.'))
    throw InputError(gaps->where, "'gaps' is linear, previous, or the number that fills them");
  return SeriesReader(file, entry, run, warnings).read();
}

ObservedTable read_observed(const Location& file, const Value& entry, const RunSpan& run,
                            std::vector<std::string>& warnings) {
  Value without_filling = entry;
  without_filling.set("gaps", Value::scalar("0")); // So that no message asks for it. Nothing is filled.
  return SeriesReader(file, without_filling, run, warnings).read_as_observed();
}

MissingValues read_missing(const Value& entry) {
  const Value* given = entry.find("missing");
  MissingValues missing;
  if (given == nullptr) return missing;
  missing.is_complete = given->is_list() && given->items.empty();
  for (const Value& item : given->is_scalar() ? std::vector{*given} : given->items) {
    if (const std::optional<double> code = read_number(item.text, '.'))
      missing.codes.push_back(*code);
    else if (item.text == "none")
      missing.is_complete = true;
    else if (entry.find("raster") == nullptr || is_mark_of_a_hole(item.text))
      missing.words.push_back(item.text);
    else
      throw InputError(item.where, "'missing' is a number, a list of them, or none");
  }
  return missing;
}

} // namespace epifront
