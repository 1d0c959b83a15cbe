// The built-in models, and help in writing a case. No function here needs MPI.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace epifront {

/// Each built-in model's name and description.
std::vector<std::pair<std::string, std::string>> catalogue_models();

/// The YAML of a model.
/// @param model A catalogue name, or the path of a model file.
/// @throws InputError
std::string model_text(const std::string& model);

/// The YAML of a commented case that runs as it is.
/// @param name_or_path A catalogue name, or the path of a model file.
/// @param dimension Of its mesh: 0, 1 or 2.
/// @throws InputError
std::string starter_case(const std::string& name_or_path, int dimension);

enum class FileKind : std::uint8_t { case_file, model_file };
/// The JSON Schema of a kind of file, for editors.
std::string schema_text(FileKind kind);

} // namespace epifront
