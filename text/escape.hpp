// Keeps users' text as text in each output format.
#pragma once

#include <string>
#include <string_view>

namespace epifront {

/// For the content and the attributes of XML and HTML.
std::string escape_xml(std::string_view text);

/// Whether a spreadsheet would run this text as a formula.
bool looks_like_formula(std::string_view text);

/// One CSV field of text. What a spreadsheet would run as a formula gets a leading apostrophe.
std::string escape_csv(std::string_view text);
/// The text of a field that `escape_csv` made.
std::string unescape_csv(std::string_view field);

} // namespace epifront
