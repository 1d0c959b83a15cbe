// What the library throws: InputError, RunError and Interrupted, which are all of the class Error.
// All ranks throw an Error together. Any other exception may be one rank's alone, and should end the job.
#pragma once

#include "text/errors.hpp"
