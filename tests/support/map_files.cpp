#include "tests/support/map_files.hpp"

#include "meshes/geodata/gdal_dataset.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>
#include <regex>

namespace epifront {
namespace {

GDALDriver& driver_named(const char* name) {
  start_gdal();
  return *GetGDALDriverManager()->GetDriverByName(name);
}

void write_array(GDALMDArray& array, const std::vector<double>& values) {
  const std::vector<GUInt64> start(array.GetDimensionCount());
  std::vector<std::size_t> count;
  for (const auto& dimension : array.GetDimensions())
    count.push_back(dimension->GetSize());
  ASSERT_TRUE(array.Write(start.data(), count.data(), nullptr, nullptr,
                          GDALExtendedDataType::Create(GDT_Float64), values.data()));
}

} // namespace

std::vector<double> steps_from(double first, double step, int count) {
  std::vector<double> values(count);
  for (int k = 0; k < count; ++k)
    values[k] = first + k * step;
  return values;
}

NetcdfAxisValues longitudes(std::vector<double> values) {
  return {"lon", std::move(values), {{"units", "degrees_east"}}};
}

NetcdfAxisValues latitudes(std::vector<double> values) {
  return {"lat", std::move(values), {{"units", "degrees_north"}}};
}

void MapFiles::write_tiff(const std::string& name, const Tiff& tiff) const {
  std::filesystem::create_directories(path(name).parent_path());
  const int bands = tiff.is_shown ? 2 : 1;
  const std::array<const char*, 2> options{tiff.is_shown ? "ALPHA=YES" : nullptr, nullptr};
  const GDALDatasetUniquePtr file(driver_named("GTiff").Create(path(name).c_str(), tiff.columns, tiff.rows,
                                                               bands, GDT_Float64, options.data()));
  std::array transform = tiff.transform;
  file->SetGeoTransform(transform.data());
  OGRSpatialReference reference;
  if (!tiff.crs.empty() && reference.SetFromUserInput(tiff.crs.c_str()) == OGRERR_NONE)
    file->SetSpatialRef(&reference);
  if (tiff.nodata) file->GetRasterBand(1)->SetNoDataValue(*tiff.nodata);
  std::vector<double> values;
  for (int band = 0; band < bands; ++band)
    for (int row = 0; row < tiff.rows; ++row)
      for (int column = 0; column < tiff.columns; ++column)
        values.push_back(band == 0 ? tiff.value(column, row) : tiff.is_shown(column, row) ? 255 : 0);
  ASSERT_EQ(file->RasterIO(GF_Write, 0, 0, tiff.columns, tiff.rows, values.data(), tiff.columns, tiff.rows,
                           GDT_Float64, bands, nullptr, 0, 0, 0, nullptr),
            CE_None);
}

void MapFiles::write_netcdf(const std::string& name, const Netcdf& netcdf) const {
  const std::string format = "FORMAT=" + netcdf.format;
  const std::array<const char*, 2> options{format.c_str(), nullptr};
  const GDALDatasetUniquePtr file(
      driver_named("netCDF").CreateMultiDimensional(path(name).c_str(), nullptr, options.data()));
  const auto root = file->GetRootGroup();
  const auto doubles = GDALExtendedDataType::Create(GDT_Float64);
  const auto add_text = [](GDALMDArray& array, const std::string& key, const std::string& text) {
    array.CreateAttribute(key, {}, GDALExtendedDataType::CreateString())->Write(text.c_str());
  };
  std::vector<std::shared_ptr<GDALDimension>> dimensions;
  std::size_t size = 1;
  for (const NetcdfAxisValues& axis : netcdf.axes) {
    dimensions.push_back(root->CreateDimension(axis.name, "", "", axis.values.size()));
    const auto coordinates = root->CreateMDArray(axis.name, {dimensions.back()}, doubles);
    for (const auto& [key, text] : axis.attributes)
      add_text(*coordinates, key, text);
    write_array(*coordinates, axis.values);
    size *= axis.values.size();
    if (axis.bounds.empty()) continue;
    if (!axis.attributes.contains("climatology")) add_text(*coordinates, "bounds", "edges");
    write_array(
        *root->CreateMDArray("edges", {dimensions.back(), root->CreateDimension("two", "", "", 2)}, doubles),
        axis.bounds);
  }
  const auto type = netcdf.is_short ? GDALExtendedDataType::Create(GDT_Int16) : doubles;
  const auto variable = root->CreateMDArray("v", dimensions, type);
  for (const auto& [key, numbers] : netcdf.attributes)
    variable
        ->CreateAttribute(key, {numbers.size()},
                          key == "scale_factor" || key == "add_offset" ? doubles : type)
        ->Write(numbers.data(), numbers.size());
  std::vector<double> values(size);
  for (std::size_t k = 0; k < size; ++k) {
    std::map<std::string, double> place;
    std::size_t rest = k;
    for (auto axis = netcdf.axes.rbegin(); axis != netcdf.axes.rend(); rest /= axis->values.size(), ++axis)
      place[axis->name] = axis->values[rest % axis->values.size()];
    values[k] = netcdf.value(place);
  }
  write_array(*variable, values);
}

void MapFiles::write_geojson(const std::string& name,
                             const std::vector<std::array<std::string, 2>>& features) const {
  std::vector<std::string> texts;
  texts.reserve(features.size());
  for (const auto& [properties, geometry] : features)
    texts.push_back(
        fmt::format(R"({{"type": "Feature", "properties": {{{}}}, "geometry": {}}})", properties, geometry));
  write(name, R"({"type": "FeatureCollection", "features": [)" + joined(texts) + "]}");
}

std::string MapFiles::case_of(const std::string& entry, const std::string& mesh,
                              const std::string& more) const {
  const std::string text =
      fmt::format("model: {{species: {{u: {{initial: map, nonnegative: false}}}}, equations: {{u: 0}}}}\n"
                  "data: {{map: {{{}}}}}\nmesh: {{{}}}\ntime: {{end: 1}}\noutput: {{every: 1}}\n{}",
                  entry, mesh, more);
  write("case.yaml", std::regex_replace(text, std::regex("PROVIDERS"), source_path("tests/data/providers")));
  return path("case.yaml");
}

std::vector<double> MapFiles::cells(const std::string& entry, const std::string& mesh,
                                    const Overrides& overrides) const {
  return simulate(case_of(entry, mesh), overrides).fields.at("u");
}

double MapFiles::integral(const std::string& entry, const std::string& mesh,
                          const Overrides& overrides) const {
  const Result result = simulate(case_of(entry, mesh), overrides);
  return result.final("u") * result.summary.area;
}

std::string MapFiles::warnings(const std::string& entry, const std::string& mesh,
                               const Overrides& overrides) const {
  return joined(simulate(case_of(entry, mesh), overrides).summary.warnings, "\n");
}

std::string MapFiles::refusal(const std::string& entry, const std::string& mesh,
                              const Overrides& overrides) const {
  return error_of([&] { simulate(case_of(entry, mesh), overrides); });
}

} // namespace epifront
