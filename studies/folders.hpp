// What all studies with an output folder share.
#pragma once

#include "epifront/options.hpp"
#include "postprocess/output_folder.hpp"
#include "studies/audience.hpp"

namespace epifront {

/// For a study that starts afresh.
inline EarlierResults earlier_results_in(const Output& output) {
  return output.earlier == Output::Earlier::overwrite ? EarlierResults::removed : EarlierResults::refused;
}

inline bool resumes(const Output& output) {
  return output.earlier == Output::Earlier::resume;
}

/// Writes report.html. The results stand without it, so a failure is only a warning. Collective.
void try_report(const std::filesystem::path& folder, const Audience& audience);

} // namespace epifront
