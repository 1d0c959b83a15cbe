// The output folder of a run, read back. Nothing here needs MPI, and the run may still be going on.
#pragma once

#include "epifront/results.hpp"

#include <filesystem>

namespace epifront {

/// The case.yaml of an output folder. Every number in it is text, as it stands in the file.
/// @throws InputError where epifront has written no case there, or the file is damaged.
Json stored_case(const std::filesystem::path& folder);

/// The frames and maps that a folder held when it was opened, from any number of ranks. Values are read when
/// they are asked for. RunError is thrown where a file is lost or damaged, or has been replaced since.
/// The folder of an analysis has its maps as the fields of one frame.
class StoredFrames {
public:
  /// Reads the list of frames, and none of their values.
  /// @throws InputError as `stored_case` does.
  explicit StoredFrames(const std::filesystem::path& folder);

  /// 0, 1 or 2.
  [[nodiscard]] int dimension() const { return dimension_; }
  /// The time of each frame, in the model's unit. There are none in 0-D, or with `output.fields: []`.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// The fields that each frame has.
  [[nodiscard]] const std::vector<std::string>& field_names() const { return field_names_; }
  /// There are none until the run is complete.
  [[nodiscard]] std::vector<std::string> map_names() const;
  /// A number for each frame, and a last one for the maps, which is another once they are written again.
  [[nodiscard]] std::vector<std::uint64_t> stamps() const;

  /// Reads the cells and their mask from the latest frame that is sound. It is empty where there is no frame.
  [[nodiscard]] Mesh mesh() const;
  /// Reads one field of one frame, in the order of the Mesh, with NaN outside the mask.
  /// @param name One of `field_names`.
  /// @param frame An index of `times`.
  /// @throws InputError for another name or frame.
  [[nodiscard]] std::vector<double> field(const std::string& name, std::size_t frame) const;
  /// The same for one of `map_names`.
  [[nodiscard]] std::vector<double> map(const std::string& name) const;

private:
  /// The index of a frame or of the maps, as it was found.
  struct Image {
    std::filesystem::path index;
    std::uint64_t stamp = 0;
  };
  [[nodiscard]] Mesh mesh_of(const Image& image) const;
  static std::vector<double> values_of(const Image& image, const std::string& name);

  int dimension_ = 0;
  std::vector<double> times_;
  std::vector<std::string> field_names_;
  std::vector<Image> frames_;
  Image maps_;
  bool has_maps_ = false;
};

} // namespace epifront
