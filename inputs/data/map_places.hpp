// Where the mesh and the maps of a case lie, against each other and on the earth.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

// Both throw InputError, on the calling rank alone.

/// For a mesh with the key `raster` or `vector`: takes the grid's extent and place from that file.
MapLayout take_mesh_from_map(Value& mesh, Case& result);

/// Once the grid is final: settles each map's coordinate system against the mesh's, and reads the features.
void place_maps(const std::optional<MapLayout>& mesh_layout, Case& result);

} // namespace epifront
