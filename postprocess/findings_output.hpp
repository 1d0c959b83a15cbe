// The findings of `analyze` and `bifurcate`, for people and for programs.
#pragma once

#include "analysis/bifurcation.hpp"
#include "analysis/findings.hpp"

namespace epifront {

std::string findings_text(const Model& model, const Findings& findings);
std::string findings_json(const Model& model, const Findings& findings);

std::string diagram_text(const Model& model, const Diagram& diagram);
std::string diagram_json(const Model& model, const Diagram& diagram);
/// branch.csv
std::string diagram_csv(const Model& model, const Diagram& diagram);

} // namespace epifront
