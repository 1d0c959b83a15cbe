// Which part of an invasion sets its speed.
//
// An irreducible part has the speed min s(lambda), with s = sigma/lambda. Where one part feeds another, the
// least of their common s can be too high, since the feeder saturates behind its own front and can only pass
// on a tail that is no steeper than its own. So a pair has the speed
//
//     min over lambda_feeder >= lambda_fed of max(s_feeder(lambda_feeder), s_fed(lambda_fed)).
//
// That is the faster part's own, unless the feeder's lambda* is the smaller. Then the two can outrun both of
// their own speeds, which is called anomalous spreading.
#pragma once

#include "analysis/waves.hpp"

namespace epifront {

struct Pace {
  struct Part {
    Indices species;
    double growth = 0;
    std::optional<Wave> wave = {}; ///< By itself, if it grows and moves.
    bool is_selected = false;
  };

  Wave wave;
  std::vector<Part> parts;
  Invasion selected;         ///< The part that sets the speed, or the pair.
  bool is_anomalous = false; ///< A pair does. Such a front does not lag by a logarithm.
};

/// Of the fastest front, with every species present. Throws NoAnswer where nothing both grows and moves, or
/// where a cross wind carries a curved front off the line.
Pace pace_of(const Invasion& invasion, Direction direction, FrontShape shape);

} // namespace epifront
