// The versions of the program and of the libraries that it runs on.
#pragma once

#include <string>
#include <vector>

namespace epifront {

std::vector<std::pair<std::string, std::string>> versions();
std::string versions_text();

} // namespace epifront
