// A case that has been read and checked, and the studies that can be made of it.
#pragma once

#include "epifront/options.hpp"
#include "epifront/results.hpp"

#include <memory>

namespace epifront {

/// It never changes, and copies are cheap. Its text files are read once; its rasters by each study.
/// Every study is collective over the ranks that loaded it, and throws InputError or RunError.
/// In a process, only one thread at a time may use the library.
class LoadedCase {
public:
  struct Parts;
  explicit LoadedCase(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

  /// The file's name without its extension, or the catalogue name.
  [[nodiscard]] const std::string& name() const;
  /// 0, 1 or 2.
  [[nodiscard]] int dimension() const;
  [[nodiscard]] std::vector<std::string> species() const;
  /// The species, the derived fields, and the cumulative totals.
  [[nodiscard]] std::vector<std::string> field_names() const;
  /// In the model's order, each with its value, or with NaN where that varies in time or place.
  [[nodiscard]] std::vector<std::pair<std::string, double>> parameters() const;
  /// What is valid in the case, but likely not meant. Each is a located message.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// The case as YAML, with its model, its changes and the defaults filled in, as in case.yaml.
  [[nodiscard]] const std::string& yaml() const;
  /// This process's number among the ranks that share the case, from 0.
  [[nodiscard]] int rank() const;

  /// Another case: this one with further changes. Collective.
  /// @param changes Each is KEY=VALUE, as in LoadOptions::set.
  [[nodiscard]] LoadedCase set(const std::vector<std::string>& changes) const;

  /// Simulates the case from its start to `time.end`, as `epifront run` does. The listener gets the warnings
  /// that the run adds to those of `warnings`.
  RunResult run(const RunOptions& options = {}, Listener& listener = no_listener()) const;
  /// Checks the values in every cell, and describes the mesh, the boundaries and the memory.
  std::string check(Listener& listener = no_listener()) const;
  /// R0, equilibria, stability, sensitivity and v_min.
  Report analyze(const AnalysisOptions& options = {}, Listener& listener = no_listener()) const;
  /// Thresholds, folds, Hopf points and branches along one parameter.
  Report bifurcate(const BifurcationOptions& options, Listener& listener = no_listener()) const;
  /// The travelling wave: its speed, its kind and its profile. The case's mesh and times play no part.
  /// Throws InputError where the case or the speed has no wave, and RunError where it cannot be found.
  WaveReport wave(const WaveOptions& options = {}, Listener& listener = no_listener()) const;
  /// Analyses, and perhaps simulates, a grid or a sample of values. Each rank takes its own points. A point
  /// that fails is marked in the table, and throws nothing.
  SweepResult sweep(const SweepOptions& options, Listener& listener = no_listener()) const;

  /// Fits the unknowns of the case's section `fit` to its observations, with their intervals. A trial whose
  /// run fails is only rejected.
  FitResult fit(const FitOptions& options = {}, Listener& listener = no_listener()) const;
  /// Finds the values of the case's controls that make its objective least. The optimum is a local one.
  /// Throws InputError where no control has an effect, the budget cannot be met, or the objective is
  /// unbounded.
  OptimizeResult optimize(const OptimizeOptions& options = {}, Listener& listener = no_listener()) const;

  /// For the library's own use.
  [[nodiscard]] const Parts& parts() const { return *parts_; }

private:
  std::shared_ptr<const Parts> parts_;
};

/// Reads a case. Rank 0 reads for all. Collective; starts MPI if it is not running.
/// @param source The path of a case file or of a model file, or a catalogue name.
/// @throws InputError with the file, line and column of what is wrong.
LoadedCase load(const std::string& source, const LoadOptions& options = {});

/// The same for a case in memory, which every rank must give alike.
/// @param yaml The text of a case or of a model.
/// @param path Where it counts as lying. That names the case and its errors, and its relative paths start
/// from that folder. No such file need exist.
LoadedCase load_text(const std::string& yaml, const std::filesystem::path& path = "case.yaml",
                     const LoadOptions& options = {});

} // namespace epifront
