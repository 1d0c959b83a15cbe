#include "postprocess/geotiff.hpp"

#include "meshes/geodata/gdal_dataset.hpp"

#include <cmath>

namespace epifront {
namespace {

Dataset create(const Grid& grid, const Georeference& georeference, std::span<const Field> fields,
               const std::filesystem::path& path) {
  start_gdal();
  CPLErrorReset();
  const auto& [x, y] = grid.axes;
  constexpr std::array<const char*, 4> options{"INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", "SPARSE_OK=TRUE",
                                               nullptr};
  Dataset dataset(GDALCreate(GDALGetDriverByName("GTiff"), std::filesystem::absolute(path).c_str(), x.cells,
                             y.cells, static_cast<int>(fields.size()), GDT_Float64, options.data()));
  if (!dataset) return dataset;
  const double units = georeference.units_per_length;
  GeoTransform transform{x.low * units, x.spacing() * units, 0, y.high * units, 0, -y.spacing() * units};
  GDALSetGeoTransform(dataset.get(), transform.data());
  GDALSetProjection(dataset.get(), georeference.wkt.c_str());
  for (int band = 1; band <= std::ssize(fields); ++band) {
    GDALSetDescription(GDALGetRasterBand(dataset.get(), band), fields[band - 1].name.c_str());
    GDALSetRasterNoDataValue(GDALGetRasterBand(dataset.get(), band), NAN);
  }
  return dataset;
}

/// Four numbers for the window, then its values from north to south.
std::vector<double> part_of(const Domain& domain, const Field& field) {
  const int top = domain.grid().axes[1].cells - domain.extent(1).first - domain.rows();
  std::vector<double> part;
  for (const int number : {domain.extent(0).first, top, domain.columns(), domain.rows()})
    part.push_back(number);
  for (int j = domain.rows() - 1; j >= 0; --j)
    for (int i = 0; i < domain.columns(); ++i)
      part.push_back(domain.is_active(i, j) ? field.row(j)[i] : NAN);
  return part;
}

} // namespace

void write_geotiff(const Domain& domain, const Georeference& georeference, std::span<const Field> fields,
                   const std::filesystem::path& path) {
  const Ranks& ranks = domain.ranks();
  errno = 0;
  Dataset dataset =
      ranks.is_root() ? create(domain.grid(), georeference, fields, partial_path(path)) : nullptr;
  bool is_whole = dataset != nullptr;
  for (int band = 1; band <= std::ssize(fields); ++band) {
    ranks.hand_to_root(part_of(domain, fields[band - 1]), [&](std::vector<double>& part) {
      const auto window = [&](std::size_t k) { return static_cast<int>(part[k]); };
      is_whole = is_whole && GDALRasterIO(GDALGetRasterBand(dataset.get(), band), GF_Write, window(0),
                                          window(1), window(2), window(3), &part[4], window(2), window(3),
                                          GDT_Float64, 0, 0) == CE_None;
    });
  }
  ranks.on_root([&] {
    dataset.reset();
    publish(path, is_whole && CPLGetLastErrorType() < CE_Failure ? 0 : errno != 0 ? errno : EIO);
  });
}

} // namespace epifront
