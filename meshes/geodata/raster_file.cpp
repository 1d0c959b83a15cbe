#include "meshes/geodata/raster_file.hpp"

#include "meshes/geodata/projections.hpp"

#include <cmath>
#include <fmt/format.h>
#include <ogr_spatialref.h>

namespace epifront {
namespace {

bool read_band(GDALRasterBandH band, const Window& window, std::span<double> values) {
  return GDALRasterIO(band, GF_Read, window.first_column, window.first_row, window.columns, window.rows,
                      values.data(), window.columns, window.rows, GDT_Float64, 0, 0) == CE_None;
}

/// Many NetCDF files say only that an axis is in degrees.
bool has_degrees_east(GDALDatasetH dataset) {
  for (CSLConstList item = GDALGetMetadata(dataset, nullptr); item != nullptr && *item != nullptr; ++item)
    if (const std::string_view text = *item;
        text.find("#units=degree") != std::string_view::npos && text.ends_with("east"))
      return true;
  return false;
}

Dataset open_image(const RasterSource& source, const std::string& path, const std::string& variable) {
  CPLErrorReset();
  Dataset dataset = variable.empty() ? open_dataset(path, GDAL_OF_RASTER, {"GTiff", "AAIGrid"})
                                     : open_dataset(fmt::format("NETCDF:\"{}\":{}", path, variable),
                                                    GDAL_OF_RASTER, {"netCDF"});
  if (!dataset && GDALGetDriverByName("netCDF") == nullptr)
    throw InputError(
        source.where,
        fmt::format("cannot read {} as GeoTIFF or ESRI ASCII, and this GDAL has no netCDF driver. For a "
                    "NetCDF file, install that driver or its plugin, or convert the file to GeoTIFF",
                    source.path.string()));
  if (!dataset)
    throw InputError(source.where, fmt::format("cannot read {} as GeoTIFF, ESRI ASCII or NetCDF. {}",
                                               source.path.string(), CPLGetLastErrorMsg()));
  if (variable.empty() && !source.variable.empty())
    throw InputError(source.where, fmt::format("{} has no variable '{}': it is no NetCDF file",
                                               source.path.string(), source.variable));
  if (!source.select.items.empty())
    throw InputError(source.select.key_where,
                     source.path.string() + " has no axes to select from; 'band' picks a band");
  return dataset;
}

} // namespace

double RasterFile::unpacked(double stored, const MissingValues& missing) const {
  const double value = stored * scale + offset;
  return std::isfinite(value) && !missing.has_code(stored) && !missing.has_code(value) ? value : NAN;
}

InputError no_such_band(const RasterSource& source, std::size_t bands) {
  return {source.band_where.source ? source.band_where : source.where,
          fmt::format("{} has no band {}; it has {}", source.path.string(), source.band.value_or(1), bands)};
}

ImageFile::ImageFile(const RasterSource& source, const std::string& path, const std::string& variable)
    : dataset(open_image(source, path, variable)) {
  const int bands = GDALGetRasterCount(dataset.get());
  if (source.band.value_or(1) > bands) throw no_such_band(source, bands);
  band = GDALGetRasterBand(dataset.get(), source.band.value_or(1));
  pixels.columns = GDALGetRasterXSize(dataset.get());
  pixels.rows = GDALGetRasterYSize(dataset.get());
  GeoTransform inverse{};
  if (GDALGetGeoTransform(dataset.get(), pixels.transform.data()) != CE_None ||
      GDALInvGeoTransform(pixels.transform.data(), inverse.data()) == FALSE)
    throw InputError(source.where, source.path.string() +
                                       " does not say where its pixels lie on an even grid; give it "
                                       "a geotransform, as with gdal_translate -a_ullr, or regrid it");
  pixels.wkt = coordinate_system(source, OGRSpatialReference::FromHandle(GDALGetSpatialRef(dataset.get())));
  if (pixels.wkt.empty() && source.crs.empty() && has_degrees_east(dataset.get())) pixels.wkt = wgs84_wkt();
  scale = GDALGetRasterScale(band, nullptr);
  offset = GDALGetRasterOffset(band, nullptr);
  const char* pixel_type = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
  has_signed_bytes_ = pixel_type != nullptr && std::string_view(pixel_type) == "SIGNEDBYTE";
  has_bytes = GDALGetRasterDataType(band) == GDT_Byte;
  facts.unit = GDALGetRasterUnitType(band);
  facts.variable = variable;
  facts.has_classes = GDALGetRasterColorTable(band) != nullptr || GDALGetRasterCategoryNames(band) != nullptr;
  find_masks(source);
}

void ImageFile::find_masks(const RasterSource& source) {
  int has_nodata = 0;
  const double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
  if (has_nodata != 0) nodata_ = nodata;
  if (GDALGetMaskFlags(band) == GMF_PER_DATASET) masks_.push_back(GDALGetMaskBand(band));
  int data_bands = 0;
  for (int number = 1; number <= GDALGetRasterCount(dataset.get()); ++number) {
    GDALRasterBandH other = GDALGetRasterBand(dataset.get(), number);
    if (GDALGetRasterColorInterpretation(other) != GCI_AlphaBand)
      ++data_bands;
    else if (other != band)
      masks_.push_back(other);
  }
  if (data_bands > 1 && !source.band)
    facts.warnings.push_back(
        fmt::format("{} has {} bands, and only the first is read; the key 'band' chooses one",
                    source.path.string(), data_bands));
}

bool ImageFile::read(std::size_t /*time*/, const Window& window, std::span<double> values) {
  constexpr double byte_values = 256;
  if (!read_band(band, window, values)) return false;
  for (double& value : values) {
    if (has_signed_bytes_ && value >= byte_values / 2) value -= byte_values;
    if (nodata_ && is_code(value, *nodata_)) value = NAN;
  }
  std::vector<double> is_shown(masks_.empty() ? 0 : values.size());
  for (GDALRasterBandH mask : masks_) {
    if (!read_band(mask, window, is_shown)) return false;
    std::ranges::transform(values, is_shown, values.begin(),
                           [](double value, double shown) { return shown == 0 ? NAN : value; });
  }
  return true;
}

std::unique_ptr<RasterFile> open_raster(const RasterSource& source) {
  const GdalMessages messages;
  const std::string path = local_file(source.path, source.where);
  std::string variable;
  std::unique_ptr<RasterFile> file = open_netcdf(source, path, variable);
  if (!file) file = std::make_unique<ImageFile>(source, path, variable);
  messages.add_to(file->facts.warnings, source.path);
  return file;
}

RasterFacts inspect_values(const RasterSource& source) {
  return open_raster(source)->facts;
}

std::optional<double> total_of_file(const RasterSource& source) {
  constexpr double most_pixels = 2e8;
  constexpr int pixels_at_once = 1 << 20;
  const std::unique_ptr<RasterFile> file = open_raster(source);
  const int columns = file->pixels.columns;
  const int rows = file->pixels.rows;
  if (static_cast<double>(columns) * rows > most_pixels) return std::nullopt;
  long double total = 0;
  std::vector<double> values;
  for (int row = 0; row < rows;) {
    const Window strip{0, row, columns, std::clamp(pixels_at_once / columns, 1, rows - row)};
    values.resize(strip.size());
    if (!file->read(source.slices ? source.slices->slices[0].index : 0, strip, values)) return std::nullopt;
    for (const double stored : values)
      if (const double value = file->unpacked(stored, source.missing); !std::isnan(value)) total += value;
    row += strip.rows;
  }
  return static_cast<double>(total);
}

} // namespace epifront
