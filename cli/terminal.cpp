#include "cli/terminal.hpp"

#include <cerrno>

namespace epifront {

void Terminal::notice(const std::string& line) {
  std::fputs((line + "\n").c_str(), stderr);
}

void print_result(const Ranks& ranks, const std::string& text) {
  ranks.on_root([&] {
    if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
      throw write_error("the standard output", errno);
  });
}

void print_notice(const Ranks& ranks, const std::string& line) {
  if (ranks.is_root()) Terminal().notice(line);
}

} // namespace epifront
