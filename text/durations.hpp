// Spans of wall-clock time.
#pragma once

#include "text/errors.hpp"

namespace epifront {

/// In seconds, from 90, 90s, 30m, 1h30m, 2d, or Slurm's 30:00, 2:00:00 and 1-12:00:00. `never` and UNLIMITED
/// are infinite. Throws InputError.
double read_duration(const std::string& written, const Location& where);

/// "42 s", "3 min 05 s" or "2 h 10 min".
std::string duration_text(double seconds);

} // namespace epifront
