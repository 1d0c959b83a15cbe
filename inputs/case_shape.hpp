// The keys of a case file.
#pragma once

#include "text/shape.hpp"

namespace epifront {

const Shape& case_shape();

} // namespace epifront
