#include "postprocess/preview_file.hpp"

#include "text/files.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

namespace epifront {
namespace {

/// Reads on until `bytes` is full or the file ends, and leaves in it what was read. Returns 0 or an errno
/// value.
int read_part_once(const std::filesystem::path& path, std::uint64_t offset, std::string& bytes) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  std::size_t done = 0;
  ssize_t count = 1;
  while (done < bytes.size() && count > 0) {
    count = pread(file, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    if (count > 0) done += count;
  }
  const int error = count < 0 ? errno : 0;
  close(file);
  if (error == 0) bytes.resize(done);
  return error;
}

/// Nothing if the file ends sooner.
std::optional<std::string> read_part(const std::filesystem::path& path, std::uint64_t offset,
                                     std::size_t length) {
  std::string bytes(length, '\0');
  read_patiently(path, [&] { return read_part_once(path, offset, bytes); });
  if (bytes.size() < length) return std::nullopt;
  return bytes;
}

} // namespace

PreviewFile::PreviewFile(std::filesystem::path path, std::vector<std::string> fields,
                         const PreviewBlocks& blocks)
    : path_(std::move(path)), fields_(std::move(fields)), field_bytes_(sizeof(double) * blocks.total()),
      heading_(fmt::format("epifront previews, format 1, {}-endian: {} blocks on {} cells of {}\n",
                           std::endian::native == std::endian::little ? "little" : "big",
                           fmt::join(blocks.count, " x "), fmt::join(blocks.cells, " x "),
                           fmt::join(fields_, " "))) {}

std::optional<std::uint64_t> PreviewFile::offset_of(std::size_t frame) const {
  if (!is_present(path_)) return std::nullopt;
  std::uint64_t first_frame = 0;
  const std::optional<std::string> start = read_part(path_, 0, heading_.size() + sizeof first_frame);
  if (!start || !start->starts_with(heading_)) return std::nullopt;
  std::memcpy(&first_frame, start->data() + heading_.size(), sizeof first_frame);
  if (frame < first_frame) return std::nullopt;
  return start->size() + (frame - first_frame) * fields_.size() * field_bytes_;
}

void PreviewFile::continue_from(std::size_t frame) const {
  const std::optional<std::uint64_t> end = offset_of(frame);
  const bool holds_earlier_frames = end && read_part(path_, *end - 1, 1);
  if (!holds_earlier_frames) {
    const std::uint64_t first_frame = frame;
    write_file(path_,
               heading_ + std::string(reinterpret_cast<const char*>(&first_frame), sizeof first_frame));
    return;
  }
  std::error_code error;
  if (std::filesystem::resize_file(path_, *end, error); error) throw write_error(path_, error.value());
  note_written(path_);
}

void PreviewFile::add_frame(std::span<const double> means) const {
  append_file(path_, {reinterpret_cast<const char*>(means.data()), means.size_bytes()});
}

std::optional<std::vector<double>> PreviewFile::read(std::size_t frame, const std::string& field) const {
  const auto index = static_cast<std::size_t>(std::ranges::find(fields_, field) - fields_.begin());
  const std::optional<std::uint64_t> start = offset_of(frame);
  if (!start || index == fields_.size()) return std::nullopt;
  const std::optional<std::string> bytes = read_part(path_, *start + index * field_bytes_, field_bytes_);
  if (!bytes) return std::nullopt;
  std::vector<double> means(field_bytes_ / sizeof(double));
  std::memcpy(means.data(), bytes->data(), field_bytes_);
  return means;
}

} // namespace epifront
