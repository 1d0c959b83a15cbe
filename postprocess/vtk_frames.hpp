// fields.pvd and fields/: one VTK image a frame, in one piece a rank.
#pragma once

#include "postprocess/frame.hpp"

#include <optional>

namespace epifront {

class VtkFrames {
public:
  /// `written` are the times of the frames that the folder already holds. Collective.
  VtkFrames(const Domain& domain, std::filesystem::path folder, const std::vector<double>& written);

  /// The frame enters fields.pvd only once all its pieces are written. Collective; throws RunError.
  void write(const Frame& frame);

  /// Writes fields/maps.pvti, for fields that belong to no one time. Collective; throws RunError.
  void write_maps(const Frame& maps) const { write_image(maps, "maps"); }

private:
  void write_image(const Frame& frame, const std::string& stem) const;
  [[nodiscard]] std::string index_of_pieces(const Frame& frame, const std::string& stem) const;
  void add_to_collection(const std::string& entry) const;

  const Domain& domain_;
  std::filesystem::path folder_;
  std::vector<std::string> extents_; ///< Of every rank's piece, on rank 0.
  std::size_t count_ = 0;
};

/// The frame to which a file in fields/ belongs, if it is one of ours. The maps come after every frame.
std::optional<std::size_t> frame_number(const std::filesystem::path& path);

} // namespace epifront
