// Follows where a field crosses a level, along the grid lines through an origin.
#pragma once

#include "models/direction.hpp"
#include "postprocess/frame.hpp"

#include <cmath>
#include <map>

namespace epifront {

/// The outermost crossing in one direction.
struct Crossing {
  enum class State : std::uint8_t { absent, inside, at_boundary };
  State state = State::absent;
  double position = NAN;   ///< The coordinate, where it is inside.
  double tail_decay = NAN; ///< The rate at which the field falls ahead of it, where that can be seen.
  double peak = 0;         ///< The field's largest value on the line.
};

struct FrontSample {
  double t = 0;
  std::array<Crossing, 4> crossings; ///< In the order of `directions`.
  double steps = 0;                  ///< Taken so far.
};

/// A look costs no message. The ranks put many together at once.
class FrontTracker {
public:
  /// The domain must outlive it.
  FrontTracker(const Domain& domain, double level, const std::array<double, 2>& origin)
      : domain_(domain), level_(level), origin_(origin) {}

  /// Notes what this rank's cells show.
  void look(const Field& field, double t, double steps);
  /// A sample for each look since the last call. Collective.
  std::vector<FrontSample> collect();

private:
  const Domain& domain_;
  double level_;
  std::array<double, 2> origin_;
  std::vector<FrontSample> samples_; ///< With their times alone.
  std::vector<double> found_;        ///< What each line's scan found, look after look.
  /// For each of those scans, by the step along its line: this rank's values that may lie beside a crossing.
  std::vector<std::map<int, double>> kept_;
};

/// For each direction, the coordinates at which its line enters masked cells, in the order that it meets
/// them.
using MaskEdges = std::array<std::vector<double>, 4>;
/// On the lines that FrontTracker walks. Collective.
MaskEdges mask_edges(const Domain& domain, const std::array<double, 2>& origin);

/// The centre of a field's positive part, or that of the grid if it has none. Collective.
std::array<double, 2> centre_of(const Domain& domain, const Field& field);

} // namespace epifront
