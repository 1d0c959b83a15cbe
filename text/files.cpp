#include "text/files.hpp"

#include "text/limits.hpp"
#include "text/unicode.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <fmt/format.h>
#include <set>
#include <sys/stat.h>
#include <unistd.h>

namespace epifront {
namespace {

constexpr std::size_t read_block_bytes = 65536;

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

/// Returns 0 or an errno value.
int read_bytes(const std::filesystem::path& path, std::string& bytes) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  bytes.clear();
  std::array<char, read_block_bytes> block{};
  int error = 0;
  while (const ssize_t count = error == 0 ? read(file, block.data(), block.size()) : 0) {
    if (count > 0)
      bytes.append(block.data(), static_cast<std::size_t>(count));
    else if (errno != EINTR)
      error = errno;
  }
  close(file);
  return error;
}

std::set<std::filesystem::path> unsettled;

/// A path that is gone needs nothing, and a folder that may not be read cannot be opened for this.
void settle(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0 && (errno == ENOENT || errno == EACCES)) return;
  const int error = file < 0 ? errno : force_to_disk(file);
  if (file >= 0) close(file);
  if (error != 0) throw write_error(path, error);
}

} // namespace

bool keep_trying(const std::function<bool()>& attempt) {
  constexpr std::array<useconds_t, 3> pauses{100'000, 400'000, 1'000'000}; // In microseconds.
  for (const useconds_t pause : pauses) {
    if (attempt()) return true;
    usleep(pause);
  }
  return attempt();
}

RunError unreadable_error(const std::filesystem::path& path, const std::string& cause) {
  return RunError(
      fmt::format("cannot read {}: {}. No result was removed. Run the same command again once the file "
                  "system is back and every rank can reach it",
                  path.string(), cause));
}

void read_patiently(const std::filesystem::path& path, const std::function<int()>& attempt) {
  int error = 0;
  if (!keep_trying([&] { return (error = attempt()) == 0; }))
    throw unreadable_error(path, std::strerror(error));
}

bool is_present(const std::filesystem::path& path) {
  bool is_found = false;
  read_patiently(path, [&] {
    // A stale cache can deny a file once, so absence takes two answers.
    struct stat status {};
    for (int answers = 0; answers < 2 && !is_found; ++answers) {
      is_found = lstat(path.c_str(), &status) == 0;
      if (!is_found && errno != ENOENT && errno != ENOTDIR) return errno;
    }
    return 0;
  });
  return is_found;
}

std::optional<std::string> read_if_present(const std::filesystem::path& path) {
  if (!is_present(path)) return std::nullopt;
  std::string bytes;
  read_patiently(path, [&] { return read_bytes(path, bytes); });
  return bytes;
}

std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  if (!is_present(folder)) return paths;
  read_patiently(folder, [&] {
    paths.clear();
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error))
      paths.push_back(entry->path());
    return error.value() == ENOTDIR ? 0 : error.value();
  });
  return paths;
}

int force_to_disk(int file) {
  if (fsync(file) == 0) return 0;
  const bool is_not_offered = errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
  return is_not_offered ? 0 : errno;
}

void note_written(const std::filesystem::path& path) {
  unsettled.insert(path);
}

void forget_written_files() {
  unsettled.clear();
}

void settle_written_files() {
  std::set<std::filesystem::path> folders;
  for (const std::filesystem::path& path : unsettled) {
    settle(path);
    folders.insert(path.has_parent_path() ? path.parent_path() : ".");
  }
  for (const std::filesystem::path& folder : folders)
    settle(folder);
  unsettled.clear();
}

std::string read_file(const std::filesystem::path& path, const Location& named_at) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(named_at, fmt::format("cannot read {}: {}", path.string(), cause));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refusal(std::strerror(errno));
  std::string bytes;
  std::array<char, read_block_bytes> block{};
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
  if (error_number == 0) return note_written(path);
  unlink(partial_path(path).c_str());
  throw write_error(path, error_number);
}

void append_file(const std::filesystem::path& path, std::string_view content) {
  if (const int error = write_bytes(path, O_APPEND, content)) throw write_error(path, error);
  note_written(path);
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
