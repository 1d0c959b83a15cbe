// The fronts among the findings of `analyze`: their speeds, what they invade, and which part sets the pace.
#pragma once

#include "analysis/findings.hpp"
#include "text/json.hpp"

namespace epifront {

std::string spreads_text(const Model& model, const FrontFindings& findings);
/// Empty unless an invader was named.
std::string invader_text(const Model& model, const FrontFindings& findings);
/// What a front invades and which species set its speed, as part of a sentence. It is empty for one disease
/// with no rival.
std::string setting_text(const Model& model, const InvadedFront& front, Direction direction);

/// These set `waves`, and `invasion` if an invader was named, with the reasons for what they lack.
void add_waves_json(const Model& model, const FrontFindings& findings, Json& json, Json& reasons);
void add_invasion_json(const Model& model, const FrontFindings& findings, Json& json, Json& reasons);
/// Each parameter's index, largest first, and NaN for all where there are none.
Json ranked_indices(const Model& model, const Sensitivities& answer);
Json species_json(const Model& model, const Indices& species);

} // namespace epifront
