// All that `epifront bifurcate` finds along one parameter.
#pragma once

#include "analysis/continuation.hpp"
#include "analysis/thresholds.hpp"

namespace epifront {

struct Diagram {
  struct Row {
    double value = 0;
    double r0 = NAN;
    Vector state;
    bool is_stable = false;
    std::size_t branch = 0;
    bool is_disease_free = false;
    BranchPoint::Kind kind = BranchPoint::Kind::regular;
    double frequency = 0;
    PointDetails details = {};
  };

  std::size_t parameter = 0;
  double low = 0;
  double high = 0;
  std::vector<Threshold> thresholds;
  std::vector<Row> rows;          ///< Branch after branch, each in its order.
  std::vector<std::string> notes; ///< What could not be found, and why.
};

/// The parameter must have a constant value in the model.
Diagram bifurcation_diagram(const Model& model, const std::vector<Expr>& start, std::size_t parameter,
                            double low, double high);

} // namespace epifront
