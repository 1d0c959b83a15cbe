// What a study gives back. Every rank gets the same. docs/outputs.md explains the keys and the columns.
#pragma once

#include "text/json.hpp"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace epifront {

/// The cells of a case. Values on it go row after row from the lowest y: cell (i, j) is number j nx + i.
struct Mesh {
  std::vector<double> x;            ///< The centres of the columns, in the model's length. Empty in 0-D.
  std::vector<double> y;            ///< The centres of the rows. Empty in 0-D and 1-D.
  std::vector<std::uint8_t> inside; ///< For each cell, 1 in the domain and 0 where the mask leaves it out.
};

/// Numbers in named columns, with NaN for those that are unknown.
struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows;

  /// @throws InputError where no column has this name.
  [[nodiscard]] std::vector<double> column(const std::string& name) const;
};

/// One named quantity on a mesh, with NaN outside the mask.
struct MeshField {
  std::string name;
  std::vector<double> values;
};

/// What fields/ of an output folder would hold. In 0-D there are no fields; the series has the values.
struct Frames {
  Mesh mesh;
  std::vector<double> times;     ///< The output times, in the model's unit.
  std::vector<MeshField> fields; ///< Those of `output.fields`, each with one frame after another.
  std::vector<MeshField> maps;   ///< Those of `output.maps`, which belong to no one time.
};

// NOLINTBEGIN(bugprone-exception-escape): moving a Json throws nothing.
struct RunResult {
  enum class Status : std::uint8_t {
    completed,
    stopped,           ///< By the listener, before the end.
    stopped_verifying, ///< The run is complete, and the listener stopped its verification.
    already_complete,  ///< There was nothing to resume. The summary is the folder's.
  };
  Status status = Status::completed;
  Json summary;              ///< As summary.json.
  std::string text;          ///< The same in words, as `epifront run` prints it.
  bool wrote_fields = false; ///< Whether its folder has fields.pvd.
  /// "series", and where the case has them "front", "probes" and "regions", as the CSV files of those names.
  std::map<std::string, Table> tables;
  std::optional<Frames> frames;
};

/// The answer of `analyze` or `bifurcate`.
struct Report {
  Json json;        ///< As --json prints it.
  std::string text; ///< As the command prints it without.
};

/// The answer of `wave`.
struct WaveReport : Report {
  /// As profile.csv: z, the distance ahead of the front in the model's length, and then each species.
  Table profile;
};

struct SweepResult {
  bool is_complete = true; ///< False where the listener stopped it.
  /// For one that was stopped: whether a resumed sweep has less to do than this one had.
  bool made_progress = true;
  std::size_t points = 0;   ///< In the whole sweep.
  std::size_t finished = 0; ///< Those that have a row.
  /// As sweep.csv: a list for each column, with null for what is unknown. Null unless it is complete.
  Json table;
  /// With samples: for each column of results, its partial rank correlation with each varied name.
  Json correlations;
  std::string text; ///< A short table for people.
};

/// The answer of `fit`.
struct FitResult : Report {
  bool is_complete = true; ///< False where the listener stopped it. It then holds nothing else but the next.
  /// For one that was stopped: whether a resumed fit has less to do than this one had.
  bool made_progress = true;
  std::string fitted; ///< As fitted.yaml, for `load_text`.
  /// "residuals", "curves" and with samples "samples", as the CSV files of those names.
  std::map<std::string, Table> tables;
};

/// The answer of `optimize`.
struct OptimizeResult : Report {
  bool is_complete = true; ///< False where the listener stopped it. It then holds nothing else but the next.
  /// For one that was stopped: whether a resumed search starts further on than this one did.
  bool made_progress = true;
  /// "controls", "with_control" and, unless that run fails, "without_control", as the CSV files of those
  /// names.
  std::map<std::string, Table> tables;
  /// On a mesh, if asked for: the controls that vary in space, and the burden with and without them.
  std::optional<Frames> maps;
};
// NOLINTEND(bugprone-exception-escape)

} // namespace epifront
