// JSON with its keys in the order written. NaN and infinity come out as null.
#pragma once

#include <nlohmann/json.hpp>

namespace epifront {

using Json = nlohmann::ordered_json;

/// Text that is no JSON gives a value that `is_discarded`.
inline Json parse_or_discard(const std::string& text) {
  return Json::parse(text, /*cb=*/nullptr, /*allow_exceptions=*/false);
}

/// Bytes that are not UTF-8, as a file's name may have, become U+FFFD.
inline std::string to_text(const Json& json, int indent = 2) {
  return json.dump(indent, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace) + "\n";
}

} // namespace epifront
