#include "studies/run/verify.hpp"

#include "meshes/blocks.hpp"
#include "studies/run/observers.hpp"
#include "studies/run/resources.hpp"
#include "text/numbers.hpp"

namespace epifront {
namespace {

/// Runs are compared in their cells, or on a larger mesh in this many blocks of cells.
constexpr std::int64_t most_blocks = std::int64_t{512} * 512;

/// Steps about half as long.
SolverSettings tightened(SolverSettings settings) {
  constexpr double lowest_rtol = 1e-14;
  settings.rtol = std::max(rounded(settings.rtol / 10, 12), lowest_rtol);
  settings.follows_troughs = true;
  if (settings.atol) *settings.atol /= 10;
  for (std::optional<double>* step : {&settings.dt, &settings.max_dt})
    if (*step) **step /= 2;
  return settings;
}

/// The case with what the run worked out from its own cells written in, and without what is not compared.
Case case_to_repeat(Case problem, const Summary& summary) {
  problem.output.probes.clear();
  problem.output.regions.clear();
  problem.output.maps_arrival = false;
  problem.output.r0_time.reset();
  if (problem.front && summary.tracked) {
    problem.front->level = summary.tracked->level;
    std::array<double, 2> origin{};
    std::ranges::copy(summary.tracked->origin, origin.begin());
    problem.front->origin = origin;
  }
  return problem;
}

Case with_cells_times(Case problem, double factor) {
  for (int axis = 0; axis < problem.grid.dimension; ++axis)
    problem.grid.axes[axis].cells = static_cast<int>(problem.grid.axes[axis].cells * factor);
  for (RasterData& data : problem.rasters)
    if (data.map().resample == Resampling::sum)
      data.factor *= factor * factor; // Still for a cell of the run.
  return problem;
}

/// Cells half as wide, or twice as wide where those do not fit the memory. Throws InputError if neither
/// serves.
Case remeshed_case(const Case& problem, const Ranks& ranks) {
  constexpr double runs_on_own_mesh = 3; // The finished run, its repeat, and the tighter one.
  const Grid& grid = problem.grid;
  const double finer_size = 1 << grid.dimension;
  const bool fits_indices = finer_size * static_cast<double>(grid.cell_count()) < INT_MAX;
  if (fits_indices && !memory_shortage(problem, ranks, runs_on_own_mesh + finer_size))
    return with_cells_times(problem, 2);
  Case coarser = with_cells_times(problem, 0.5);
  const auto [along_x, along_y] = choose_layout(coarser.grid, ranks.size());
  if (coarser.grid.cell_count() << grid.dimension != grid.cell_count() || along_x * along_y < ranks.size())
    throw InputError("smaller cells do not fit the memory, and these cannot be joined in pairs");
  return coarser;
}

/// The largest differences between two runs so far.
class Comparison {
public:
  /// The second run's cells may be half or twice as wide as the first's.
  Comparison(const Model& model, const Domain& first, const Domain& second)
      : model_(model), first_(blocks_for(first, second)), second_(blocks_for(second, first)),
        peaks_(model.species.size()), moves_(model.species.size()) {}

  void observe(const Frame& first, const Frame& second) {
    for (std::size_t s = 0; s < moves_.size(); ++s) {
      const std::vector<double> a = first_.means(*first.fields[s].planes, first.fields[s].plane);
      const std::vector<double> b = second_.means(*second.fields[s].planes, second.fields[s].plane);
      for (std::size_t block = 0; block < a.size(); ++block) {
        if (first_.counts()[block] == 0 || second_.counts()[block] == 0) continue; // The masks may differ.
        peaks_[s] = std::max({peaks_[s], std::abs(a[block]), std::abs(b[block])});
        if (const double gap = std::abs(a[block] - b[block]); gap > moves_[s].gap) moves_[s] = {gap, first.t};
      }
    }
  }

  [[nodiscard]] Verification::Move largest() const {
    Verification::Move largest{.share = 0, .species = ""};
    for (std::size_t s = 0; s < moves_.size(); ++s)
      if (moves_[s].gap > largest.share * peaks_[s])
        largest = {moves_[s].gap / peaks_[s], model_.species[s].name, moves_[s].t};
    return largest;
  }

private:
  static Blocks blocks_for(const Domain& own, const Domain& other) {
    const bool is_finer = own.grid().cell_count() > other.grid().cell_count();
    return {own, coarsened((is_finer ? other : own).grid(), most_blocks), is_finer ? 2 : 1};
  }

  struct Gap {
    double gap = 0;
    double t = 0;
  };

  const Model& model_;
  Blocks first_;
  Blocks second_;
  std::vector<double> peaks_;
  std::vector<Gap> moves_;
};

/// A run on another mesh, with what it needs to live.
struct Remeshed {
  Remeshed(const Case& original, const Domain& domain, const SolverSettings& settings)
      : problem(remeshed_case(original, domain.ranks())), landscape(problem, domain.ranks()),
        run(problem, landscape, {.settings = settings}, PetscOptions::ignored),
        comparison(problem.model, domain, landscape.domain) {}

  Case problem;
  Landscape landscape;
  CaseRun run;
  Comparison comparison;
};

/// The runs go side by side from output to output, so that none has to store its frames.
class Repeats {
public:
  Repeats(Case problem, const Landscape& landscape, const SolverSettings& settings, Listener& listener)
      : problem_(std::move(problem)), domain_(landscape.domain),
        tight_(tightened(settings)), audience_{domain_.ranks(), listener},
        base_(problem_, landscape, {.settings = settings}, PetscOptions::ignored),
        tighter_(problem_, landscape, {.settings = tight_}, PetscOptions::ignored),
        in_time_(problem_.model, domain_, domain_) {
    if (domain_.dimension() > 0)
      on_other_mesh([&] { remeshed_ = std::make_unique<Remeshed>(problem_, domain_, tight_); });
  }

  /// Returns whether they reached the end.
  bool run() {
    const TaskReporter task(audience_, {.task = Progress::Task::verification, .t = problem_.start});
    for (const double t : problem_.output.times) {
      bring(base_, t);
      bring(tighter_, t);
      if (remeshed_) on_other_mesh([&] { bring(remeshed_->run, t); });
      if (is_stopped_) return false;
      const Frame tighter = tighter_.species();
      in_time_.observe(base_.species(), tighter);
      if (remeshed_) remeshed_->comparison.observe(tighter, remeshed_->run.species());
      task.report({.task = Progress::Task::verification, .share = share_done(problem_, t), .t = t});
    }
    return true;
  }

  Verification result() {
    Verification found;
    found.in_time = in_time_.largest();
    (tight_.dt ? found.dt : found.rtol) = tight_.dt.value_or(tight_.rtol);
    found.note = note_;
    if (!remeshed_) return found;
    found.in_space = remeshed_->comparison.largest();
    const Grid& other = remeshed_->problem.grid;
    for (int axis = 0; axis < other.dimension; ++axis)
      found.cells.push_back(other.axes[axis].cells);
    const Summary base = base_.summarise("completed");
    const Summary tighter = tighter_.summarise("completed");
    const Summary remeshed = remeshed_->run.summarise("completed");
    for (std::size_t d = 0; d < base.fronts.size(); ++d)
      found.fronts.push_back(
          extrapolate({.base = base.fronts[d],
                       .tighter = tighter.fronts[d],
                       .remeshed = remeshed.fronts[d],
                       .step_ratio = static_cast<double>(tighter.steps) / static_cast<double>(base.steps),
                       .cell_ratio = domain_.grid().axes[0].spacing() / other.axes[0].spacing()}));
    return found;
  }

private:
  void bring(CaseRun& run, double t) { is_stopped_ = is_stopped_ || !advance(run, t, {&stop_}); }

  /// The check of the steps stands even if that of the mesh cannot be made.
  void on_other_mesh(const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      note_ = "the run could not be repeated on another mesh: " + error.cause();
      remeshed_.reset();
    }
  }

  Case problem_;
  const Domain& domain_;
  SolverSettings tight_;
  Audience audience_;
  StopWatcher stop_{audience_.listener};
  CaseRun base_;
  CaseRun tighter_;
  Comparison in_time_;
  std::unique_ptr<Remeshed> remeshed_;
  std::string note_;
  bool is_stopped_ = false;
};

} // namespace

std::optional<Verification> verify(const Case& problem, const Landscape& landscape,
                                   const SolverSettings& settings, const Summary& summary,
                                   Listener& listener) {
  try {
    Repeats repeats(case_to_repeat(problem, summary), landscape, settings, listener);
    return repeats.run() ? std::optional(repeats.result()) : std::nullopt;
  } catch (const Error& error) {
    Verification failed;
    failed.note =
        "the run could not be repeated with shorter steps, so its result is in doubt: " + error.cause();
    return failed;
  }
}

} // namespace epifront
