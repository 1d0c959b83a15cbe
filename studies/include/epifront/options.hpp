// What a study is asked to do. Write these with designated initialisers, as in {.verifies = true}.
#pragma once

#include "epifront/listener.hpp"
#include "epifront/snapshot.hpp"

#include <filesystem>
#include <mpi.h>
#include <optional>
#include <vector>

namespace epifront {

struct LoadOptions {
  /// Changes to the case, each KEY=VALUE as for --set: "b=0.3" or "time.end=100". The value is YAML.
  std::vector<std::string> set = {};
  /// The ranks that share the case. The library works on its own duplicate of the communicator.
  MPI_Comm comm = MPI_COMM_WORLD;
};

/// The folder that a study writes.
struct Output {
  /// What to do where the folder holds results already.
  enum class Earlier : std::uint8_t {
    refuse,    ///< Throw InputError.
    overwrite, ///< Replace them. No other file is touched.
    resume,    ///< Go on from them. Only a run, a sweep, a fit and a search can; the others refuse.
  };
  std::filesystem::path folder;
  Earlier earlier = Earlier::refuse;
};

struct RunOptions {
  /// What the result holds in memory, on every rank. Each includes the one before it.
  enum class Keep : std::uint8_t { summary, tables, frames };

  std::optional<Output> output = {}; ///< Without it, no file is written.
  /// A resumed run keeps only the output times that it reaches itself. Its folder has them all.
  Keep keep = Keep::summary;
  /// Whether to repeat the run with shorter steps and other cells, as --verify does.
  bool verifies = false;
  std::vector<Observer*> observers = {};
};

/// A number, or the text of a constant expression such as "1/30".
class Constant {
public:
  Constant(double number);
  Constant(std::string text) : text_(std::move(text)) {}

  [[nodiscard]] const std::string& text() const { return text_; }

private:
  std::string text_;
};

struct AnalysisOptions {
  /// Speeds, in the model's length per time, at which to give the roots of the travelling-wave polynomial.
  std::vector<Constant> wave_speeds = {};
  /// The name of a species whose invasion of all the others is wanted too, or empty.
  std::string invader = {};
  std::optional<Output> output = {}; ///< For the results, the report and a landscape's maps.
};

struct BifurcationOptions {
  std::string parameter; ///< The name of the one to vary.
  Constant from;         ///< One end of its range, in its own unit.
  Constant to;           ///< The other end.
  std::optional<Output> output = {};
};

struct WaveOptions {
  std::string direction = "+x"; ///< In which the front faces: +x, -x, +y or -y.
  /// That of a wave faster than the selected one, in the model's length per time, if its profile is wanted.
  std::optional<Constant> speed = {};
  /// The name of a species that invades all the others, or empty for the case's own front.
  std::string invader = {};
  std::optional<Output> output = {}; ///< For wave.json, profile.csv and the report.
};

struct SweepOptions {
  /// Each is NAME=A:B:N for N values from A to B, or NAME=V1,V2,..., as for --vary. With `samples`, a range
  /// is NAME=A:B. NAME is a parameter or a dotted key.
  std::vector<std::string> vary;
  std::size_t samples = 0; ///< The points of a Latin hypercube, or 0 for the whole grid.
  std::uint64_t seed = 0;  ///< Of those samples.
  bool runs = false;       ///< Whether to simulate each point, as well as analyse it.
  std::optional<Output> output = {};
  bool keeps_table = true; ///< Whether the result holds the table, on every rank.
};

struct FitOptions {
  std::size_t starts = 0;  ///< Of the search. 0 means 10 in 0-D, 3 in 1-D and 1 in 2-D.
  std::size_t samples = 0; ///< Draws from the posterior, or 0 for none.
  std::uint64_t seed = 0;  ///< Of the starts and the draws.
  std::optional<Output> output = {};
};

struct OptimizeOptions {
  bool compares_strategies =
      false; ///< Whether to optimise each subset of the controls too, as --strategies does.
  std::optional<Output> output =
      {};                  ///< Only a folder has optimal.yaml, since that reads the controls from files.
  bool keeps_maps = false; ///< Whether the result holds the maps, on every rank.
};

} // namespace epifront
