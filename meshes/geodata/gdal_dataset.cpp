#include "meshes/geodata/gdal_dataset.hpp"

#include <algorithm>
#include <cpl_http.h>
#include <fmt/format.h>
#include <ogr_srs_api.h>

namespace epifront {
namespace {

/// A GeoJSON file may name its coordinate system by a link.
CPLHTTPResult* refuse_to_fetch(const char* /*url*/, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                               void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                               void* /*user_data*/) {
  constexpr const char* cause = "the file refers to a link, and only local files are read";
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup(cause);
  CPLError(CE_Failure, CPLE_AppDefined, "%s", cause);
  return result;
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
  constexpr std::array<std::string_view, 7> wanted{"GTiff",   "AAIGrid",        "netCDF", "MEM",
                                                   "GeoJSON", "ESRI Shapefile", "GPKG"};
  for (int k = GDALGetDriverCount() - 1; k >= 0; --k)
    if (GDALDriverH driver = GDALGetDriver(k);
        std::ranges::count(wanted, GDALGetDriverShortName(driver)) == 0)
      GDALDeregisterDriver(driver);
}

GdalMessages::GdalMessages() {
  start_gdal();
  CPLPushErrorHandlerEx(keep, this);
  CPLHTTPPushFetchCallback(refuse_to_fetch, nullptr);
}

GdalMessages::~GdalMessages() {
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
}

void GdalMessages::keep(CPLErr severity, CPLErrorNum /*number*/, const char* text) {
  constexpr std::size_t most_kept = 5;
  auto& self = *static_cast<GdalMessages*>(CPLGetErrorHandlerUserData());
  if (severity >= CE_Failure && self.failure_.empty()) self.failure_ = text;
  if (severity >= CE_Warning && self.texts_.size() < most_kept) self.texts_.emplace_back(text);
}

void GdalMessages::add_to(std::vector<std::string>& warnings, const std::filesystem::path& file) const {
  for (const std::string& text : texts_)
    if (const std::string warning = fmt::format("GDAL says of {}: {}", file.string(), text);
        std::ranges::count(warnings, warning) == 0)
      warnings.push_back(warning);
}

std::string local_file(const std::filesystem::path& path, const Location& where) {
  std::error_code error;
  std::string whole = std::filesystem::absolute(path, error).string();
  if (!std::filesystem::is_regular_file(whole, error) || whole.starts_with("/vsi"))
    throw InputError(
        where, fmt::format("cannot read {}: there is no such file (maps are read from local files only)",
                           path.string()));
  return whole;
}

Dataset open_dataset(const std::string& name, unsigned kind, std::vector<const char*> drivers) {
  start_gdal();
  drivers.push_back(nullptr);
  return Dataset(GDALOpenEx(name.c_str(), kind | GDAL_OF_READONLY, drivers.data(), nullptr, nullptr));
}

std::string gdal_version() {
  return GDAL_RELEASE_NAME; // Asking the library would load it.
}

} // namespace epifront
