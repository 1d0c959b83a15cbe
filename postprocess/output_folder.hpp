// The folder that a command writes, and which of the files in it are that command's. For one rank to use.
#pragma once

#include "postprocess/folder_lock.hpp"

#include <array>
#include <filesystem>
#include <optional>
#include <string>

namespace epifront {

enum class EarlierResults : std::uint8_t { refused, removed };

class OutputFolder {
public:
  /// Makes the folder, and holds it against other jobs until this ends or the process does.
  /// Throws InputError if another job holds it, or if the path cannot serve.
  explicit OutputFolder(std::filesystem::path path);

  /// Where other jobs cannot all be kept out.
  [[nodiscard]] const std::optional<std::string>& warning() const { return lock_.warning(); }

  /// Starts afresh with a case.yaml. Earlier results are removed, or refused with InputError. No other file
  /// is touched.
  void start(EarlierResults earlier_ones, const std::string& case_record) const;

  /// Throws InputError where a fit would replace a file that is not an earlier fit's.
  void require_room_for_a_fit() const;

  /// Likewise for a search for controls.
  void require_room_for_a_search() const;
  /// Before they are written again. Its state stays.
  void remove_results_of_a_search() const;
  /// As after a job that was killed as it began.
  [[nodiscard]] bool holds_only_its_case() const;

  /// Removes what a run writes at its end and every frame from `frames` on, and writes case.yaml again.
  void cut_back(std::size_t frames, const std::string& case_record) const;

private:
  void write_case(const std::string& case_record) const;

  std::filesystem::path path_;
  FolderLock lock_;
};

/// The case of the results in a folder, if it has any. Throws RunError where that cannot be told.
std::optional<std::string> recorded_case(const std::filesystem::path& folder);

/// The number of the rank that wrote it follows.
constexpr const char* fit_journal_prefix = "fit.journal-";
bool is_fit_journal(const std::filesystem::path& path);

bool holds_a_fit(const std::filesystem::path& folder);

constexpr const char* search_state_name = "control.state";
/// The control's name follows.
constexpr const char* control_raster_prefix = "control-";
bool holds_a_search(const std::filesystem::path& folder);

/// The newest first.
constexpr std::array<const char*, 2> checkpoint_names{"checkpoint.h5", "checkpoint.previous.h5"};
/// A damaged one is set aside under this name, in case it was only the reading that went wrong.
constexpr const char* damaged_checkpoint_name = "checkpoint.damaged.h5";

} // namespace epifront
