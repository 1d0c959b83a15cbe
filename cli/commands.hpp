// The commands. Each is collective over all ranks, returns the exit status, and throws Error.
#pragma once

#include "cli/terminal.hpp"
#include "epifront/session.hpp"

namespace epifront {

/// The command line. Each command reads the options that it declares.
struct Arguments {
  std::string subject; ///< CASE or MODEL.
  std::vector<std::string> folders;
  std::vector<std::string> overrides;
  std::optional<std::string> output;
  bool overwrite = false;
  bool resume = false;
  bool strategies = false;
  bool verify = false;
  std::optional<std::string> wall_time;
  bool json = false;
  int dimension = 0;
  std::vector<std::string> wave_speeds;
  std::string invader;
  std::string direction = "+x";
  std::optional<std::string> speed;
  std::string parameter;
  std::string from;
  std::string to;
  std::vector<std::string> variations;
  std::size_t samples = 0;
  std::size_t starts = 0;
  std::uint64_t seed = 0;
  bool run = false;
  std::vector<std::string> petsc_options;
};

struct Invocation {
  const Arguments& arguments;
  const Session& session;
  Ranks world;
};

// Those that study a case.
int run_command(const Invocation& call);
int check_command(const Invocation& call);
int analyze_command(const Invocation& call);
int bifurcate_command(const Invocation& call);
int wave_command(const Invocation& call);
int sweep_command(const Invocation& call);
int fit_command(const Invocation& call);
int optimize_command(const Invocation& call);

// The others.
int report_command(const Invocation& call);
int schema_command(const Invocation& call);
int models_command(const Invocation& call);
int new_command(const Invocation& call);

} // namespace epifront
