// What a LoadedCase holds.
#pragma once

#include "epifront/loaded_case.hpp"
#include "inputs/case_reader.hpp"
#include "studies/audience.hpp"

namespace epifront {

/// The bytes of the text files that a case was read from.
using FileTexts = std::map<std::filesystem::path, std::string>;

/// Where a case comes from: enough to read it again with more overrides.
struct CaseOrigin {
  Location start;
  std::vector<std::string> overrides;
  std::shared_ptr<const FileTexts> files;
};

struct LoadedCase::Parts {
  Ranks ranks;
  CaseOrigin origin;
  CaseDraft draft;
  Case problem;

  /// The case with more overrides, read by this rank alone. Throws InputError.
  [[nodiscard]] Case with_overrides(const std::vector<std::string>& more) const;
  /// The same where each is NAME=VALUE for a parameter, which needs no reading.
  [[nodiscard]] LoadedCase with_parameters(const std::vector<std::string>& more) const;
};

/// For the studies that analyse, which see only the events that repeat for ever, and no patterns.
void warn_of_what_analysis_omits(const Case& problem, const Audience& audience);

} // namespace epifront
