#include "epifront/session.hpp"
#include "models/influence.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/settings/case_edits.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// Gives a file from `files`, or reads it and adds it to them.
FileReader remembering(FileTexts& files, FileReader read) {
  return [&files, read = std::move(read)](const std::filesystem::path& path, const Location& named_at) {
    const auto known = files.find(path);
    return known != files.end() ? known->second : files.emplace(path, read(path, named_at)).first->second;
  };
}

std::vector<std::string> followed_by(std::vector<std::string> first, const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

bool follows_own_signal(const Model& model) {
  const std::vector<Expr> rates = model.rates();
  for (std::size_t s = 0; s < model.species.size(); ++s)
    if (!model.species[s].taxis.empty() && acts_on_its_signal(model.species[s], s, Influence(rates)))
      return true;
  return false;
}

/// Collective.
LoadedCase read_on(const Ranks& ranks, const Location& start, const std::vector<std::string>& overrides,
                   FileTexts files) {
  ranks.require_same(start.source->text, "its text");
  ranks.require_same(joined(overrides, "\n"), "its changes");
  std::shared_ptr<const LoadedCase::Parts> parts;
  ranks.together([&] {
    CaseDraft draft(start, overrides, remembering(files, ranks.file_reader()));
    Case problem = draft.finish();
    const CaseOrigin origin{start, overrides, std::make_shared<const FileTexts>(std::move(files))};
    parts = std::make_shared<const LoadedCase::Parts>(
        LoadedCase::Parts{ranks, origin, std::move(draft), std::move(problem)});
  });
  return LoadedCase(parts);
}

Ranks ranks_for(const LoadOptions& options) {
  start();
  if (options.comm == MPI_COMM_NULL) throw InputError("this rank is not in the communicator that was given");
  return Ranks::duplicate(options.comm);
}

} // namespace

LoadedCase load(const std::string& source, const LoadOptions& options) {
  const Ranks ranks = ranks_for(options);
  ranks.require_same(source, "its path");
  return read_on(ranks, find_case(source, ranks.file_reader()), options.set, {});
}

LoadedCase load_text(const std::string& yaml, const std::filesystem::path& path, const LoadOptions& options) {
  const FileReader given = [&](const std::filesystem::path&, const Location&) { return yaml; };
  return read_on(ranks_for(options), read_source(given, path), options.set, {});
}

LoadedCase LoadedCase::set(const std::vector<std::string>& changes) const {
  const CaseOrigin& origin = parts_->origin;
  return read_on(parts_->ranks, origin.start, followed_by(origin.overrides, changes), *origin.files);
}

Case LoadedCase::Parts::with_overrides(const std::vector<std::string>& more) const {
  FileTexts files = *origin.files;
  return CaseDraft(origin.start, followed_by(origin.overrides, more), remembering(files, read_file)).finish();
}

LoadedCase LoadedCase::Parts::with_parameters(const std::vector<std::string>& more) const {
  CaseDraft changed = draft.with_parameters(more);
  Case finished = changed.finish();
  CaseOrigin longer = origin;
  for (const std::string& change : more)
    longer.overrides.push_back("parameters." + change);
  return LoadedCase(std::make_shared<const Parts>(
      Parts{ranks, std::move(longer), std::move(changed), std::move(finished)}));
}

const std::string& LoadedCase::name() const {
  return parts_->problem.name;
}

int LoadedCase::dimension() const {
  return parts_->problem.grid.dimension;
}

std::vector<std::string> LoadedCase::species() const {
  return parts_->problem.model.species_names();
}

std::vector<std::string> LoadedCase::field_names() const {
  return parts_->problem.field_names();
}

std::vector<std::pair<std::string, double>> LoadedCase::parameters() const {
  const Model& model = parts_->problem.model;
  std::vector<std::pair<std::string, double>> named;
  for (const Expr& value : model.parameter_values())
    named.emplace_back(model.parameters[named.size()].name, value.is_constant() ? value.constant() : NAN);
  return named;
}

const std::vector<std::string>& LoadedCase::warnings() const {
  return parts_->problem.warnings;
}

const std::string& LoadedCase::yaml() const {
  return parts_->problem.record;
}

int LoadedCase::rank() const {
  return parts_->ranks.rank();
}

void warn_of_what_analysis_omits(const Case& problem, const Audience& audience) {
  const bool has_means = problem.grid.dimension > 0 && problem.model.is_nonlocal();
  if (has_means || follows_own_signal(problem.model))
    audience.notify(fmt::format(
        "warning: stability is tested only against changes that are the same everywhere. With {}, a stable "
        "state may still break up into a pattern, to which R0 and v_min do not apply; a run from noise(1) "
        "tells",
        has_means ? "a mean" : "taxis up a signal that the movers affect"));
  if (!has_one_off_events(problem)) return;
  const bool some_repeat = !without_one_off_events(problem).events.empty();
  audience.notify(fmt::format("warning: R0, equilibria and v_min are those of the case without its {}events",
                              some_repeat ? "one-off " : ""));
}

Constant::Constant(double number) : text_(fmt::format("{}", number)) {}

std::vector<double> Table::column(const std::string& name) const {
  const auto found = std::ranges::find(columns, name);
  if (found == columns.end()) throw InputError("unknown column '" + name + "'" + suggestion(name, columns));
  std::vector<double> values;
  values.reserve(rows.size());
  for (const std::vector<double>& row : rows)
    values.push_back(row[found - columns.begin()]);
  return values;
}

} // namespace epifront
