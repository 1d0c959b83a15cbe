// Whole files, read and written with errors that name the cause.
#pragma once

#include "text/errors.hpp"

#include <functional>
#include <string_view>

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

/// Replaces a file in one move, so that a reader sees the old one or the new one, whole. Throws RunError.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Adds all of `content` to the end of a file, or none of it. Throws RunError.
void append_file(const std::filesystem::path& path, std::string_view content);

/// The name under which a file is written until it is whole.
std::filesystem::path partial_path(const std::filesystem::path& path);

/// Moves the partial file into place if `error_number` is 0. Otherwise it removes it and throws RunError.
void publish(const std::filesystem::path& path, int error_number = 0);

/// Says why `path` could not be written, from an errno value.
RunError write_error(const std::filesystem::path& path, int error_number);

} // namespace epifront
