// Evaluates expressions over rows of cells with SIMD, with no compiler installed.
#pragma once

#include "models/native_code.hpp"

#include <string>

namespace epifront {

/// The widest SIMD to use. The environment variable EPIFRONT_SIMD can lower it.
enum class Simd : std::uint8_t { baseline, avx2, avx512 };
Simd available_simd();
std::string to_string(Simd simd);

/// Compiled expressions, without the memory to run them. Copying costs far less than compiling.
struct StripCode {
  /// Every symbol in `outputs` must be among the two lists of inputs.
  StripCode(std::span<const Expr> outputs, std::span<const Symbol> array_inputs,
            std::span<const Symbol> scalar_inputs);

  std::size_t input_count;
  std::size_t output_count;
  strip::Compiled compiled;
  Tape scalar_tape; ///< From the scalar inputs to the parts that are the same in all cells.

  /// Copies share it. It is made once they have done enough work to repay that.
  struct Native {
    std::ptrdiff_t cells_run = 0;
    bool was_tried = false;
    std::unique_ptr<const strip::NativeCode> code;
  };
  std::shared_ptr<Native> native = std::make_shared<Native>();
};

class StripProgram {
public:
  explicit StripProgram(StripCode code, Simd simd = available_simd());

  /// Computes the parts that are the same in all cells. Call it before `run`, and when the values change.
  void set_scalars(std::span<const double> values);

  /// Arrays must have room for whole groups of strip::group_cells. No output may overlap an input.
  void set_input(std::size_t index, const double* data) { arrays_[index].data = const_cast<double*>(data); }
  void set_output(std::size_t index, double* data) { arrays_[code_.input_count + index].data = data; }

  void run(std::ptrdiff_t cells, std::span<const strip::Upcoming> upcoming = {});
  /// `run` calls it in time. Returns whether there is machine code from now on.
  bool make_native();

private:
  struct alignas(64) Temporary {
    std::array<double, strip::strip_cells> values;
  };

  StripCode code_;
  Simd simd_;
  std::vector<double> scalars_;
  std::unique_ptr<std::vector<Temporary>> temporaries_; ///< Not copyable, as arrays_ points into it.
  std::vector<strip::Array> arrays_;
  void (*machine_)(const strip::Work&) = strip::run_baseline;
};

} // namespace epifront
