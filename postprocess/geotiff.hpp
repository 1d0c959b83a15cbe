// Fields as a GeoTIFF that lines up with the input in a GIS.
#pragma once

#include "meshes/geodata/raster.hpp"
#include "postprocess/frame.hpp"

namespace epifront {

/// North up, with a named Float64 band for each field and NaN as nodata. Rank 0 writes the ranks' parts one
/// after another. Collective; throws RunError.
void write_geotiff(const Domain& domain, const Georeference& georeference, std::span<const Field> fields,
                   const std::filesystem::path& path);

} // namespace epifront
