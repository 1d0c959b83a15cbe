#include "postprocess/vtk_frames.hpp"

#include "postprocess/vtk_piece.hpp"
#include "text/escape.hpp"

#include <charconv>
#include <fmt/format.h>
#include <fstream>

namespace epifront {
namespace {

constexpr std::string_view collection_start =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
constexpr std::string_view collection_end = "</Collection>\n</VTKFile>\n";

std::string frame_stem(std::size_t frame) {
  return fmt::format("frame_{:06}", frame);
}

std::string collection_entry(double t, std::size_t frame) {
  return fmt::format("<DataSet timestep=\"{}\" file=\"fields/{}.pvti\"/>\n", t, frame_stem(frame));
}

std::string piece_name(const std::string& stem, std::size_t rank) {
  return fmt::format("{}_{:04}.vti", stem, rank);
}

} // namespace

VtkFrames::VtkFrames(const Domain& domain, std::filesystem::path folder, const std::vector<double>& written)
    : domain_(domain), folder_(std::move(folder)),
      extents_(domain.ranks().gather(fmt::format("{}", fmt::join(image_geometry(domain).piece, " ")))),
      count_(written.size()) {
  domain.ranks().on_root([&] {
    std::error_code error;
    if (std::filesystem::create_directories(folder_ / "fields", error); error)
      throw write_error(folder_ / "fields", error.value());
    std::string entries;
    for (std::size_t frame = 0; frame < written.size(); ++frame)
      entries += collection_entry(written[frame], frame);
    write_file(folder_ / "fields.pvd", fmt::format("{}{}{}", collection_start, entries, collection_end));
  });
}

void VtkFrames::write(const Frame& frame) {
  write_image(frame, frame_stem(count_));
  domain_.ranks().on_root([&] { add_to_collection(collection_entry(frame.t, count_)); });
  ++count_;
}

void VtkFrames::write_image(const Frame& frame, const std::string& stem) const {
  const Ranks& ranks = domain_.ranks();
  ranks.together([&] { write_piece(domain_, frame, folder_ / "fields" / piece_name(stem, ranks.rank())); });
  ranks.on_root([&] { write_file(folder_ / "fields" / (stem + ".pvti"), index_of_pieces(frame, stem)); });
}

/// VTK's own parallel writer would do this, but a failure on one rank leaves the others waiting inside it.
std::string VtkFrames::index_of_pieces(const Frame& frame, const std::string& stem) const {
  const ImageGeometry image = image_geometry(domain_);
  std::string text = fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PImageData\" version=\"1.0\">\n"
      "<PImageData WholeExtent=\"{}\" GhostLevel=\"0\" Origin=\"{}\" Spacing=\"{}\">\n<PCellData>\n",
      fmt::join(image.whole, " "), fmt::join(image.origin, " "), fmt::join(image.spacing, " "));
  for (const Field& field : frame.fields)
    text += fmt::format("<PDataArray type=\"Float64\" Name=\"{}\"/>\n", escape_xml(field.name));
  if (domain_.has_mask()) text += "<PDataArray type=\"UInt8\" Name=\"vtkGhostType\"/>\n";
  text += "</PCellData>\n";
  for (std::size_t rank = 0; rank < extents_.size(); ++rank)
    text += fmt::format("<Piece Extent=\"{}\" Source=\"{}\"/>\n", extents_[rank], piece_name(stem, rank));
  return text + "</PImageData>\n</VTKFile>\n";
}

/// The file first grows by blanks, which may fail and leave it valid. One small write then fills them.
void VtkFrames::add_to_collection(const std::string& entry) const {
  const std::filesystem::path path = folder_ / "fields.pvd";
  append_file(path, std::string(entry.size(), ' '));
  std::fstream stream(path, std::ios::in | std::ios::out | std::ios::binary);
  stream.seekp(-static_cast<std::streamoff>(entry.size() + collection_end.size()), std::ios::end);
  if (!(stream << entry << collection_end).flush()) throw write_error(path, errno);
}

std::optional<std::size_t> frame_number(const std::filesystem::path& path) {
  const std::string name =
      (path.extension() == partial_path("").string() ? path.stem() : path.filename()).string();
  const auto number_after = [&](std::size_t underscore) {
    std::size_t number = 0;
    std::from_chars(name.data() + underscore + 1, name.data() + name.size(), number);
    return number;
  };
  if (name == "maps.pvti" || name == piece_name("maps", number_after(name.find('_')))) return SIZE_MAX;
  const std::size_t frame = number_after(name.find('_'));
  if (name == frame_stem(frame) + ".pvti" ||
      name == piece_name(frame_stem(frame), number_after(name.rfind('_'))))
    return frame;
  return std::nullopt;
}

} // namespace epifront
