#include "studies/fit/journal.hpp"

#include "postprocess/output_folder.hpp"

#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

constexpr const char* identity_key = "fit";

} // namespace

Journal::Journal(const std::filesystem::path& folder, const Ranks& ranks, const Numbers& identity)
    : own_file_(folder / fmt::format("{}{}", fit_journal_prefix, ranks.rank())),
      heading_("\n" + journal_line(identity_key, identity)) {
  entries_ = read_journal_lines(ranks.from_root([&] {
    std::string text;
    for (const std::filesystem::path& path : list_folder(folder))
      if (is_fit_journal(path)) text += read_if_present(path).value_or("") + "\n";
    return text;
  }));
  const Numbers* earlier = find(identity_key);
  if (earlier == nullptr) entries_.clear();
  if (earlier != nullptr && !is_same_identity(*earlier, identity))
    throw InputError(fmt::format(
        "cannot resume the fit in {}: its data have changed. Undo that, or start again with --overwrite",
        folder.string()));
}

const Numbers* Journal::find(const std::string& key) const {
  const auto found = entries_.find(key);
  return found != entries_.end() ? &found->second : nullptr;
}

/// The heading starts with a line break, which ends whatever a kill has cut short.
void Journal::add(const std::string& key, const Numbers& numbers) {
  if (!own_file_) return;
  append_file(*own_file_, std::exchange(heading_, "") + journal_line(key, numbers));
  has_grown_ = true;
}

} // namespace epifront
