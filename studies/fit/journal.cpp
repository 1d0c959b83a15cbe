#include "studies/fit/journal.hpp"

#include "postprocess/output_folder.hpp"

#include <charconv>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sstream>
#include <utility>

namespace epifront {
namespace {

constexpr const char* identity_key = "fit";

/// FNV-1a.
std::string checksum(std::string_view text) {
  std::uint32_t sum = 2166136261;
  for (const unsigned char c : text)
    sum = (sum ^ c) * 16777619;
  return fmt::format("{:08x}", sum);
}

/// Sums over a landscape are rounded differently on other numbers of ranks.
bool is_same_identity(const Numbers& a, const Numbers& b) {
  constexpr double round_off = 1e-11;
  return std::ranges::equal(a, b,
                            [](double x, double y) { return std::abs(x - y) <= round_off * std::abs(x); });
}

} // namespace

Parcel& Parcel::add(double number) {
  numbers_.push_back(number);
  return *this;
}

Parcel& Parcel::add_matrix(const Matrix& matrix) {
  add(static_cast<double>(matrix.rows())).add(static_cast<double>(matrix.cols()));
  numbers_.insert(numbers_.end(), matrix.data(), matrix.data() + matrix.size());
  return *this;
}

Matrix Parcel::take_matrix() {
  const auto rows = static_cast<Eigen::Index>(take());
  Matrix matrix(rows, static_cast<Eigen::Index>(take()));
  std::generate_n(matrix.data(), matrix.size(), [&] { return take(); });
  return matrix;
}

std::string journal_line(const std::string& key, const Numbers& numbers) {
  const std::string content = fmt::format("{}\t{}", key, fmt::join(numbers, " "));
  return fmt::format("{}\t{}\n", content, checksum(content));
}

std::map<std::string, Numbers> read_journal_lines(const std::string& text) {
  std::map<std::string, Numbers> entries;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t first = line.find('\t');
    const std::size_t last = line.rfind('\t');
    if (first == last || line.substr(last + 1) != checksum(std::string_view(line).substr(0, last))) continue;
    Numbers numbers;
    for (const char* next = line.data() + first + 1; next < line.data() + last; ++next)
      next = std::from_chars(next, line.data() + last, numbers.emplace_back()).ptr;
    entries[line.substr(0, first)] = std::move(numbers);
  }
  return entries;
}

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
