#include "studies/run/run_outputs.hpp"

#include "postprocess/geotiff.hpp"
#include "postprocess/table.hpp"
#include "studies/run/gathering.hpp"

#include <fmt/format.h>

namespace epifront {

RunOutputs::RunOutputs(const Case& problem, const Domain& domain, std::filesystem::path folder,
                       std::vector<double> written, Listener& listener)
    : problem_(problem), domain_(domain), audience_{domain.ranks(), listener},
      tables_(table_headings(problem)), folder_(std::move(folder)), times_(std::move(written)) {
  domain.ranks().on_root([&] {
    // All is read before any is cut, so that a file which cannot be read leaves the others as they are.
    for (const TableHeading& table : tables_)
      if (!times_.empty() && !is_table_of(folder_ / table.file_name(), table.columns, times_))
        audience_.notify(fmt::format(
            "warning: {} is not as this run wrote it, so its rows up to t = {} cannot be relied on",
            table.file_name(), times_.back()));
    if (!problem.output.fields.empty()) warn_of_lost_frames();
    for (const TableHeading& table : tables_)
      open_table(table);
  });
  if (!problem.output.fields.empty()) frames_.emplace(domain, folder_, problem.output.fields, times_);
}

void RunOutputs::warn_of_lost_frames() const {
  const std::vector<std::size_t> lost = lost_frames(folder_, times_.size());
  if (lost.empty()) return;
  audience_.notify(fmt::format("warning: fields/ has lost {} of its frames from t = {} to {}, "
                               "which a resumed run cannot write again",
                               lost.size(), times_[lost.front()], times_[lost.back()]));
}

void RunOutputs::open_table(const TableHeading& table) const {
  const std::size_t rows = cut_table(folder_ / table.file_name(), times_.size());
  if (rows == 0) start_table(folder_ / table.file_name(), table.columns);
  if (rows < times_.size())
    audience_.notify(
        fmt::format("warning: {} has lost its rows from t = {} to {}, which a resumed run cannot write again",
                    table.file_name(), times_[rows], times_.back()));
}

void RunOutputs::write(CaseRun& run) {
  const Frame frame = run.frame();
  if (frames_) {
    Frame chosen{frame.t, {}};
    for (const std::string& name : problem_.output.fields)
      chosen.fields.push_back(field_named(frame, name));
    frames_->write(chosen);
  }
  const std::vector<std::vector<double>> rows = table_rows(run, frame);
  domain_.ranks().on_root([&] {
    for (std::size_t k = 0; k < rows.size(); ++k)
      add_row(folder_ / tables_[k].file_name(), frame.t, rows[k]);
  });
  times_.push_back(frame.t);
}

void RunOutputs::write_maps(CaseRun& run) const {
  const std::vector<Field> maps = run.maps();
  if (frames_ && !maps.empty()) frames_->write_maps({run.time(), maps});
  if (!problem_.georeference) return;
  write_geotiff(domain_, *problem_.georeference, run.frame().fields, folder_ / "final.tif");
  for (const Field& map : maps)
    write_geotiff(domain_, *problem_.georeference, {&map, 1}, folder_ / (map.name + ".tif"));
}

} // namespace epifront
