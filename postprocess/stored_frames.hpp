// Reads back what vtk_frames.hpp wrote, with VTK's own readers. It needs no MPI.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace epifront {

/// An entry of fields.pvd.
struct ListedFrame {
  double t = 0;
  std::filesystem::path index; ///< Its .pvti file.
};

/// The frames of an output folder, or nothing where its fields.pvd is missing or damaged.
std::optional<std::vector<ListedFrame>> read_frame_list(const std::filesystem::path& folder);

/// What a .pvti file says of a frame, or of the maps.
struct ImageIndex {
  struct Piece {
    std::filesystem::path path;
    std::array<int, 6> extent{}; ///< The first and last point along each axis.
  };
  std::array<int, 2> cells{};      ///< Along x and y.
  std::array<double, 3> origin{};  ///< The corner of the first cell.
  std::array<double, 3> spacing{}; ///< The size of a cell.
  std::vector<std::string> fields;
  bool has_mask = false;
  std::vector<Piece> pieces; ///< They lie within the image, and have as many cells as it has.
};

/// Nothing where the file is missing or damaged.
std::optional<ImageIndex> read_image_index(const std::filesystem::path& path);

/// The cells that a piece has of one row of the image.
struct PieceRow {
  int first_column = 0; ///< Global, as is the row.
  int row = 0;
  std::vector<std::span<const double>> fields; ///< In the order in which they were asked for.
  std::span<const unsigned char> hidden;       ///< Nonzero outside the mask. Empty where there is none.
};

/// Reads the named fields of a piece, and no others, and hands them over row by row.
/// Returns false, and hands over nothing, where the piece is missing or damaged.
[[nodiscard]] bool read_piece(const ImageIndex& image, const ImageIndex::Piece& piece,
                              const std::vector<std::string>& fields,
                              const std::function<void(const PieceRow&)>& use);

} // namespace epifront
