// epifront models
#include "cli/commands.hpp"
#include "models/catalogue.hpp"
#include "models/model_file.hpp"
#include "text/columns.hpp"

namespace epifront {

int models_command(const Arguments& arguments, const Ranks& world) {
  if (!arguments.subject.empty()) {
    print_result(world, find_model(Value::scalar(arguments.subject), world.file_reader()).source->text);
    return 0;
  }
  TextRows rows;
  for (const auto& entry : catalogue())
    rows.push_back(
        {entry.first, load_model(Value::scalar(entry.first), world.file_reader())["description"].text});
  print_result(world, in_columns(rows));
  return 0;
}

} // namespace epifront
