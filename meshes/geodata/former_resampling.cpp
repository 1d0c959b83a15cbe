// Resampling as the release that wrote format 1 did it, for the runs that it began.
#include "meshes/domain.hpp"
#include "meshes/geodata/raster_file.hpp"
#include "meshes/geodata/resampler.hpp"

#include <cmath>
#include <cpl_string.h>
#include <fmt/format.h>
#include <gdal_alg.h>
#include <gdalwarper.h>

namespace epifront {
namespace {

using Transformer = std::unique_ptr<void, decltype(&GDALDestroyGenImgProjTransformer)>;

/// From this rank's cells to the raster's pixels, exactly, so that every split gives the same values.
Transformer transformer_for(const ImageFile& raster, const Domain& domain,
                            const std::optional<Georeference>& georeference) {
  const auto& [x, y] = domain.grid().axes;
  const double units = georeference ? georeference->units_per_length : 1;
  const GeoTransform cells{(x.low + domain.extent(0).first * x.spacing()) * units,
                           x.spacing() * units,
                           0,
                           (y.low + domain.extent(1).first * y.spacing()) * units,
                           0,
                           y.spacing() * units};
  return {GDALCreateGenImgProjTransformer3(georeference ? raster.pixels.wkt.c_str() : nullptr,
                                           raster.pixels.transform.data(),
                                           georeference ? georeference->wkt.c_str() : nullptr, cells.data()),
          GDALDestroyGenImgProjTransformer};
}

bool warp(const ImageFile& raster, const RasterSource& source, void* transformer, GDALDatasetH target) {
  const std::unique_ptr<GDALWarpOptions, decltype(&GDALDestroyWarpOptions)> options(GDALCreateWarpOptions(),
                                                                                    GDALDestroyWarpOptions);
  options->hSrcDS = raster.dataset.get();
  options->hDstDS = target;
  GDALWarpInitDefaultBandMapping(options.get(), 1);
  options->panSrcBands[0] = source.band.value_or(1);
  options->eWorkingDataType = GDT_Float64;
  options->eResampleAlg = source.resample == Resampling::nearest    ? GRA_NearestNeighbour
                          : source.resample == Resampling::bilinear ? GRA_Bilinear
                                                                    : GRA_Average;
  options->pfnTransformer = GDALGenImgProjTransform;
  options->pTransformerArg = transformer;
  int has_nodata = 0;
  double nodata = GDALGetRasterNoDataValue(raster.band, &has_nodata);
  if (GDALGetRasterDataType(raster.band) == GDT_Float32) nodata = static_cast<float>(nodata);
  // Otherwise the file has a mask of its own, which the warper then follows.
  if (has_nodata != 0 || GDALGetMaskFlags(raster.band) == GMF_ALL_VALID)
    GDALWarpInitSrcNoDataReal(options.get(), has_nodata != 0 ? nodata : NAN);
  GDALWarpInitDstNoDataReal(options.get(), NAN);
  // Left to itself, GDAL sizes the bilinear kernel by the window, which differs from rank to rank.
  for (const auto& [name, value] :
       {std::pair("INIT_DEST", "NO_DATA"), {"XSCALE", "1"}, {"YSCALE", "1"}, {"SOURCE_EXTRA", "2"}})
    options->papszWarpOptions = CSLSetNameValue(options->papszWarpOptions, name, value);
  GDALWarpOperation operation;
  return operation.Initialize(options.get()) == CE_None &&
         operation.ChunkAndWarpImage(0, 0, GDALGetRasterXSize(target), GDALGetRasterYSize(target)) == CE_None;
}

void mark_uncovered(const ImageFile& raster, void* transformer, std::span<double> cells, int local_j) {
  std::vector<double> x(cells.size());
  std::vector<double> y(cells.size(), local_j + 0.5);
  std::vector<double> z(cells.size());
  std::vector<int> found(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i)
    x[i] = static_cast<double>(i) + 0.5;
  GDALGenImgProjTransform(transformer, TRUE, static_cast<int>(cells.size()), x.data(), y.data(), z.data(),
                          found.data());
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (found[i] == 0 ||
        !(x[i] >= 0 && x[i] <= raster.pixels.columns && y[i] >= 0 && y[i] <= raster.pixels.rows))
      cells[i] = INFINITY;
}

} // namespace

Planes resample_as_formerly(const RasterSource& source, const Domain& domain,
                            const std::optional<Georeference>& georeference) {
  const ImageFile raster(source, local_file(source.path, source.where), inspect_values(source).variable);
  const Transformer transformer = transformer_for(raster, domain, georeference);
  const Dataset target(
      GDALCreate(GDALGetDriverByName("MEM"), "", domain.columns(), domain.rows(), 1, GDT_Float64, nullptr));
  Planes values = domain.make_planes(1);
  if (!transformer || !target || !warp(raster, source, transformer.get(), target.get()) ||
      GDALRasterIOEx(GDALGetRasterBand(target.get(), 1), GF_Read, 0, 0, domain.columns(), domain.rows(),
                     values.row(0, 0), domain.columns(), domain.rows(), GDT_Float64, 0,
                     values.row_stride() * std::ptrdiff_t{sizeof(double)}, nullptr) != CE_None)
    throw InputError(source.where,
                     fmt::format("cannot read {}: {}", source.path.string(), CPLGetLastErrorMsg()));
  for (int j = 0; j < domain.rows(); ++j) {
    for (double& value : values.cells(0, j))
      value = std::isfinite(value) ? value * raster.scale + raster.offset : NAN;
    mark_uncovered(raster, transformer.get(), values.cells(0, j), j);
    for (double& value : values.cells(0, j))
      if (source.fill && !std::isfinite(value)) value = *source.fill;
  }
  return values;
}

} // namespace epifront
