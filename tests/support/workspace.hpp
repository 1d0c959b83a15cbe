// A scratch folder in which a test writes files and runs the program, as a user would.
#pragma once

#include "tests/support/checks.hpp"

#include <map>

namespace epifront {

/// A path in the source tree.
std::string source_path(const std::string& relative);

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;
};

/// Columns by name. An empty or textual field is NaN.
using Columns = std::map<std::string, std::vector<double>>;

struct Image {
  double t = 0;
  std::array<int, 2> cells{};
  std::array<double, 2> origin{};
  std::array<double, 2> spacing{};
  Columns arrays;
};

class Workspace : public testing::Test {
protected:
  Workspace();
  ~Workspace() override;

  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  [[nodiscard]] bool exists(const std::string& name) const { return std::filesystem::exists(path(name)); }
  void write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] Columns table(const std::string& name) const;

  /// Runs a shell command in the folder. One that hangs is killed, and has the status 124 or 137.
  [[nodiscard]] Outcome shell(const std::string& command) const;
  /// The shell's words that start any program on this many ranks.
  static std::string launcher(int ranks);
  /// The shell's words for the program on this many ranks.
  static std::string program(int ranks = 1);
  [[nodiscard]] Outcome epifront(const std::string& arguments, int ranks = 1) const {
    return shell(program(ranks) + " " + arguments);
  }
  /// As `epifront`, and fails the test unless it succeeds. Returns stdout.
  std::string succeed(const std::string& arguments, int ranks = 1) const;

  /// With one of the faults of faults.cpp.
  [[nodiscard]] Outcome with_fault(const std::string& fault, const std::string& arguments,
                                   int ranks = 1) const;

  /// The frames that fields.pvd lists, through VTK's own readers.
  [[nodiscard]] std::vector<Image> frames(const std::string& output_folder) const;

private:
  std::filesystem::path folder_;
};

/// Skips a test whose program is not installed. In CI, scripts/test has installed them all, so it fails
/// there.
#define NEEDS(probe)                                                                                         \
  if (shell(probe).status != 0 && std::getenv("CI") == nullptr)                                              \
  GTEST_SKIP() << "this machine fails: " << (probe)

std::size_t count_of(const std::string& text, const std::string& part);

} // namespace epifront
