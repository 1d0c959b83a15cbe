// The folder that a command writes, and which of the files in it are that command's. For one rank to use.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>

namespace epifront {

class OutputFolder {
public:
  /// Makes the folder, and holds it against other jobs until this ends or the process does.
  /// Throws InputError if another job holds it.
  explicit OutputFolder(std::filesystem::path path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  /// Starts afresh with a case.yaml. Earlier results are refused with InputError, or with `overwrite`
  /// removed. No other file is touched.
  void start(bool overwrite, const std::string& case_record) const;

  /// Removes what a run writes at its end and every frame from `frames` on, and writes case.yaml again.
  void cut_back(std::size_t frames, const std::string& case_record) const;

private:
  void write_case(const std::string& case_record) const;

  std::filesystem::path path_;
  int lock_ = -1;
};

/// The case of the results in a folder, if it has any.
std::optional<std::string> recorded_case(const std::filesystem::path& folder);

/// The newest first.
constexpr std::array<const char*, 2> checkpoint_names{"checkpoint.h5", "checkpoint.previous.h5"};

} // namespace epifront
