// What `check` says of the files that a case reads.
#pragma once

#include "solver/land/landscape.hpp"
#include "text/columns.hpp"

namespace epifront {

/// `landscape` is null where the maps were not read. It sends no messages.
TextRows data_description(const Case& problem, const Landscape* landscape);

} // namespace epifront
