// From a case file and its overrides to a checked case.
#pragma once

#include "inputs/case.hpp"
#include "text/files.hpp"
#include "text/value.hpp"

namespace epifront {

/// A case whose files have been read, up to where the values of its parameters begin to matter.
class CaseDraft {
public:
  /// `start` is where the text of the case starts, and `overrides` are the values of --set. Throws
  /// InputError.
  CaseDraft(const Location& start, const std::vector<std::string>& overrides, const FileReader& read);

  /// The checked case. It opens no file. Throws InputError.
  [[nodiscard]] Case finish() const { return complete(document_); }
  /// The draft that further overrides would have given, each of which is NAME=VALUE for a parameter.
  [[nodiscard]] CaseDraft with_parameters(const std::vector<std::string>& overrides) const;

private:
  /// What the parameters play no part in.
  struct Files {
    Value model;
    Case partial;
    std::vector<std::pair<Value, Expr>> data;
  };

  [[nodiscard]] Case complete(Value document) const;

  Value document_;
  std::shared_ptr<const Files> files_;
};

/// Where the text of a case starts. `argument` is the path of a case file or of a model file, or a catalogue
/// name. Throws InputError.
Location find_case(const std::string& argument, const FileReader& read);

/// The case's record, with the tolerance that was chosen for its run in place of the default one.
std::string record_with_rtol(const Case& problem, double rtol);

} // namespace epifront
