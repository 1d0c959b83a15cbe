// The readers of a case's sections. Each takes a document that has passed case_shape(), checks what its
// values mean, and writes the defaults that it chose back into the document.
#pragma once

#include "inputs/case.hpp"
#include "text/value.hpp"

namespace epifront {

void read_mesh(const Value& document, Case& result);

// These need the mesh and the model.
void read_boundaries(Value& document, Case& result);
void read_initial(Value& document, Case& result);
void read_time(Value& document, Case& result);
void read_solver(Value& document, Case& result);

// These need all of the above.
void read_front(Value& document, Case& result);
void read_output(Value& document, Case& result);
void add_warnings(Case& result);

/// A point of the mesh, as one number or a list of them.
std::array<double, 2> read_point(const Value& value, const Grid& grid);

} // namespace epifront
