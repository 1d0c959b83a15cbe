// epifront schema
#include "cli/commands.hpp"
#include "inputs/case_shape.hpp"
#include "models/model_file.hpp"
#include "text/json_schema.hpp"

namespace epifront {

int schema_command(const Arguments& arguments, const Ranks& world) {
  print_result(world, json_schema(arguments.subject == "model" ? model_shape() : case_shape(),
                                  "epifront " + arguments.subject));
  return 0;
}

} // namespace epifront
