// What the axes of a NetCDF variable are, by the CF conventions and by common use.
#pragma once

#include "meshes/geodata/raster.hpp"

#include <gdal_priv.h>

namespace epifront {

using NetcdfArray = std::shared_ptr<GDALMDArray>;

/// All the arrays of a file, in any group.
std::vector<NetcdfArray> arrays_in(const std::shared_ptr<GDALGroup>& group);

/// Empty where it has no such attribute.
std::string text_attribute(const GDALMDArray& array, const std::string& name);
std::vector<double> number_attribute(const GDALMDArray& array, const std::string& name);

/// The date of a file that has it as a single number. Throws InputError, without a place.
std::optional<TimeAxis> lone_time(const std::vector<NetcdfArray>& arrays);

/// One axis of a variable. Its functions throw InputError, without a place.
class NetcdfAxis {
public:
  /// `arrays` are all of the file's.
  NetcdfAxis(const GDALDimension& dimension, const std::vector<NetcdfArray>& arrays);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool has_coordinates() const { return coordinates_ != nullptr; }
  [[nodiscard]] std::string unit() const { return coordinates_ ? coordinates_->GetUnit() : ""; }
  /// 0 for x or longitude, and 1 for y or latitude, where it says so.
  [[nodiscard]] std::optional<int> direction() const;
  [[nodiscard]] bool is_longitude() const;

  /// The first pixel's outer edge, and the step. The step is NaN if there is one pixel of unknown size.
  [[nodiscard]] std::array<double, 2> edge_and_step() const;
  /// None unless it is time.
  [[nodiscard]] std::optional<TimeAxis> times() const;
  /// Its coordinates as text, or the numbers from 1.
  [[nodiscard]] std::vector<std::string> labels() const;

private:
  [[nodiscard]] std::vector<std::array<double, 2>> bounds() const;

  std::string name_;
  std::string type_;
  std::size_t size_;
  NetcdfArray coordinates_;
  NetcdfArray dates_; ///< The coordinates, or another array along this axis alone, that has dates.
  NetcdfArray bounds_;
  bool is_climatology_ = false;
};

} // namespace epifront
