// The fronts among the findings of `analyze`: their speeds, what they invade, and which part sets the pace.
#pragma once

#include "analysis/findings.hpp"
#include "text/json.hpp"

namespace epifront {

std::string spreads_text(const Model& model, const Findings& findings);
/// Empty unless an invader was named.
std::string invader_text(const Model& model, const Findings& findings);
/// What a front invades and which species set its speed, as part of a sentence. It is empty for one disease
/// with no rival.
std::string setting_text(const Model& model, const InvadedFront& front, Direction direction);

/// Adds `waves`, `invaded` and `invasion`, and the reasons for what they lack.
void add_fronts_json(const Model& model, const Findings& findings, Json& json, Json& reasons);
Json species_json(const Model& model, const Indices& species);

} // namespace epifront
