#include "meshes/geodata/netcdf_axes.hpp"

#include "meshes/geodata/projections.hpp"
#include "text/calendar.hpp"
#include "text/cf_time.hpp"
#include "text/limits.hpp"
#include "text/unicode.hpp"

#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

/// A longer axis is a damaged header rather than a map.
constexpr std::size_t longest_axis = 50'000'000;

bool is_numeric(const GDALMDArray& array) {
  return array.GetDataType().GetClass() == GEDTC_NUMERIC;
}

/// Reads all of an array into a buffer of this type.
void read_whole_array(const GDALMDArray& array, const GDALExtendedDataType& type, void* buffer) {
  const std::vector<GUInt64> start(array.GetDimensionCount());
  std::vector<std::size_t> count;
  for (const auto& dimension : array.GetDimensions())
    count.push_back(dimension->GetSize());
  if (!array.Read(start.data(), count.data(), nullptr, nullptr, type, buffer))
    throw InputError("its array '" + array.GetName() + "' cannot be read");
}

std::vector<double> numbers_of(const GDALMDArray& array) {
  if (array.GetTotalElementsCount() > longest_axis)
    throw InputError(
        fmt::format("its array '{}' is over the limit of {} coordinates", array.GetName(), longest_axis));
  std::vector<double> values(array.GetTotalElementsCount());
  if (!values.empty()) read_whole_array(array, GDALExtendedDataType::Create(GDT_Float64), values.data());
  for (double& value : values)
    value = value * array.GetScale() + array.GetOffset();
  return values;
}

bool is_one_of(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, lower_case(word)) > 0;
}

bool is_in_degrees(const std::string& unit, const std::string& way) {
  const std::string text = lower_case(unit);
  return text.starts_with("degree") && (text.ends_with(way) || (text.ends_with(way[0]) && text != "degree"));
}

CfClock clock_of(const GDALMDArray& dates) {
  return {dates.GetUnit(), text_attribute(dates, "calendar")};
}

double day_by(const CfClock& clock, double value, const std::string& axis) {
  const std::optional<double> day = clock.day(value);
  if (!day) throw InputError(fmt::format("{:.10g} on its axis '{}' is no date", value, axis));
  return *day;
}

/// A climatology's bounds run from its first January, say, to the end of its last. This is the one around
/// `time`.
std::array<double, 2> in_one_year(std::array<double, 2> bounds, double time) {
  const auto moved = [&](double day, int years_on) {
    const std::chrono::year_month_day date = date_of(day);
    return months_from(static_cast<int>(date_of(time).year()) + years_on,
                       static_cast<int>(static_cast<unsigned>(date.month())))
               .first_day +
           (static_cast<unsigned>(date.day()) - 1) + (day - std::floor(day));
  };
  return {moved(bounds[0], moved(bounds[0], 0) <= time ? 0 : -1),
          moved(bounds[1], moved(bounds[1], 0) > time ? 0 : 1)};
}

/// An axis of years, of months or days within a year, or of days from t = 0, as xarray's groups are.
std::optional<TimeAxis> as_plain_counts(TimeAxis axis, const std::string& name, const std::string& unit) {
  const auto are_between = [&](double lowest, double highest) {
    return std::ranges::all_of(axis.times,
                               [&](double n) { return n >= lowest && n <= highest && n == std::floor(n); });
  };
  if ((is_one_of(name, {"year"}) || is_one_of(unit, {"year", "years"})) && are_between(1000, 3000)) {
    axis.bounds.clear();
    for (double& time : axis.times) {
      const CalendarPeriod year = months_from(static_cast<int>(time), 1, months_in_a_year);
      axis.bounds.push_back({time = year.first_day, year.first_day + year.days});
    }
  } else if ((is_one_of(name, {"month"}) || is_one_of(unit, {"month", "months"})) &&
             are_between(1, months_in_a_year)) {
    axis.kind = TimeAxis::Kind::months_of_any_year;
  } else if (is_one_of(name, {"dayofyear", "doy"}) && are_between(1, std::ceil(calendar_year))) {
    axis.kind = TimeAxis::Kind::days_of_any_year;
  } else if (is_one_of(unit, {"day", "days", "d"})) {
    axis.kind = TimeAxis::Kind::days;
  } else {
    return std::nullopt;
  }
  return axis;
}

} // namespace

std::vector<NetcdfArray> arrays_in(const std::shared_ptr<GDALGroup>& group) {
  std::vector<NetcdfArray> arrays;
  if (!group) return arrays;
  constexpr std::array<const char*, 2> with_single_numbers{"SHOW_ZERO_DIM=YES", nullptr};
  for (const std::string& name : group->GetMDArrayNames(with_single_numbers.data()))
    if (NetcdfArray array = group->OpenMDArray(name)) arrays.push_back(std::move(array));
  for (const std::string& name : group->GetGroupNames())
    std::ranges::copy(arrays_in(group->OpenGroup(name)), std::back_inserter(arrays));
  return arrays;
}

std::string text_attribute(const GDALMDArray& array, const std::string& name) {
  const std::shared_ptr<GDALAttribute> attribute = array.GetAttribute(name);
  const char* text = attribute ? attribute->ReadAsString() : nullptr;
  return text != nullptr ? text : "";
}

std::vector<double> number_attribute(const GDALMDArray& array, const std::string& name) {
  const std::shared_ptr<GDALAttribute> attribute = array.GetAttribute(name);
  if (!attribute) return {};
  if (attribute->GetDataType().GetClass() == GEDTC_NUMERIC) return attribute->ReadAsDoubleArray();
  const std::string text = text_attribute(array, name); // Some providers write numbers as text.
  char* end = nullptr;
  const double number = CPLStrtod(text.c_str(), &end);
  return end != text.c_str() ? std::vector{number} : std::vector<double>();
}

NetcdfAxis::NetcdfAxis(const GDALDimension& dimension, const std::vector<NetcdfArray>& arrays)
    : name_(dimension.GetName()), type_(dimension.GetType()), size_(dimension.GetSize()) {
  for (const NetcdfArray& array : arrays) {
    if (array->GetDimensionCount() != 1 ||
        array->GetDimensions()[0]->GetFullName() != dimension.GetFullName())
      continue;
    const bool is_own = array->GetName() == name_;
    const bool is_place = is_in_degrees(array->GetUnit(), "east") || is_in_degrees(array->GetUnit(), "north");
    if (is_own || (!coordinates_ && is_place)) coordinates_ = array;
    if (is_numeric(*array) && CfClock::has_dates(array->GetUnit()) && (is_own || !dates_)) dates_ = array;
  }
  const NetcdfArray& bounded = dates_ ? dates_ : coordinates_;
  if (!bounded) return;
  is_climatology_ = !text_attribute(*bounded, "climatology").empty();
  for (const NetcdfArray& array : arrays)
    if (array->GetName() == text_attribute(*bounded, is_climatology_ ? "climatology" : "bounds") &&
        is_numeric(*array) && array->GetDimensionCount() == 2 &&
        array->GetDimensions()[0]->GetSize() == size_ && array->GetDimensions()[1]->GetSize() == 2)
      bounds_ = array;
}

std::optional<int> NetcdfAxis::direction() const {
  const std::string axis = coordinates_ ? text_attribute(*coordinates_, "axis") : "";
  if (is_in_degrees(unit(), "east")) return 0;
  if (is_in_degrees(unit(), "north")) return 1;
  if (type_ == GDAL_DIM_TYPE_HORIZONTAL_X || axis == "X" ||
      is_one_of(name_, {"x", "lon", "long", "longitude", "rlon", "easting"}))
    return 0;
  if (type_ == GDAL_DIM_TYPE_HORIZONTAL_Y || axis == "Y" ||
      is_one_of(name_, {"y", "lat", "latitude", "rlat", "northing"}))
    return 1;
  return std::nullopt;
}

bool NetcdfAxis::is_longitude() const {
  return is_in_degrees(unit(), "east") || (is_one_of(name_, {"lon", "long", "longitude"}) &&
                                           (unit().empty() || lower_case(unit()).starts_with("deg")));
}

std::vector<std::array<double, 2>> NetcdfAxis::bounds() const {
  std::vector<std::array<double, 2>> pairs;
  const std::vector<double> values = bounds_ ? numbers_of(*bounds_) : std::vector<double>();
  for (std::size_t k = 0; k < values.size(); k += 2)
    pairs.push_back({std::min(values[k], values[k + 1]), std::max(values[k], values[k + 1])});
  return pairs;
}

std::array<double, 2> NetcdfAxis::edge_and_step() const {
  constexpr double turn = 360;
  constexpr double most_off_centre = 0.1; // In pixels. The Gaussian grids of climate models stay within it.
  std::vector<double> centres = numbers_of(*coordinates_);
  if (centres.empty()) throw InputError("its axis '" + name_ + "' is empty");
  if (centres.size() == 1) {
    const double step = bounds_ ? bounds()[0][1] - bounds()[0][0] : NAN;
    return {centres[0] - (bounds_ ? step / 2 : 0), step};
  }
  for (std::size_t k = 1; k < centres.size() && is_longitude(); ++k)
    centres[k] = longitude_near(centres[k], centres[k - 1], turn);
  const double step = (centres.back() - centres.front()) / static_cast<double>(centres.size() - 1);
  for (std::size_t k = 0; k < centres.size(); ++k)
    if (!(std::abs(centres[k] - centres[0] - static_cast<double>(k) * step) <
          most_off_centre * std::abs(step)))
      throw InputError(
          fmt::format("its axis '{}' is not evenly spaced, as at {:.8g}; put it on an even grid first", name_,
                      centres[k]));
  return {centres[0] - step / 2, step};
}

std::optional<TimeAxis> NetcdfAxis::times() const {
  const bool has_numbers = coordinates_ && is_numeric(*coordinates_);
  if (!dates_ &&
      !(has_numbers && is_one_of(name_, {"t", "time", "year", "month", "dayofyear", "doy", "date"})))
    return std::nullopt;
  if (size_ > limits::slices)
    throw InputError(fmt::format("it is over the limit of {} times", limits::slices));
  TimeAxis axis{.times = numbers_of(dates_ ? *dates_ : *coordinates_), .bounds = bounds()};
  if (axis.times.empty()) throw InputError("its axis '" + name_ + "' is empty");
  if (!dates_ && !is_one_of(name_, {"date"})) return as_plain_counts(std::move(axis), name_, unit());
  const CfClock clock = dates_ ? clock_of(*dates_) : CfClock("day as %Y%m%d", "");
  const auto to_day = [&](double& value) { value = day_by(clock, value, name_); };
  std::ranges::for_each(axis.times, to_day);
  for (std::size_t k = 0; k < axis.bounds.size(); ++k) {
    std::ranges::for_each(axis.bounds[k], to_day);
    if (is_climatology_) axis.bounds[k] = in_one_year(axis.bounds[k], axis.times[k]);
  }
  return axis;
}

std::optional<TimeAxis> lone_time(const std::vector<NetcdfArray>& arrays) {
  for (const char* name : {"valid_time", "time"})
    for (const NetcdfArray& array : arrays)
      if (array->GetName() == name && array->GetDimensionCount() == 0 && is_numeric(*array) &&
          CfClock::has_dates(array->GetUnit()))
        return TimeAxis{.times = {day_by(clock_of(*array), numbers_of(*array).at(0), name)}, .bounds = {}};
  return std::nullopt;
}

std::vector<std::string> NetcdfAxis::labels() const {
  if (size_ > limits::slices)
    throw InputError(fmt::format("its axis '{}' is over the limit of {} values", name_, limits::slices));
  std::vector<std::string> texts;
  if (coordinates_ && coordinates_->GetDataType().GetClass() == GEDTC_STRING) {
    std::vector<char*> strings(size_);
    read_whole_array(*coordinates_, GDALExtendedDataType::CreateString(), strings.data());
    for (char* text : strings) {
      texts.emplace_back(text != nullptr ? text : "");
      CPLFree(text);
    }
  } else if (coordinates_ && is_numeric(*coordinates_)) {
    for (const double value : numbers_of(*coordinates_))
      texts.push_back(fmt::format("{:.7g}", value));
  }
  while (texts.size() < size_)
    texts.push_back(std::to_string(texts.size() + 1));
  return texts;
}

} // namespace epifront
