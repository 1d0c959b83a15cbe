#include "solver/checkpoints/array_writer.hpp"

#include <bit>
#include <fcntl.h>
#include <numeric>
#include <unistd.h>

namespace epifront {

static_assert(std::endian::native == std::endian::little, "a checkpoint's arrays are little-endian");

// In 1-D each rank's cells are one stretch already.
ArrayWriter::ArrayWriter(const std::filesystem::path& path, const Domain& domain)
    : domain_(domain), line_(domain.dimension() == 2 ? domain.ranks_along(0) : Ranks::self()),
      widths_(line_.size()) {
  const int own_width = domain.columns();
  MPI_Allgather(&own_width, 1, MPI_INT, widths_.data(), 1, MPI_INT, line_.comm());
  if (!line_.is_root()) return;
  // Another node may not see a new file at once.
  if (!keep_trying([&] { return (file_ = open(path.c_str(), O_WRONLY | O_CLOEXEC)) >= 0; })) error_ = errno;
}

ArrayWriter::~ArrayWriter() {
  if (file_ >= 0) close(file_);
}

void ArrayWriter::write(const Planes& planes, std::uint64_t start) {
  constexpr int most_gathered_cells = 1 << 21;
  const auto& [x, y] = domain_.grid().axes;
  const int batch = std::max(1, most_gathered_cells / x.cells);
  for (std::size_t plane = 0; plane < planes.count(); ++plane) {
    for (int j = 0; j < domain_.rows(); j += batch) {
      const std::uint64_t first_cell =
          (plane * y.cells + domain_.extent(1).first + j) * x.cells + domain_.extent(0).first;
      write_at(start + first_cell * sizeof(double),
               gather(planes, plane, j, std::min(batch, domain_.rows() - j)));
    }
  }
}

std::vector<double> ArrayWriter::gather(const Planes& planes, std::size_t plane, int first_j,
                                        int rows) const {
  std::vector<double> own;
  for (int j = first_j; j < first_j + rows; ++j)
    own.insert(own.end(), planes.row(plane, j), planes.row(plane, j) + planes.columns());
  if (line_.size() == 1) return own;
  std::vector<int> counts = widths_;
  for (int& count : counts)
    count *= rows;
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<double> by_rank(line_.is_root() ? starts.back() + counts.back() : 0);
  MPI_Gatherv(own.data(), static_cast<int>(own.size()), MPI_DOUBLE, by_rank.data(), counts.data(),
              starts.data(), MPI_DOUBLE, 0, line_.comm());
  std::vector<double> by_row;
  by_row.reserve(by_rank.size());
  for (int j = 0; line_.is_root() && j < rows; ++j)
    for (std::size_t rank = 0; rank < widths_.size(); ++rank)
      std::copy_n(by_rank.begin() + starts[rank] + j * widths_[rank], widths_[rank],
                  std::back_inserter(by_row));
  return by_row;
}

void ArrayWriter::write_at(std::uint64_t offset, std::span<const double> values) {
  std::span<const std::byte> bytes = std::as_bytes(values);
  while (error_ == 0 && !bytes.empty()) {
    const ssize_t written = pwrite(file_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno != EINTR) error_ = errno;
    if (written <= 0) continue;
    offset += written;
    bytes = bytes.subspan(written);
  }
}

int ArrayWriter::finish() {
  if (file_ < 0) return error_;
  if (error_ == 0) error_ = force_to_disk(file_);
  if (close(std::exchange(file_, -1)) != 0 && error_ == 0) error_ = errno;
  return error_;
}

} // namespace epifront
