// A raster that varies in time, on some cells. Only the two slices around the present time are held.
#pragma once

#include "meshes/domain.hpp"
#include "meshes/geodata/resampler.hpp"
#include "models/series.hpp"

namespace epifront {

/// What all runs on a landscape share.
struct DatedRaster {
  std::size_t timetable = 0;            ///< Among the case's series.
  std::shared_ptr<Resampler> resampler; ///< For the landscape's cells on this rank, row by row.
  double factor = 1;
  std::vector<double> fingerprints = {}; ///< Of each slice over the whole domain.
};

/// One run's slices.
class SlicePair {
public:
  SlicePair(const DatedRaster& raster, const Series& timetable, const Domain& domain);

  [[nodiscard]] std::size_t timetable() const { return raster_.timetable; }
  /// Reads the slices on either side of t, unless it has them. Collective; throws InputError.
  void move_to(double t);

  /// A value is `of_earlier` times the earlier slice, plus `of_change` times the change to the later one.
  struct Blend {
    double of_earlier = 1;
    double of_change = 0;
  };
  /// For a time between the slices that it has, and otherwise the nearer of them.
  [[nodiscard]] Blend value_at(double t) const;
  /// How fast `of_change` grows.
  [[nodiscard]] double share_rate() const { return place_.share_rate; }
  /// Some cells of a row, from `first_i` on.
  void blend(Blend weights, int first_i, int local_j, std::span<double> values) const;

private:
  struct Held {
    std::optional<std::size_t> slice;
    std::vector<double> values;
  };
  void read(std::size_t slice, Held& held) const;

  const DatedRaster& raster_;
  const Series& timetable_;
  const Domain& domain_;
  double time_ = 0; ///< To which it last moved.
  Series::Place place_;
  Held earlier_;
  Held later_;
  bool is_steady_ = true; ///< Whether the earlier slice stands for both.
};

} // namespace epifront
