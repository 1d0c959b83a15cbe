// The whole of the library. docs/library.md is its guide.
#pragma once

#include "epifront/built_case.hpp"
#include "epifront/catalogue.hpp"
#include "epifront/errors.hpp"
#include "epifront/loaded_case.hpp"
#include "epifront/reports.hpp"
#include "epifront/session.hpp"
#include "epifront/stored_frames.hpp"
