// Errors that users read: bad input with its place, and failures of a run.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

namespace epifront {

/// A decoded input: a file, a catalogue model or a command-line argument.
struct SourceText {
  std::string name;
  std::string text;
  std::filesystem::path folder; ///< Paths inside the text are relative to this.
};

/// A byte in a source. It keeps the source alive, so a late error can still show the line.
struct Location {
  std::shared_ptr<const SourceText> source;
  std::size_t offset = 0;

  /// "file:line:column", with columns counted in characters.
  [[nodiscard]] std::string label() const;
};

/// The start of a text that is no file, such as the value of a flag.
Location location_of(std::string name, std::string text);

/// "file:line:column: severity: cause", then the line and a caret.
std::string diagnostic(const Location& where, const std::string& severity, const std::string& cause);

// The program's exit statuses, which also tell the kinds of Error apart.
constexpr int exit_failed = 1;
constexpr int exit_bad_input = 2;
constexpr int exit_stopped = 75;

/// An error that every rank throws together, so that it can be printed once.
class Error : public std::runtime_error {
public:
  struct Details {
    int exit_status = exit_failed;
    std::string message; ///< In full, with the place and the quoted line.
    std::string cause;
    std::optional<double> time = {};
  };
  explicit Error(Details details);

  [[nodiscard]] int exit_status() const { return details_->exit_status; }
  /// What went wrong in one line, without the label and the place, to stand inside another message.
  [[nodiscard]] const std::string& cause() const { return details_->cause; }
  /// The time of the run that the message names, in the model's unit, if it names one.
  [[nodiscard]] std::optional<double> time() const { return details_->time; }
  [[nodiscard]] const Details& details() const { return *details_; }

private:
  std::shared_ptr<const Details> details_; ///< Shared, so that copying an exception cannot throw.
};

/// A case, a file or an option is wrong.
struct InputError : Error {
  /// `time` is the time of the run that `cause` names, if it names one.
  InputError(const Location& where, const std::string& cause, std::optional<double> time = {});
  explicit InputError(const std::string& cause) : InputError({}, cause) {}
  explicit InputError(Details details) : Error(std::move(details)) {}
};

/// The solver or the disk failed.
struct RunError : Error {
  /// `time` is the time of the run that `cause` names, if it names one.
  explicit RunError(const std::string& cause, std::optional<double> time = {});
  explicit RunError(Details details) : Error(std::move(details)) {}
};

/// The caller gave up work that had nothing to keep yet.
struct Interrupted : Error {
  Interrupted();
};

/// Throws the kind of Error that the exit status stands for.
[[noreturn]] void throw_error(Error::Details details);

} // namespace epifront
