// --set KEY=VALUE.
#pragma once

#include "text/value.hpp"

namespace epifront {

struct Override {
  /// Throws InputError.
  explicit Override(const std::string& argument);

  /// A bare name means a parameter, unless it is a key of the case and the model has no such parameter.
  void qualify(const Value& model_document);
  /// Sets the value, or removes the key where the value is `null`.
  void apply(Value& case_document) const;

  std::vector<Value> path; ///< The parts of the key, as scalars.
  Value value;
};

} // namespace epifront
