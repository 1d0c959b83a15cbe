#include "meshes/gdal_dataset.hpp"

#include "text/spelling.hpp"

#include <algorithm>
#include <cpl_string.h>
#include <cstring>
#include <fmt/format.h>
#include <ogr_spatialref.h>

namespace epifront {
namespace {

Dataset open(const std::string& name) {
  constexpr std::array<const char*, 4> drivers{"GTiff", "AAIGrid", "netCDF", nullptr};
  CPLErrorReset();
  return Dataset(
      GDALOpenEx(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY, drivers.data(), nullptr, nullptr));
}

/// A NetCDF file with several variables lists them as parts; one with a single variable opens as it.
std::vector<std::string> variables_of(GDALDatasetH dataset) {
  std::vector<std::string> names;
  while (const char* name = GDALGetMetadataItem(
             dataset, fmt::format("SUBDATASET_{}_NAME", names.size() + 1).c_str(), "SUBDATASETS"))
    names.emplace_back(std::strrchr(name, ':') + 1);
  if (GDALGetRasterCount(dataset) > 0)
    if (const char* name = GDALGetMetadataItem(GDALGetRasterBand(dataset, 1), "NETCDF_VARNAME", nullptr))
      names.emplace_back(name);
  return names;
}

Dataset open_local(const RasterSource& source) {
  std::error_code error;
  const std::string path = std::filesystem::absolute(source.path, error).string();
  if (!std::filesystem::is_regular_file(path, error) || path.starts_with("/vsi"))
    throw InputError(
        source.where,
        fmt::format("cannot read {}: there is no such file (rasters are read from local files only)",
                    source.path.string()));
  Dataset dataset = open(path);
  if (!dataset && GDALGetDriverByName("netCDF") == nullptr)
    throw InputError(
        source.where,
        fmt::format("cannot read {} as GeoTIFF or ESRI ASCII, and this GDAL has no netCDF driver. For a "
                    "NetCDF file, install that driver or its plugin, or convert the file to GeoTIFF",
                    source.path.string()));
  if (!dataset)
    throw InputError(source.where, fmt::format("cannot read {} as GeoTIFF, ESRI ASCII or NetCDF. {}",
                                               source.path.string(), CPLGetLastErrorMsg()));
  const std::vector<std::string> variables = variables_of(dataset.get());
  if (source.variable.empty()) {
    if (GDALGetRasterCount(dataset.get()) > 0) return dataset;
    throw InputError(source.where,
                     fmt::format("{} holds several variables; choose one with the key 'variable': {}",
                                 source.path.string(), joined(variables)));
  }
  if (std::ranges::count(variables, source.variable) > 0)
    dataset = open(fmt::format("NETCDF:\"{}\":{}", path, source.variable));
  if (std::ranges::count(variables, source.variable) == 0 || !dataset)
    throw InputError(source.where, fmt::format("{} has no variable '{}'{}", source.path.string(),
                                               source.variable, suggestion(source.variable, variables)));
  return dataset;
}

std::string coordinate_system(GDALDatasetH dataset, const RasterSource& source) {
  OGRSpatialReference reference;
  if (!source.crs.empty()) {
    if (reference.SetFromUserInput(source.crs.c_str(),
                                   OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) != OGRERR_NONE)
      throw InputError(source.where,
                       "'" + source.crs + "' is no known coordinate system; write it as in EPSG:32636");
  } else if (OGRSpatialReferenceH own = GDALGetSpatialRef(dataset)) {
    reference = *OGRSpatialReference::FromHandle(own);
  } else { // Many NetCDF files say only that an axis is in degrees.
    for (CSLConstList item = GDALGetMetadata(dataset, nullptr); item != nullptr && *item != nullptr; ++item)
      if (const std::string_view text = *item;
          text.find("#units=degree") != std::string_view::npos && text.ends_with("east"))
        reference.SetWellKnownGeogCS("WGS84");
  }
  return reference.IsGeographic() != 0 || reference.IsProjected() != 0 ? to_wkt(reference) : "";
}

} // namespace

void start_gdal() {
  if (GDALGetDriverCount() > 0) return;
  CPLSetErrorHandler(CPLQuietErrorHandler);
  CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
  constexpr int cache_bytes = 64 << 20;
  GDALSetCacheMax64(cache_bytes);
  OSRSetPROJEnableNetwork(FALSE);
  // Only this finds a driver that is a plugin. The others go again, since a file beside a raster could make
  // one of them fetch from the network.
  GDALAllRegister();
  constexpr std::array<std::string_view, 4> wanted{"GTiff", "AAIGrid", "netCDF", "MEM"};
  for (int k = GDALGetDriverCount() - 1; k >= 0; --k)
    if (GDALDriverH driver = GDALGetDriver(k);
        std::ranges::count(wanted, GDALGetDriverShortName(driver)) == 0)
      GDALDeregisterDriver(driver);
}

OpenRaster::OpenRaster(const RasterSource& source) {
  start_gdal();
  dataset = open_local(source);
  const int bands = GDALGetRasterCount(dataset.get());
  if (source.band > bands)
    throw InputError(source.band_where,
                     fmt::format("{} has no band {}; it has {}", source.path.string(), source.band, bands));
  band = GDALGetRasterBand(dataset.get(), source.band);
  columns = GDALGetRasterXSize(dataset.get());
  rows = GDALGetRasterYSize(dataset.get());
  GeoTransform inverse{};
  if (GDALGetGeoTransform(dataset.get(), transform.data()) != CE_None ||
      GDALInvGeoTransform(transform.data(), inverse.data()) == FALSE)
    throw InputError(
        source.where,
        source.path.string() +
            " does not say where its pixels lie; give it a geotransform, as with gdal_translate -a_ullr");
  wkt = coordinate_system(dataset.get(), source);
}

OGRSpatialReference spatial_reference(const std::string& wkt) {
  start_gdal();
  OGRSpatialReference reference(wkt.c_str());
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

std::string to_wkt(const OGRSpatialReference& reference) {
  constexpr std::array<const char*, 2> options{"FORMAT=WKT2_2018", nullptr};
  char* text = nullptr;
  reference.exportToWkt(&text, options.data());
  std::string wkt = text != nullptr ? text : "";
  CPLFree(text);
  return wkt;
}

std::string gdal_version() {
  return GDALVersionInfo("RELEASE_NAME");
}

} // namespace epifront
