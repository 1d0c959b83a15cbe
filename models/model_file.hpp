// The model file: its format, where it is found, and `extends`.
#pragma once

#include "text/files.hpp"
#include "text/shape.hpp"

namespace epifront {

const Shape& model_shape();

/// The start of the text that a scalar names: a catalogue model, or else a path.
Location find_model(const Value& reference, const FileReader& read);

/// The checked document of a model that is named or written in place, with its parents merged in.
/// One that is written in place, and gives no name, gets `name_in_place`.
Value load_model(const Value& reference, const FileReader& read, const std::string& name_in_place = "model");

} // namespace epifront
