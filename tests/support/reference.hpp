// tests/data/reference_values.json, which scripts/reference/values.py computes from the catalogue.
#pragma once

#include "tests/support/workspace.hpp"
#include "text/files.hpp"
#include "text/json.hpp"

namespace epifront {

inline Json reference_values() {
  return Json::parse(read_file(source_path("tests/data/reference_values.json")));
}

/// The case of a catalogue model at its own parameters.
inline Json default_reference(const std::string& model) {
  const Json cases = reference_values()["cases"];
  return *std::ranges::find_if(
      cases, [&](const Json& each) { return each["model"] == model && each["parameters"].empty(); });
}

/// The values of --set for one of its cases.
inline std::vector<std::string> overrides_of(const Json& reference_case) {
  std::vector<std::string> overrides;
  for (const auto& [name, value] : reference_case["parameters"].items())
    overrides.push_back(name + "=" + value.dump());
  return overrides;
}

} // namespace epifront
