// One variable of a NetCDF file, with its axes in any order.
#include "meshes/geodata/netcdf_axes.hpp"
#include "meshes/geodata/projections.hpp"
#include "meshes/geodata/raster_file.hpp"
#include "text/row_choice.hpp"
#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <cmath>
#include <fmt/format.h>
#include <fstream>
#include <numeric>
#include <ogr_spatialref.h>

namespace epifront {
namespace {

std::string name_for_bands(const GDALMDArray& array) {
  return array.GetFullName().rfind('/') == 0 ? array.GetName() : array.GetFullName();
}

Dataset open_as_bands(const std::string& path, const GDALMDArray& array) {
  return open_dataset(fmt::format("NETCDF:\"{}\":{}", path, name_for_bands(array)), GDAL_OF_RASTER,
                      {"netCDF"});
}

/// Not coordinates, their bounds, or text.
bool holds_a_map(const NetcdfArray& array, const std::vector<NetcdfArray>& arrays) {
  const auto serves = [&](const NetcdfArray& other) {
    const std::string named =
        fmt::format(" {} {} {} ", text_attribute(*other, "bounds"), text_attribute(*other, "climatology"),
                    text_attribute(*other, "coordinates"));
    return named.find(" " + array->GetName() + " ") != std::string::npos;
  };
  const std::string& name = array->GetName();
  return array->GetDimensionCount() >= 2 && array->GetDataType().GetClass() == GEDTC_NUMERIC &&
         !name.ends_with("_bnds") && !name.ends_with("_bounds") && std::ranges::none_of(arrays, serves);
}

NetcdfArray chosen_variable(const RasterSource& source, const std::vector<NetcdfArray>& arrays) {
  std::vector<NetcdfArray> maps;
  std::vector<std::string> names;
  for (const NetcdfArray& array : arrays) {
    if (!holds_a_map(array, arrays)) continue;
    maps.push_back(array);
    names.push_back(array->GetFullName().substr(1));
  }
  const std::string& wanted = source.variable.empty() ? source.name : source.variable;
  std::vector<NetcdfArray> named;
  std::ranges::copy_if(maps, std::back_inserter(named), [&](const NetcdfArray& array) {
    return array->GetFullName().ends_with(wanted.starts_with('/') ? wanted : "/" + wanted);
  });
  if (named.size() == 1) return named[0];
  if (source.variable.empty() && maps.size() == 1) return maps[0];
  const std::string file = source.path.string();
  throw InputError(source.where,
                   maps.empty() ? file + " has no variable over two axes"
                   : source.variable.empty() || !named.empty()
                       ? fmt::format("{} holds several variables; choose one with the key 'variable': {}",
                                     file, joined(names))
                       : fmt::format("{} has no variable '{}'{}", file, wanted, suggestion(wanted, names)));
}

/// The netCDF library gives zeros for what a broken download has cut off a file of its classic formats.
void refuse_short_file(const RasterSource& source, const std::string& path,
                       const std::vector<NetcdfArray>& arrays) {
  std::string start(3, ' ');
  if (!std::ifstream(path).read(start.data(), std::ssize(start)) || start != "CDF") return;
  const auto size = static_cast<double>(std::filesystem::file_size(path));
  // This GDAL may present signed bytes as 16-bit numbers in arrays, but does not in bands.
  const auto is_stored_in_bytes = [&](const GDALMDArray& array) {
    const Dataset bands = open_as_bands(path, array);
    return !bands || GDALGetRasterCount(bands.get()) == 0 ||
           GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(bands.get(), 1))) == 1;
  };
  double needed = 0;
  for (const NetcdfArray& array : arrays)
    if (array->GetDataType().GetClass() == GEDTC_NUMERIC)
      needed += static_cast<double>(array->GetTotalElementsCount()) *
                static_cast<double>(array->GetDataType().GetSize());
  for (const NetcdfArray& array : arrays)
    if (needed > size && array->GetDataType().GetNumericDataType() == GDT_Int16 && is_stored_in_bytes(*array))
      needed -= static_cast<double>(array->GetTotalElementsCount());
  if (needed > size)
    throw InputError(source.where,
                     fmt::format("{} is cut short: it has {:.0f} bytes, and its arrays take {:.0f}",
                                 source.path.string(), size, needed));
}

/// What the library stores where nothing was written, unless `_FillValue` says otherwise.
std::vector<double> default_fill(GDALDataType type) {
  switch (type) {
  case GDT_Int16: return {-32767};
  case GDT_UInt16: return {65535};
  case GDT_Int32: return {-2147483647};
  case GDT_UInt32: return {4294967295};
  case GDT_Float32:
  case GDT_Float64: return {9.969209968386869e36};
  default: return {};
  }
}

class NetcdfFile : public RasterFile {
public:
  NetcdfFile(Dataset dataset, NetcdfArray array, const std::vector<NetcdfArray>& arrays)
      : dataset_(std::move(dataset)), array_(std::move(array)), start_(array_->GetDimensionCount()) {
    for (const auto& dimension : array_->GetDimensions())
      axes_.emplace_back(*dimension, arrays);
    find_map_axes();
  }

  /// Returns whether its coordinates say where its pixels lie.
  bool place(const RasterSource& source, const std::string& path) {
    const NetcdfAxis& x = axes_[along_[0]];
    const NetcdfAxis& y = axes_[along_[1]];
    if (!x.has_coordinates() || !y.has_coordinates()) return false;
    std::array edges{x.edge_and_step(), y.edge_and_step()};
    for (const int axis : {0, 1}) // A lone row or column is taken to have square pixels.
      if (auto& [edge, step] = edges[axis]; std::isnan(step)) {
        step = std::abs(edges[1 - axis][1]);
        edge -= step / 2;
      }
    if (std::isnan(edges[0][1])) return false;
    pixels.wkt = coordinate_system_of(source, path);
    const OGRSpatialReference reference = spatial_reference(pixels.wkt);
    const bool is_in_km = lower_case(x.unit()) == "km" || lower_case(x.unit()).starts_with("kilomet");
    const double units = is_in_km && reference.IsProjected() != 0 ? 1000 / reference.GetLinearUnits() : 1;
    pixels.columns = static_cast<int>(x.size());
    pixels.rows = static_cast<int>(y.size());
    pixels.transform = {units * edges[0][0], units * edges[0][1], 0, units * edges[1][0], 0,
                        units * edges[1][1]};
    return true;
  }

  void describe_values() {
    scale = array_->GetScale();
    offset = array_->GetOffset();
    const GDALDataType type = array_->GetDataType().GetNumericDataType();
    has_bytes = type == GDT_Byte;
    nodata_.codes = number_attribute(*array_, "_FillValue");
    if (nodata_.codes.empty()) nodata_.codes = default_fill(type);
    std::ranges::copy(number_attribute(*array_, "missing_value"), std::back_inserter(nodata_.codes));
    read_valid_range(type);
    facts.unit = array_->GetUnit();
    facts.variable = array_->GetName();
    facts.has_classes = array_->GetAttribute("flag_values") || array_->GetAttribute("flag_meanings");
  }

  /// Settles a place on each axis but those of the map and of time.
  void choose_layer(const RasterSource& source) {
    std::vector<std::size_t> open(axes_.size());
    std::iota(open.begin(), open.end(), 0);
    std::erase_if(open, [&](std::size_t k) { return k == along_[0] || k == along_[1]; });
    for (const Value& item : source.select.items)
      std::erase(open, select(item, open, source));
    if (source.band) return choose_band(source, *source.band, open);
    std::ranges::stable_sort(open, std::greater(), [&](std::size_t k) { return axes_[k].size() > 1; });
    for (const std::size_t k : open) {
      if (!facts.time && (facts.time = axes_[k].times()))
        time_axis_ = k;
      else if (axes_[k].size() != 1)
        refuse_open_axis(axes_[k], open.size() == 1);
    }
  }

  bool read(std::size_t time, const Window& window, std::span<double> values) override {
    if (!read_layer(start_, time, window, values)) return false;
    std::vector<double> others(fallbacks_.empty() ? 0 : values.size());
    for (const auto& [axis, place] : fallbacks_) {
      std::vector<GUInt64> start = start_;
      start[axis] = place;
      if (!read_layer(start, time, window, others)) return false;
      std::ranges::transform(values, others, values.begin(),
                             [](double first, double next) { return std::isnan(first) ? next : first; });
    }
    return true;
  }

private:
  bool read_layer(std::vector<GUInt64> start, std::size_t time, const Window& window,
                  std::span<double> values) const {
    std::vector<std::size_t> count(start.size(), 1);
    if (time_axis_) start[*time_axis_] = time;
    start[along_[0]] = window.first_column;
    start[along_[1]] = window.first_row;
    count[along_[0]] = window.columns;
    count[along_[1]] = window.rows;
    // GDAL reads one number at a time into a buffer that is not in the file's order.
    const bool is_transposed = along_[0] < along_[1];
    std::vector<double> stored(values.size());
    if (!array_->Read(start.data(), count.data(), nullptr, nullptr, GDALExtendedDataType::Create(GDT_Float64),
                      stored.data()))
      return false;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double value = stored[is_transposed ? k % window.columns * window.rows + k / window.columns : k];
      values[k] = nodata_.has_code(value) || value < valid_[0] || value > valid_[1] ? NAN : value;
    }
    return true;
  }

  /// GDAL's bands know more of CF's projections than its arrays do, such as those in km.
  [[nodiscard]] std::string coordinate_system_of(const RasterSource& source, const std::string& path) const {
    const std::string mapping = text_attribute(*array_, "grid_mapping");
    const Dataset bands = mapping.empty() || !source.crs.empty() ? nullptr : open_as_bands(path, *array_);
    const OGRSpatialReference* own =
        bands ? OGRSpatialReference::FromHandle(GDALGetSpatialRef(bands.get())) : nullptr;
    std::string wkt = coordinate_system(source, own != nullptr ? own : array_->GetSpatialRef().get());
    if (!wkt.empty() || !source.crs.empty()) return wkt;
    if (axes_[along_[0]].is_longitude()) return wgs84_wkt();
    if (lower_case(axes_[along_[0]].unit()).starts_with("deg"))
      throw InputError("its axes are in degrees, but are not longitude and latitude. For a rotated pole, "
                       "give the key 'crs' as "
                       "'+proj=ob_tran +o_proj=longlat +o_lat_p=P +lon_0=L +datum=WGS84', with P the pole's "
                       "latitude and L "
                       "its longitude plus 180");
    return "";
  }

  /// Those that say so, or else the last two, as CF recommends.
  void find_map_axes() {
    along_ = {axes_.size() - 1, axes_.size() - 2};
    std::array<std::optional<std::size_t>, 2> found;
    for (std::size_t k = 0; k < axes_.size(); ++k)
      if (const std::optional<int> direction = axes_[k].direction()) found[*direction] = k;
    if (found[0] && found[1])
      along_ = {*found[0], *found[1]};
    else if (axes_[along_[0]].times() || axes_[along_[1]].times())
      throw InputError(
          fmt::format("its variable '{}' is no map: it has no axes for x and y, or longitude and latitude",
                      array_->GetName()));
  }

  /// CF gives it for the stored values. A range of fractions on packed whole numbers is for the true ones.
  void read_valid_range(GDALDataType type) {
    for (const auto& [name, first] : {std::pair("valid_range", 0), {"valid_min", 0}, {"valid_max", 1}}) {
      const std::vector<double> ends = number_attribute(*array_, name);
      if (ends.empty() || first + ends.size() > valid_.size()) continue;
      const bool is_unpacked =
          GDALDataTypeIsInteger(type) != 0 &&
          GDALDataTypeIsFloating(array_->GetAttribute(name)->GetDataType().GetNumericDataType()) != 0;
      for (std::size_t k = 0; k < ends.size() && (!is_unpacked || scale > 0); ++k)
        valid_[first + k] = is_unpacked           ? std::round((ends[k] - offset) / scale)
                            : type == GDT_Float32 ? static_cast<float>(ends[k])
                                                  : ends[k];
    }
    if (valid_[0] > valid_[1]) valid_ = {-INFINITY, INFINITY}; // Written as signed, for unsigned values.
  }

  /// Returns the axis that it settled.
  std::size_t select(const Value& item, const std::vector<std::size_t>& open, const RasterSource& source) {
    std::vector<std::string> names(open.size());
    std::ranges::transform(open, names.begin(), [&](std::size_t k) { return axes_[k].name(); });
    const std::optional<std::size_t> found = find_name(names, item.key);
    if (!found)
      throw InputError(item.key_where,
                       fmt::format("'{}' in {} has no further axis '{}'{}", array_->GetName(),
                                   source.path.string(), item.key, suggestion(item.key, names)));
    const std::size_t axis = open[*found];
    const std::vector<std::string> labels = axes_[axis].labels();
    std::vector<std::size_t> places;
    for (const Value& wanted : item.is_scalar() ? std::vector{item} : item.items) {
      const std::vector<bool> is_it = texts_equal_to(labels, wanted.text);
      if (places.emplace_back(std::ranges::find(is_it, true) - is_it.begin()) == labels.size())
        throw InputError(wanted.where, fmt::format("the axis '{}' has no value {}; it has {}", item.key,
                                                   wanted.text, some_of(labels)));
    }
    start_[axis] = places[0];
    for (auto place = places.begin() + 1; place != places.end(); ++place)
      fallbacks_.emplace_back(axis, *place);
    return axis;
  }

  /// Bands count through all the open axes, the last fastest, as in GDAL's tools.
  void choose_band(const RasterSource& source, int band, const std::vector<std::size_t>& open) {
    std::size_t rest = band - 1;
    std::size_t bands = 1;
    std::vector<std::string> places;
    for (auto k = open.rbegin(); k != open.rend(); ++k) {
      const NetcdfAxis& axis = axes_[*k];
      if (axis.size() == 0) throw no_such_band(source, 0);
      start_[*k] = rest % axis.size();
      rest /= axis.size();
      bands *= axis.size();
      if (axis.size() > 1)
        places.insert(places.begin(), fmt::format("number {} of '{}'", start_[*k] + 1, axis.name()));
    }
    if (rest > 0) throw no_such_band(source, bands);
    if (places.size() > 1)
      facts.warnings.push_back(
          fmt::format("bands count through several axes of {}, so band {} is {}; the key 'select' "
                      "settles an axis by its value",
                      source.path.string(), band, joined(places, " and ")));
  }

  static std::string some_of(std::vector<std::string> labels) {
    constexpr std::size_t most_listed = 12;
    if (labels.size() > most_listed) {
      labels.erase(labels.begin() + most_listed - 2, labels.end() - 1);
      labels.insert(labels.end() - 1, "...");
    }
    return joined(labels);
  }

  [[noreturn]] void refuse_open_axis(const NetcdfAxis& axis, bool is_only_one) const {
    const std::vector<std::string> labels = axis.labels();
    // ERA5 has each time under one of its versions.
    const std::string choice = axis.name() == "expver" ? "[" + joined(labels) + "]"
                               : labels.empty()        ? ""
                                                       : labels[0];
    const bool is_called_time = lower_case(axis.name()).find("time") != std::string::npos;
    throw InputError(fmt::format(
        "its variable '{}' has the further axis '{}'{}, with the values {}. Pick one, as with "
        "'select: {{{}: {}}}'. The key 'band' picks {} by number",
        array_->GetName(), axis.name(),
        is_called_time && !facts.time ? ", which lacks units such as 'days since 2024-01-01'" : "",
        some_of(labels), axis.name(), choice, is_only_one ? "it" : "one time"));
  }

  Dataset dataset_;
  NetcdfArray array_;
  std::vector<NetcdfAxis> axes_;
  std::array<std::size_t, 2> along_{}; ///< The axes of x and y.
  std::optional<std::size_t> time_axis_;
  std::vector<GUInt64> start_;
  /// Further places on an axis, for the pixels that the first has no data for.
  std::vector<std::pair<std::size_t, std::size_t>> fallbacks_;
  MissingValues nodata_;
  std::array<double, 2> valid_{-INFINITY, INFINITY};
};

} // namespace

std::unique_ptr<RasterFile> open_netcdf(const RasterSource& source, const std::string& path,
                                        std::string& variable) {
  Dataset dataset = open_dataset(path, GDAL_OF_MULTIDIM_RASTER, {"netCDF"});
  if (!dataset) return nullptr;
  const std::vector<NetcdfArray> arrays = arrays_in(GDALDataset::FromHandle(dataset.get())->GetRootGroup());
  refuse_short_file(source, path, arrays);
  const NetcdfArray array = chosen_variable(source, arrays);
  variable = name_for_bands(*array);
  try {
    auto file = std::make_unique<NetcdfFile>(std::move(dataset), array, arrays);
    if (!file->place(source, path)) return nullptr;
    file->describe_values();
    file->choose_layer(source);
    if (!file->facts.time && !source.band) file->facts.time = lone_time(arrays);
    return file;
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with("error")) throw; // It has its place.
    throw InputError(source.where, fmt::format("cannot read {}: {}", source.path.string(), error.cause()));
  }
}

} // namespace epifront
