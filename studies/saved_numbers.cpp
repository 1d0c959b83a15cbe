#include "studies/saved_numbers.hpp"

#include "studies/run/region_totals.hpp"

#include <charconv>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sstream>

namespace epifront {
namespace {

/// FNV-1a.
std::string checksum(std::string_view text) {
  std::uint32_t sum = 2166136261;
  for (const unsigned char c : text)
    sum = (sum ^ c) * 16777619;
  return fmt::format("{:08x}", sum);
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

double weighed_for_identity(double place, double value) {
  return fingerprint_weight(place) * (std::abs(value) + std::max(value, 0.0));
}

Numbers identity_of_data(const Case& problem, const Landscape& landscape) {
  Numbers sums;
  for (const Series& series : problem.series) {
    double& sum = sums.emplace_back();
    for (const Series::Row& row : series.rows)
      sum += weighed_for_identity(row.t, row.value);
  }
  for (std::size_t k = 0; k < landscape.rasters.size(); ++k) {
    double sum = 0;
    for (int j = 0; j < landscape.domain.rows(); ++j)
      for (int i = 0; i < landscape.domain.columns(); ++i)
        if (landscape.domain.is_active(i, j))
          sum +=
              weighed_for_identity(landscape.domain.global_number(i, j), landscape.rasters[k].row(0, j)[i]);
    sums.insert(sums.end(), {landscape.domain.ranks().sum(sum), landscape.figures[k].mean});
  }
  std::ranges::copy(RegionTotals(problem, landscape).fingerprints(), std::back_inserter(sums));
  sums.push_back(static_cast<double>(landscape.domain.active_cells()));
  return sums;
}

/// Sums over a landscape are rounded differently on other numbers of ranks.
bool is_same_identity(const Numbers& a, const Numbers& b) {
  constexpr double round_off = 1e-11;
  return std::ranges::equal(a, b,
                            [](double x, double y) { return std::abs(x - y) <= round_off * std::abs(x); });
}

} // namespace epifront
