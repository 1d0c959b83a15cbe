#include "cli/run_outputs.hpp"

#include "models/direction.hpp"
#include "postprocess/table.hpp"

namespace epifront {

RunOutputs::RunOutputs(const Case& problem, const Domain& domain, std::filesystem::path folder)
    : problem_(problem), domain_(domain), folder_(std::move(folder)) {
  domain.ranks().on_root([&] {
    std::vector<std::string> columns = problem.model.species_names();
    columns.insert(columns.begin(), "t");
    start_table(folder_ / "series.csv", columns);
    columns = {"t"};
    for (int d = 0; d < 2 * domain.dimension(); ++d)
      columns.push_back(directions[d].name());
    if (problem.front) start_table(folder_ / "front.csv", columns);
  });
  if (!problem.output.fields.empty()) frames_.emplace(domain, folder_);
}

void RunOutputs::write(const Frame& frame, std::span<const double> front_positions) {
  if (frames_) {
    Frame chosen{frame.t, {}};
    for (const std::string& name : problem_.output.fields)
      chosen.fields.push_back(*std::ranges::find(frame.fields, name, &Field::name));
    frames_->write(chosen);
  }
  const std::vector<double> values = means(domain_, frame.fields);
  domain_.ranks().on_root([&] {
    add_row(folder_ / "series.csv", frame.t, values);
    if (problem_.front) add_row(folder_ / "front.csv", frame.t, front_positions);
  });
}

} // namespace epifront
