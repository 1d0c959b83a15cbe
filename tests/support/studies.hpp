// The library's studies, as their JSON.
#pragma once

#include "epifront/loaded_case.hpp"
#include "tests/support/cases.hpp"
#include "text/files.hpp"

namespace epifront {

/// `source` is as for make_case.
inline LoadedCase loaded_from(const std::string& source, const Overrides& overrides = {}) {
  return source.find(':') == std::string::npos ? load(source, {.set = overrides})
                                               : load_text(source, "case.yaml", {.set = overrides});
}

inline Json analyzed(const std::string& source, const Overrides& overrides = {},
                     const std::string& invader = "") {
  return loaded_from(source, overrides).analyze({.invader = invader}).json;
}

inline std::string reason_for(const Json& analysis, const std::string& key) {
  return analysis.at("reasons").value(key, "");
}

/// A row of tests/data/varying.json, which SciPy gave for plant-malaria in seasons and on patches.
struct VaryingCase {
  explicit VaryingCase(int row)
      : values(Json::parse(read_file(source_path("tests/data/varying.json"))).at("cases").at(row)) {
    for (const auto& [name, value] : values["parameters"].items())
      overrides.push_back(name + "=" + (value.is_string() ? value.get<std::string>() : value.dump()));
  }

  [[nodiscard]] Overrides with(Overrides more) const {
    more.insert(more.begin(), overrides.begin(), overrides.end());
    return more;
  }

  Json values;
  Overrides overrides;
};

} // namespace epifront
