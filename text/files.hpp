// Whole files, read and written with errors that name the cause.
#pragma once

#include "text/errors.hpp"

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace epifront {

/// Gives the bytes of a file that was named at a location. Under MPI, rank 0 reads for all.
using FileReader = std::function<std::string(const std::filesystem::path&, const Location&)>;

/// The FileReader of one process. Throws InputError.
std::string read_file(const std::filesystem::path& path, const Location& named_at = {});

/// The start of the decoded file.
Location read_source(const FileReader& read, const std::filesystem::path& path,
                     const Location& named_at = {});

/// A path written at a location, which is relative to that location's file.
std::filesystem::path resolve_path(const std::string& path, const Location& named_at);

// These three are for results that a command may go on to cut or replace, where an error must never pass for
// absence. A cluster's file system can fail for a moment, so they try again briefly, and then throw RunError.

bool is_present(const std::filesystem::path& path);
std::optional<std::string> read_if_present(const std::filesystem::path& path);
/// The paths in a folder. One that does not exist has none.
std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder);

/// Calls `attempt` until it returns true, a few times in about a second and a half. Returns whether it did.
bool keep_trying(const std::function<bool()>& attempt);

/// Keeps trying a read of `path`, and then throws RunError. `attempt` returns 0 or an errno value.
void read_patiently(const std::filesystem::path& path, const std::function<int()>& attempt);

/// Says that `path` could not be read, and the way forward.
RunError unreadable_error(const std::filesystem::path& path, const std::string& cause);

/// Replaces a file in one move, so that a reader sees the old one or the new one, whole. Throws RunError.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Adds all of `content` to the end of a file, or none of it. Throws RunError.
void append_file(const std::filesystem::path& path, std::string_view content);

/// The name under which a file is written until it is whole.
std::filesystem::path partial_path(const std::filesystem::path& path);

/// Moves the partial file into place if `error_number` is 0. Otherwise it removes it and throws RunError.
void publish(const std::filesystem::path& path, int error_number = 0);

/// Forces to disk all that this process has written through the functions above since the last call, with the
/// folders' entries for it. Throws RunError.
void settle_written_files();
/// For the start of a study, which does not answer for what an earlier one wrote or failed to write.
void forget_written_files();
/// Forces one open file to disk. Returns 0 or an errno value.
int force_to_disk(int file);
/// Has `settle_written_files` also cover a file or folder that was made, changed or removed in another way.
void note_written(const std::filesystem::path& path);

/// Says why `path` could not be written, from an errno value.
RunError write_error(const std::filesystem::path& path, int error_number);

} // namespace epifront
