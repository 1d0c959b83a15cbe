// Expressions evaluated on the cells of a domain.
#pragma once

#include "models/strip_program.hpp"
#include "solver/cells/environment.hpp"

namespace epifront {

/// One row of all the planes.
inline strip::Upcoming whole_row(const Planes& planes, int local_j) {
  return {planes.row(0, local_j), planes.row(0, local_j + 1)};
}

/// Expressions compiled for the cells of any domain.
struct CellCode {
  explicit CellCode(std::span<const Expr> outputs);

  /// A copy in which Symbol::number(k) has the k-th of these values.
  [[nodiscard]] CellCode with_numbers(std::span<const double> numbers) const;

  std::vector<Symbol> arrays;  ///< The inputs that have a value in each cell.
  std::vector<Symbol> scalars; ///< The others, with the numbers last.
  StripCode strips;
};

/// Evaluates a row at a time, with SIMD.
class CellProgram {
public:
  CellProgram(const Environment& environment, CellCode code);
  CellProgram(const Environment& environment, std::span<const Expr> outputs)
      : CellProgram(environment, CellCode(outputs)) {}

  /// Reads the clock and the caller's own scalars. Call it before `run`, and when either has changed.
  void prepare(std::span<const double> scalars = {});

  /// Points the species at row `local_j` of `state`.
  void set_state(const Planes& state, int local_j);
  /// Points the caller's own arrays: `row` gives the data of Symbol::array(index).
  template <class Row>
  void set_arrays(const Row& row) {
    for (std::size_t k = 0; k < arrays_.size(); ++k)
      if (arrays_[k].kind == Symbol::Kind::array) program_.set_input(k, row(arrays_[k].index));
  }
  void set_output(std::size_t index, double* row) { program_.set_output(index, row); }
  void run(int local_j, std::span<const strip::Upcoming> upcoming = {});

  /// Adds the stored fields that row `local_j` will read.
  void list_fields(int local_j, std::vector<strip::Upcoming>& upcoming) const;

  /// Runs row `local_j` into row `result_j` of `result`, which has a plane for each output.
  void run(const Planes* state, int local_j, Planes& result, int result_j);
  /// Prepares, and runs every row.
  void fill(Planes& result, const Planes* state = nullptr);

private:
  /// A dated raster, which is blended from its slices a row at a time.
  struct DatedInput {
    std::size_t input = 0;
    Planes row;
    const SlicePair* slices = nullptr;
    SlicePair::Blend weights = {};
  };

  const Environment& environment_;
  std::size_t output_count_;
  std::vector<Symbol> arrays_;
  std::vector<Symbol> scalars_;
  StripProgram program_;
  Planes coordinates_;
  std::vector<double> scalar_values_;
  std::vector<DatedInput> dated_;
};

/// Evaluates one cell at a time.
class PointProgram {
public:
  PointProgram(const Environment& environment, std::span<const Expr> outputs);

  /// For one output, without species.
  double operator()(int local_i, int local_j);
  /// `callers` gives the species, arrays and scalars.
  void evaluate(int local_i, int local_j, std::span<double> results,
                const std::function<double(Symbol)>& callers);

private:
  [[nodiscard]] double stored(Symbol symbol, int local_i, int local_j) const;

  const Environment* environment_;
  std::vector<Symbol> symbols_;
  Tape tape_;
};

} // namespace epifront
