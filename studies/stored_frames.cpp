#include "epifront/stored_frames.hpp"

#include "postprocess/output_folder.hpp"
#include "postprocess/preview_file.hpp"
#include "postprocess/stored_frames.hpp"
#include "text/files.hpp"
#include "text/spelling.hpp"
#include "text/value.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <sys/stat.h>

namespace epifront {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t stamp_of_no_file = 0;

std::uint64_t stamp_of(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return stamp_of_no_file;
  return std::hash<std::string>()(fmt::format("{} {} {} {}", status.st_ino, status.st_size,
                                              status.st_mtim.tv_sec, status.st_mtim.tv_nsec));
}

RunError lost_file_error(const fs::path& path) {
  return RunError(fmt::format("{} is {}", path.string(), is_present(path) ? "damaged" : "missing"));
}

/// A run removes every earlier index before it writes a piece. So pieces belong to the run that was opened
/// if their index is still the same after they have been read.
void require_same_file(const fs::path& index, std::uint64_t stamp) {
  const std::uint64_t now = stamp_of(index);
  if (now == stamp_of_no_file) throw lost_file_error(index);
  if (now != stamp)
    throw RunError(
        fmt::format("{} has been replaced since its folder was opened; open that again", index.string()));
}

ImageIndex sound_index(const fs::path& index, std::uint64_t stamp) {
  const std::optional<ImageIndex> image = read_image_index(index);
  require_same_file(index, stamp);
  if (!image) throw lost_file_error(index);
  return *image;
}

/// Calls `use` with each row of each piece, and the number in the Mesh of the row's first cell.
void read_rows(const ImageIndex& image, const std::vector<std::string>& fields,
               const std::function<void(const PieceRow&, std::size_t)>& use) {
  const auto use_row = [&](const PieceRow& row) {
    use(row, static_cast<std::size_t>(row.row) * image.cells[0] + row.first_column);
  };
  for (const ImageIndex::Piece& piece : image.pieces)
    if (!read_piece(image, piece, fields, use_row)) throw lost_file_error(piece.path);
}

std::size_t cell_count(const ImageIndex& image) {
  return static_cast<std::size_t>(image.cells[0]) * image.cells[1];
}

std::vector<double> cell_centres(const ImageIndex& image, int axis) {
  std::vector<double> centres(image.cells[axis]);
  for (int k = 0; k < image.cells[axis]; ++k)
    centres[k] = image.origin[axis] + (k + 0.5) * image.spacing[axis];
  return centres;
}

Value stored_document(const fs::path& folder) {
  const fs::path path = folder / "case.yaml";
  if (!recorded_case(folder))
    throw InputError(
        fmt::format("{} is not an output folder: it has no case.yaml that epifront wrote", folder.string()));
  const FileReader read = [](const fs::path& file, const Location&) { return read_file(file); };
  Value document = parse_yaml(read_source(read, path));
  // The model is written last.
  if (document["model"].is_null()) throw InputError(path.string() + " is damaged: it has no model");
  return document;
}

Json json_of_document(const Value& value) {
  if (value.is_null()) return nullptr;
  if (value.is_scalar()) return value.text;
  Json json = value.is_map() ? Json::object() : Json::array();
  for (const Value& item : value.items)
    (value.is_map() ? json[item.key] : json.emplace_back()) = json_of_document(item);
  return json;
}

/// Whether maps that have no index were lost, as against never written.
bool may_have_lost_maps(const fs::path& fields) {
  return !is_present(fields) || is_present(fields / "maps_0000.vti") ||
         is_present(fields / map_previews_name);
}

/// An image does not tell a 1-D mesh from a 2-D one with a single row.
int dimension_of(const Value& mesh) {
  if (mesh.is_null()) return 0;
  return mesh["y"].is_null() && mesh["raster"].is_null() ? 1 : 2;
}

} // namespace

Json stored_case(const fs::path& folder) {
  return json_of_document(stored_document(folder));
}

StoredFrames::StoredFrames(const fs::path& folder) {
  const Value document = stored_document(folder);
  dimension_ = dimension_of(document["mesh"]);
  if (dimension_ == 0) return;
  const fs::path root = fs::absolute(folder);
  const bool has_own_fields = is_present(root / "analysis.json") || holds_a_search(root);
  for (const Value& name : document["output"]["fields"].items)
    if (!has_own_fields) field_names_.push_back(name.text);
  if (has_own_fields ? !is_present(root / "fields.pvd") : field_names_.empty()) return;

  const std::optional<std::vector<ListedFrame>> listed = read_frame_list(root);
  if (!listed) throw lost_file_error(root / "fields.pvd");
  for (const auto& [t, index] : *listed) {
    times_.push_back(t);
    frames_.push_back({.index = index, .stamp = stamp_of(index)});
  }
  if (has_own_fields && !frames_.empty())
    field_names_ = sound_index(frames_[0].index, frames_[0].stamp).fields;
  maps_ = {.index = root / "fields/maps.pvti", .stamp = stamp_of(root / "fields/maps.pvti")};
  has_maps_ = maps_.stamp != stamp_of_no_file || may_have_lost_maps(root / "fields");
}

std::vector<std::string> StoredFrames::map_names() const {
  return has_maps_ ? sound_index(maps_.index, maps_.stamp).fields : std::vector<std::string>();
}

std::vector<std::uint64_t> StoredFrames::stamps() const {
  std::vector<std::uint64_t> all(frames_.size() + 1, maps_.stamp);
  std::ranges::transform(frames_, all.begin(), &Image::stamp);
  return all;
}

Mesh StoredFrames::mesh() const {
  for (std::size_t frame = frames_.size(); frame-- > 0;) {
    try {
      return mesh_of(frames_[frame]);
    } catch (const RunError&) {
      if (frame == 0) throw;
    }
  }
  return {};
}

std::vector<double> StoredFrames::field(const std::string& name, std::size_t frame) const {
  if (std::ranges::count(field_names_, name) == 0)
    throw InputError("the frames have no field '" + name + "'" + suggestion(name, field_names_));
  if (frame >= frames_.size())
    throw InputError(fmt::format("there is no frame {}: the folder has {}", frame, frames_.size()));
  return values_of(frames_[frame], name);
}

std::vector<double> StoredFrames::map(const std::string& name) const {
  if (const std::vector<std::string> names = map_names(); std::ranges::count(names, name) == 0)
    throw InputError("the folder has no map '" + name + "'" + suggestion(name, names));
  return values_of(maps_, name);
}

Mesh StoredFrames::mesh_of(const Image& image) const {
  const ImageIndex index = sound_index(image.index, image.stamp);
  Mesh mesh{.x = cell_centres(index, 0),
            .y = dimension_ == 2 ? cell_centres(index, 1) : std::vector<double>(),
            .inside = std::vector<std::uint8_t>(cell_count(index), 1)};
  if (!index.has_mask) return mesh;
  read_rows(index, {}, [&](const PieceRow& row, std::size_t first) {
    for (std::size_t i = 0; i < row.hidden.size(); ++i)
      mesh.inside[first + i] = row.hidden[i] == 0 ? 1 : 0;
  });
  require_same_file(image.index, image.stamp);
  return mesh;
}

std::vector<double> StoredFrames::values_of(const Image& image, const std::string& name) {
  const ImageIndex index = sound_index(image.index, image.stamp);
  std::vector<double> values(cell_count(index), NAN);
  read_rows(index, {name}, [&](const PieceRow& row, std::size_t first) {
    for (std::size_t i = 0; i < row.fields[0].size(); ++i)
      if (row.hidden.empty() || row.hidden[i] == 0) values[first + i] = row.fields[0][i];
  });
  require_same_file(image.index, image.stamp);
  return values;
}

} // namespace epifront
