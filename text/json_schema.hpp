// A Shape as a JSON Schema, for editors.
#pragma once

#include "text/shape.hpp"

namespace epifront {

std::string json_schema(const Shape& shape, const std::string& title);

} // namespace epifront
