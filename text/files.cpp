#include "text/files.hpp"

#include "text/limits.hpp"
#include "text/unicode.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

namespace epifront {
namespace {

/// Returns 0 or an errno value. After a failure the file has its earlier length.
int write_bytes(const std::filesystem::path& path, int mode, std::string_view content) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666);
  if (file < 0) return errno;
  const off_t length = lseek(file, 0, SEEK_END);
  int error = 0;
  while (error == 0 && !content.empty()) {
    const ssize_t written = write(file, content.data(), content.size());
    if (written >= 0)
      content.remove_prefix(static_cast<std::size_t>(written));
    else if (errno != EINTR)
      error = errno;
  }
  if (error != 0) std::ignore = ftruncate(file, length);
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

} // namespace

std::string read_file(const std::filesystem::path& path, const Location& named_at) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(named_at, fmt::format("cannot read {}: {}", path.string(), cause));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refusal(std::strerror(errno));
  std::string bytes;
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > limits::text_file_bytes)
      throw refusal(
          fmt::format("it is over the limit of {} MiB for a text file", limits::text_file_bytes >> 20));
  }
  if (std::ferror(file.get()) != 0) throw refusal(std::strerror(errno));
  return bytes;
}

Location read_source(const FileReader& read, const std::filesystem::path& path, const Location& named_at) {
  SourceText source{path.string(), decode_text(read(path, named_at), path.string()), path.parent_path()};
  return {std::make_shared<const SourceText>(std::move(source)), 0};
}

std::filesystem::path resolve_path(const std::string& path, const Location& named_at) {
  return named_at.source ? named_at.source->folder / path : std::filesystem::path(path);
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  publish(path, write_bytes(partial_path(path), O_TRUNC, content));
}

void publish(const std::filesystem::path& path, int error_number) {
  if (error_number == 0 && std::rename(partial_path(path).c_str(), path.c_str()) != 0) error_number = errno;
  if (error_number == 0) return;
  unlink(partial_path(path).c_str());
  throw write_error(path, error_number);
}

void append_file(const std::filesystem::path& path, std::string_view content) {
  if (const int error = write_bytes(path, O_APPEND, content)) throw write_error(path, error);
}

std::filesystem::path partial_path(const std::filesystem::path& path) {
  return path.string() + ".partial";
}

RunError write_error(const std::filesystem::path& path, int error_number) {
  std::string advice;
  if (error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG)
    advice = "; the disk or a quota is full: free some space, or write fewer frames or fields";
  else if (error_number == EROFS || error_number == EACCES || error_number == EPERM)
    advice = "; the folder is read-only: choose another with -o";
  return RunError(fmt::format("cannot write {}: {}{}", path.string(), std::strerror(error_number), advice));
}

} // namespace epifront
