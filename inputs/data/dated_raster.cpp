#include "inputs/data/dated_raster.hpp"

#include "inputs/data/series_span.hpp"
#include "inputs/sections.hpp"
#include "text/dated_names.hpp"
#include "text/dates.hpp"
#include "text/limits.hpp"

#include <fmt/format.h>
#include <glob.h>
#include <utility>

namespace epifront {
namespace {

namespace fs = std::filesystem;

struct DatedSlice {
  RasterSlices::Slice slice;
  double t = 0;
  double from = 0; ///< The period that it stands for, which may be the instant t.
  double to = 0;
};

/// Only * and ? are wild.
std::vector<fs::path> matching_files(const fs::path& pattern, const Location& where) {
  std::string escaped;
  for (const char c : pattern.string())
    escaped += c == '[' || c == ']' || c == '\\' ? std::string{'\\', c} : std::string{c};
  glob_t found{};
  std::vector<fs::path> files;
  if (glob(escaped.c_str(), 0, nullptr, &found) == 0)
    files.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  // GIS programs leave these beside a raster.
  std::erase_if(files, [](const fs::path& file) {
    return std::ranges::count(std::array<fs::path, 6>{".xml", ".ovr", ".msk", ".prj", ".tfw", ".aux"},
                              file.extension()) > 0;
  });
  if (files.empty()) throw InputError(where, "no file matches " + pattern.string());
  if (files.size() > limits::slices)
    throw InputError(where, fmt::format("this is over the limit of {} files", limits::slices));
  return files;
}

bool is_pattern(const fs::path& path) {
  std::error_code ignored;
  return path.string().find_first_of("*?") != std::string::npos && !fs::exists(path, ignored);
}

class Timetabler {
public:
  Timetabler(const Value& entry, const RunSpan& run, RasterData& data, Case& result)
      : entry_(entry), named_(entry["raster"]), run_(run), data_(data), source_(data.source),
        result_(result) {}

  void read() {
    if (named_.is_map())
      for (const Value& item : named_.items)
        files_.emplace_back(item.text);
    else
      files_ =
          is_pattern(source_.path) ? matching_files(source_.path, source_.where) : std::vector{source_.path};
    const std::string shown = named_.is_map() ? "the set of rasters" : source_.path.string();
    source_.path = files_[0];
    data_.facts = inspect_values(source_);
    for (const std::string& cause : data_.facts.warnings)
      result_.warnings.push_back(diagnostic(source_.where, "warning", cause));
    const std::optional<TimeAxis> axis = std::exchange(data_.facts.time, std::nullopt);
    if (files_.size() == 1 && axis && axis->times.size() == 1 && axis->kind == TimeAxis::Kind::dates)
      data_.only_date = axis->times[0];
    if (files_.size() == 1 && (!axis || axis->times.size() == 1)) return refuse_keys_of_time();
    if (named_.is_map())
      add_given_times();
    else if (axis)
      add_axes();
    else
      add_dates_of_names();
    make_timetable(shown);
  }

private:
  void refuse_keys_of_time() const {
    for (const char* key : {"interpolate", "repeat"})
      if (const Value* item = entry_.find(key))
        throw InputError(item->key_where,
                         fmt::format("'{}' is a key of a series, or of a raster with several times; "
                                     "this has one",
                                     key));
  }

  void require_date() const {
    if (!run_.clock.date)
      throw InputError(
          source_.where,
          fmt::format("'{}' varies in time and has dates, so the case needs the date of t = 0, as in `time: "
                      "{{date: 2024-01-01}}`{}",
                      entry_.key, files_.size() == 1 ? "; or 'band' picks one time" : ""));
  }

  [[nodiscard]] int year_of_the_case() const {
    return run_.clock.date ? static_cast<int>(date_of(*run_.clock.date).year()) : common_year;
  }

  void add(RasterSlices::Slice slice, CalendarPeriod period, bool has_year) {
    has_years_ = has_year;
    if (has_year) require_date();
    run_.clock.require_calendar(source_.where);
    const double t = run_.clock.t_of(period.first_day);
    slices_.push_back({slice, t, t, run_.clock.t_of(period.first_day + period.days)});
  }

  void add_given_times() {
    for (const Value& item : named_.items) {
      RasterSource one = source_;
      one.path = item.text;
      if (const std::optional<TimeAxis> axis = inspect_values(one).time; axis && axis->times.size() > 1)
        throw InputError(
            item.where,
            "this file has several times of its own; name such files with a pattern, as in rain_*.nc");
      const Value key = Value::scalar(item.key, item.key_where);
      if (const std::optional<CalendarPeriod> period = read_period(key.text)) {
        add({slices_.size(), 0}, *period, true);
        continue;
      }
      if (const std::size_t dash = key.text.find('-');
          dash == key.text.rfind('-') && is_year(key.text.substr(0, dash)) && dash != std::string::npos)
        throw InputError(key.where, "write a whole date, as in 2024-03-01");
      const double t = time_value(key, result_);
      slices_.push_back({{slices_.size(), 0}, t, t, t});
    }
  }

  void add_axes() {
    for (std::size_t file = 0; file < files_.size(); ++file) {
      RasterSource one = source_;
      one.path = files_[file];
      const std::optional<TimeAxis> axis = inspect_values(one).time;
      if (!axis) throw InputError(source_.where, one.path.string() + " has no time axis, as the others do");
      if (slices_.size() + axis->times.size() > limits::slices)
        throw InputError(source_.where, fmt::format("this is over the limit of {} times", limits::slices));
      for (std::size_t k = 0; k < axis->times.size(); ++k)
        add_from_axis({file, k}, *axis);
    }
  }

  void add_from_axis(RasterSlices::Slice slice, const TimeAxis& axis) {
    const double time = axis.times[slice.index];
    if (!std::isfinite(time))
      throw InputError(source_.where, files_[slice.file].string() + " has a time that is no number");
    if (axis.kind == TimeAxis::Kind::months_of_any_year)
      return add(slice, months_from(year_of_the_case(), static_cast<int>(time)), false);
    if (axis.kind == TimeAxis::Kind::days_of_any_year)
      return add(slice, {months_from(year_of_the_case(), 1).first_day + time - 1, 0}, false);
    has_years_ = axis.kind == TimeAxis::Kind::dates;
    if (has_years_) require_date();
    run_.clock.require_calendar(source_.where);
    const auto t_of = [&](double day) {
      return has_years_ ? run_.clock.t_of(day) : run_.clock.of_days(days_between(0, day));
    };
    const auto [from, to] = axis.bounds.empty() ? std::array{time, time} : axis.bounds[slice.index];
    const double t = t_of(time);
    slices_.push_back({slice, t, std::min(t, t_of(from)), std::max(t, t_of(to))});
  }

  /// The names start where the pattern's first wild part does, since folders may hold the year.
  void add_dates_of_names() {
    const std::string pattern = named_.text;
    const auto depth = std::count(pattern.begin() + static_cast<std::ptrdiff_t>(pattern.find_first_of("*?")),
                                  pattern.end(), '/');
    std::vector<std::string> names;
    for (const fs::path& file : files_) {
      fs::path folder = file.parent_path();
      for (int k = 0; k < depth; ++k)
        folder = folder.parent_path();
      names.push_back(
          fs::path(folder.empty() ? file : file.lexically_relative(folder)).replace_extension().string());
    }
    const NameDates dates = [&] {
      try {
        return dates_in_names(names, year_of_the_case());
      } catch (const InputError& error) {
        throw InputError(source_.where,
                         fmt::format("cannot tell the dates of these files from their names: {}. Give each "
                                     "its date, as in `raster: {{2024-01-01: {}, ...}}`",
                                     error.cause(), files_[0].filename().string()));
      }
    }();
    for (const CalendarPeriod& period : dates.periods)
      add({slices_.size(), 0}, period, dates.has_years);
  }

  void make_timetable(const std::string& shown) {
    const bool is_stepped = entry_["interpolate"].text == "step";
    for (DatedSlice& each : slices_)
      if (is_stepped) each.t = each.from;
    std::ranges::stable_sort(slices_, {}, &DatedSlice::t);
    if (const auto twice = std::ranges::adjacent_find(slices_, {}, &DatedSlice::t); twice != slices_.end())
      throw InputError(source_.where, fmt::format("{} is given twice, in {}{}", run_.clock.text(twice->t),
                                                  files_[twice->slice.file].string(),
                                                  twice->slice.file == twice[1].slice.file
                                                      ? ""
                                                      : " and in " + files_[twice[1].slice.file].string()));
    FileSeries file{.series = {.name = entry_.key,
                               .source = nullptr,
                               .rows = {},
                               .is_stepped = is_stepped,
                               .counts_slices = true},
                    .covers_from = slices_.front().from,
                    .covers_to = slices_.back().to,
                    .has_years = has_years_,
                    .first_where = source_.where,
                    .last_where = source_.where,
                    .file_name = shown,
                    .parts = "times"};
    for (const DatedSlice& each : slices_)
      file.series.rows.push_back({each.t, static_cast<double>(file.series.rows.size()), 0});
    file.series.reading = fmt::format("{} times{}, from {} to {}", slices_.size(),
                                      files_.size() > 1 ? fmt::format(" in {} files", files_.size()) : "",
                                      run_.clock.text(slices_.front().t), run_.clock.text(slices_.back().t));
    std::vector<TimeSpan> spans;
    for (const DatedSlice& each : slices_)
      spans.push_back({each.to > each.from ? each.from : each.t, each.to - each.from});
    warn_of_absent_times(file, spans, entry_, run_, "", result_.warnings);
    Series timetable = fitted_to_run(std::move(file), entry_, run_, result_.warnings);
    if (!timetable.repeats) cut_to_run(timetable);
    RasterSlices kept{files_, {}};
    for (const DatedSlice& each : slices_)
      kept.slices.push_back(each.slice);
    source_.path = files_[kept.slices[0].file];
    source_.slices = std::make_shared<const RasterSlices>(std::move(kept));
    data_.timetable = result_.series.size();
    result_.series.push_back(std::move(timetable));
  }

  /// What lies outside the run is then never read.
  void cut_to_run(Series& timetable) {
    const auto first = static_cast<std::ptrdiff_t>(timetable.place(run_.start).before);
    const Series::Place at_end = timetable.place(run_.end);
    const auto last = static_cast<std::ptrdiff_t>(at_end.share > 0 ? at_end.after : at_end.before);
    slices_ = {slices_.begin() + first, slices_.begin() + last + 1};
    timetable.rows = {timetable.rows.begin() + first, timetable.rows.begin() + last + 1};
    for (Series::Row& row : timetable.rows)
      row.value -= static_cast<double>(first);
  }

  const Value& entry_;
  const Value& named_;
  const RunSpan& run_;
  RasterData& data_;
  RasterSource& source_;
  Case& result_;
  std::vector<fs::path> files_;
  std::vector<DatedSlice> slices_;
  bool has_years_ = false;
};

} // namespace

void read_raster_times(const Value& entry, const RunSpan& run, RasterData& data, Case& result) {
  Timetabler(entry, run, data, result).read();
}

} // namespace epifront
