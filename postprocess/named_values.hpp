// A vector as a JSON object.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "text/json.hpp"

namespace epifront {

inline Json by_name(const std::vector<std::string>& names, const Vector& values) {
  Json json = Json::object();
  for (std::size_t k = 0; k < names.size(); ++k)
    json[names[k]] = values[k];
  return json;
}

} // namespace epifront
