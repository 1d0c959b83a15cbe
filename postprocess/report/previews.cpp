// Takes the block means that the run stored. A frame without them is read back a piece at a time.
#include "postprocess/preview_file.hpp"
#include "postprocess/report/parts.hpp"
#include "postprocess/stored_frames.hpp"
#include "postprocess/vtk_frames.hpp"

#include <vtkBase64Utilities.h>

namespace epifront::report {
namespace {

namespace fs = std::filesystem;

constexpr double most_values = 1.9e6; // 5 MB of the page.
/// Keeps the report a small part of a large run where it must read the frames. It holds for stored previews
/// too, so that the page is the same either way.
constexpr double most_cells_read = 2.5e7;

/// The block means of each of some fields.
using FieldMeans = std::vector<std::vector<double>>;

std::optional<FieldMeans> stored_means(const PreviewFile& stored, std::size_t frame,
                                       const std::vector<std::string>& names) {
  FieldMeans block_means;
  for (const std::string& name : names) {
    std::optional<std::vector<double>> values = stored.read(frame, name);
    if (!values) return std::nullopt;
    block_means.push_back(std::move(*values));
  }
  return block_means;
}

/// A piece that cannot be read leaves a gap.
FieldMeans means_of_pieces(const fs::path& path, const std::vector<std::string>& names,
                           const PreviewBlocks& blocks) {
  std::vector sums(names.size(), PreviewSums(blocks));
  const auto add_row = [&](const PieceRow& row) {
    for (std::size_t k = 0; k < names.size(); ++k)
      sums[k].add_row(row.first_column, row.row, row.fields[k], row.hidden);
  };
  if (const auto image = read_image_index(path); image && image->cells == blocks.cells)
    for (const ImageIndex::Piece& piece : image->pieces)
      std::ignore = read_piece(*image, piece, names, add_row);
  FieldMeans block_means(names.size());
  std::ranges::transform(sums, block_means.begin(), &PreviewSums::means);
  return block_means;
}

/// 0 to 65534 from the lowest value to the highest, and 65535 for none.
Json packed(const std::string& name, const std::vector<double>& values) {
  double low = INFINITY;
  double high = -INFINITY;
  for (const double value : values)
    std::tie(low, high) = std::pair(std::fmin(low, value), std::fmax(high, value));
  std::vector<unsigned char> bytes;
  for (const double value : values) {
    const long code = std::isnan(value) ? 65535
                      : high > low      ? std::lround(65534 * (value - low) / (high - low))
                                        : 0;
    bytes.insert(bytes.end(),
                 {static_cast<unsigned char>(code & 255), static_cast<unsigned char>(code >> 8)});
  }
  std::string text(bytes.size() * 4 / 3 + 4, '\0');
  text.resize(
      vtkBase64Utilities::Encode(bytes.data(), bytes.size(), reinterpret_cast<unsigned char*>(text.data())));
  return {{"name", name}, {"low", low}, {"high", high}, {"data", text}};
}

struct ShownImage {
  fs::path index; ///< Its .pvti file.
  std::optional<std::size_t> stored_frame;
};

Json read_fields(const std::vector<ShownImage>& images, const PreviewFile& stored,
                 const std::vector<std::string>& names, const PreviewBlocks& blocks) {
  FieldMeans over_time(names.size());
  for (const auto& [index, frame] : images) {
    std::optional<FieldMeans> found = frame ? stored_means(stored, *frame, names) : std::nullopt;
    if (!found) found = means_of_pieces(index, names, blocks);
    for (std::size_t k = 0; k < names.size(); ++k)
      over_time[k].insert(over_time[k].end(), (*found)[k].begin(), (*found)[k].end());
  }
  Json fields = Json::array();
  for (std::size_t k = 0; k < names.size(); ++k)
    fields.push_back(packed(names[k], over_time[k]));
  return fields;
}

Json read_maps(const fs::path& folder, const PreviewBlocks& blocks) {
  const fs::path index = folder / "fields/maps.pvti";
  const std::vector<std::string> names = read_image_index(index).value_or(ImageIndex()).fields;
  const PreviewFile stored(folder / "fields" / map_previews_name, names, blocks);
  return read_fields({{.index = index, .stored_frame = 0}}, stored, names, blocks);
}

} // namespace

Json read_previews(const fs::path& folder, const std::vector<std::string>& names) {
  const std::vector<ListedFrame> frames = read_frame_list(folder).value_or(std::vector<ListedFrame>());
  const std::optional<ImageIndex> first = frames.empty() ? std::nullopt : read_image_index(frames[0].index);
  if (!first) return nullptr;
  const PreviewBlocks blocks(first->cells[0], first->cells[1]);
  const PreviewFile stored(folder / "fields" / frame_previews_name, first->fields, blocks);
  const double images = std::min(most_values / blocks.count[0] / blocks.count[1],
                                 most_cells_read / blocks.cells[0] / blocks.cells[1]);
  const auto available = static_cast<double>(frames.size());

  std::vector<std::string> fields = first->fields;
  std::ranges::stable_sort(
      fields, {}, [&](const std::string& name) { return std::ranges::find(names, name) - names.begin(); });
  fields.resize(
      std::min(fields.size(), static_cast<std::size_t>(std::max(1.0, images / std::min(available, 11.0)))));
  const auto count = static_cast<std::size_t>(
      std::min(available, std::clamp(images / static_cast<double>(fields.size()), 2.0, 201.0)));
  std::vector<ShownImage> shown;
  std::vector<double> times;
  for (std::size_t k = 0; k < count; ++k) {
    const int frame = count == 1 ? 0
                                 : static_cast<int>(std::lround(static_cast<double>(k) * (available - 1) /
                                                                static_cast<double>(count - 1)));
    shown.push_back({.index = frames[frame].index, .stored_frame = frame_number(frames[frame].index)});
    times.push_back(frames[frame].t);
  }

  const auto ends = [&](int axis) {
    const double low = first->origin[axis];
    return std::array{low, low + first->spacing[axis] * blocks.count[axis] * blocks.size[axis]};
  };
  return {{"x", ends(0)},
          {"y", ends(1)},
          {"columns", blocks.count[0]},
          {"rows", blocks.count[1]},
          {"block", blocks.size},
          {"times", times},
          {"fields", read_fields(shown, stored, fields, blocks)},
          {"maps", read_maps(folder, blocks)}};
}

} // namespace epifront::report
