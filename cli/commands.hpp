// The commands. Each is collective over all ranks, returns the exit status, and throws Error.
#pragma once

#include "inputs/case.hpp"
#include "parallel/ranks.hpp"

namespace epifront {

/// The command line. Each command reads the options that it declares.
struct Arguments {
  std::string subject; ///< CASE or MODEL.
  std::vector<std::string> overrides;
  std::optional<std::string> output;
  bool overwrite = false;
  int dimension = 0;
  std::vector<std::string> petsc_options;
};

int run_command(const Arguments& arguments, const Ranks& world);
int check_command(const Arguments& arguments, const Ranks& world);
int models_command(const Arguments& arguments, const Ranks& world);
int new_command(const Arguments& arguments, const Ranks& world);

/// Reads the command's case and prints its warnings.
Case load_case(const Arguments& arguments, const Ranks& world);
std::filesystem::path output_folder(const Arguments& arguments, const Case& problem);

/// Print once: results to stdout, and all else to stderr.
void print_result(const Ranks& ranks, const std::string& text);
void print_notice(const Ranks& ranks, const std::string& line);

} // namespace epifront
