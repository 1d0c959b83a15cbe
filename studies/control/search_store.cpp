#include "studies/control/search_store.hpp"

#include "postprocess/output_folder.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr const char* data_key = "data";

std::string strategy_key(const std::vector<bool>& is_used) {
  std::string key = "strategy ";
  for (const bool each : is_used)
    key += each ? '1' : '0';
  return key;
}

} // namespace

SearchStore::SearchStore(const Workbench& bench, std::optional<std::filesystem::path> folder)
    : bench_(bench), folder_(std::move(folder)) {
  if (!folder_) return;
  const std::filesystem::path file = *folder_ / search_state_name;
  const Numbers identity = identity_of_data(bench.problem, bench.ground.landscape);
  entries_ =
      read_journal_lines(bench.audience.ranks.from_root([&] { return read_if_present(file).value_or(""); }));
  const auto earlier = entries_.find(data_key);
  if (earlier != entries_.end() && !is_same_identity(earlier->second, identity))
    throw InputError(fmt::format(
        "cannot resume the search in {}: its data have changed. Undo that, or start again with --overwrite",
        file.parent_path().string()));
  if (earlier == entries_.end()) entries_ = {{data_key, identity}};
  write();
}

std::optional<SearchState> SearchStore::find(const std::vector<bool>& is_used) const {
  const auto entry = entries_.find(strategy_key(is_used));
  if (entry == entries_.end()) return std::nullopt;
  Parcel parcel(entry->second);
  const Vector knots = parcel.take_matrix();
  SearchState state{.plan = {bench_.settings.controls, bench_.patches, {knots.begin(), knots.end()}, {}}};
  const Vector values = parcel.take_matrix();
  if (values.size() != state.plan.values.size()) return std::nullopt;
  state.plan.values = values;
  for (double* number : {&state.price, &state.penalty, &state.stationarity, &state.stake,
                         &state.before_refinement, &state.knot_gain})
    *number = parcel.take();
  state.refinements = static_cast<int>(parcel.take());
  state.is_done = parcel.take() != 0;
  return state;
}

void SearchStore::keep(const std::vector<bool>& is_used, const SearchState& state) {
  constexpr double most_seconds_between_writes = 60;
  Parcel parcel;
  parcel.add_matrix(to_vector(state.plan.knots())).add_matrix(state.plan.values);
  for (const double number : {state.price, state.penalty, state.stationarity, state.stake,
                              state.before_refinement, state.knot_gain})
    parcel.add(number);
  parcel.add(state.refinements).add(state.is_done ? 1 : 0);
  Numbers& entry = entries_[strategy_key(is_used)];
  const auto plan_size = static_cast<std::size_t>(state.plan.values.size()) + state.plan.knots().size();
  has_grown_ = has_grown_ || entry.size() < plan_size || entry.back() != parcel.numbers().back() ||
               !std::ranges::equal(find(is_used).value_or(state).plan.values, state.plan.values);
  entry = parcel.numbers();
  if (bench_.audience.ranks.any(since_written_.seconds() >
                                std::min(most_seconds_between_writes, bench_.problem.checkpoint_seconds)))
    write();
}

void SearchStore::write() {
  since_written_ = {};
  if (!folder_) return;
  const std::filesystem::path file = *folder_ / search_state_name;
  bench_.audience.ranks.on_root([&] {
    std::string text;
    for (const auto& [key, numbers] : entries_)
      text += journal_line(key, numbers);
    write_file(file, text);
    settle_written_files();
  });
}

} // namespace epifront
