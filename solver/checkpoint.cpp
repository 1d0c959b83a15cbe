#include "solver/checkpoint.hpp"

#include "solver/hdf5_file.hpp"

#include <bit>
#include <fcntl.h>
#include <fmt/core.h>
#include <sstream>
#include <unistd.h>

namespace epifront {
namespace {

constexpr std::uint64_t format = 1;
using Mode = Hdf5File::Mode;

/// A checksum is the sum of these over all values, so it does not depend on which rank holds which.
/// The mixing is SplitMix64's, which is one to one: any change to a single value changes the sum.
std::uint64_t mixed(std::uint64_t place, std::uint64_t bits) {
  bits += (place + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

std::uint64_t checksum(const Domain& domain, const Planes& planes) {
  const auto& [x, y] = domain.grid().axes;
  std::uint64_t sum = 0;
  for (int j = 0; j < domain.rows(); ++j) {
    for (std::size_t plane = 0; plane < planes.count(); ++plane) {
      std::uint64_t place = (plane * y.cells + domain.extent(1).first + j) * x.cells + domain.extent(0).first;
      for (const double value : planes.cells(plane, j))
        sum += mixed(place++, std::bit_cast<std::uint64_t>(value));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, domain.ranks().comm());
  return sum;
}

std::string names_of(const CheckpointHeader& header) {
  std::string names;
  for (const auto& entry : header.numbers)
    names += entry.first + "\n";
  return names;
}

std::uint64_t checksum(const CheckpointHeader& header) {
  std::uint64_t place = 0;
  std::uint64_t sum = mixed(place++, format);
  for (const char c : header.case_record + names_of(header))
    sum += mixed(place++, static_cast<unsigned char>(c));
  for (const auto& entry : header.numbers)
    for (const double value : entry.second)
      sum += mixed(place++, std::bit_cast<std::uint64_t>(value));
  return sum;
}

/// Returns 0 or an errno value. Claiming the blocks first means that the ranks' writes cannot find the disk
/// full.
int settle_on_disk(const std::filesystem::path& path, bool claim_only) {
  const int file = open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (file < 0) return errno;
  const int error = claim_only ? (fallocate(file, 0, 0, lseek(file, 0, SEEK_END)) == 0 ? 0 : errno)
                               : (fsync(file) == 0 ? 0 : errno);
  close(file);
  return error == EOPNOTSUPP || error == ENOSYS || error == EINVAL ? 0 : error;
}

int outcome(Hdf5File& file) {
  const int cause = errno;
  return file.close() ? 0 : cause != 0 ? cause : errno != 0 ? errno : EIO;
}

Error damaged(const std::filesystem::path& path, const std::string& cause) {
  return {exit_damaged, fmt::format("{} is damaged: {}", path.string(), cause)};
}

std::string read_text(Hdf5File& file, const std::string& name) {
  const std::vector<char> characters = file.read_list<char>(name);
  return {characters.begin(), characters.end()};
}

} // namespace

void write_checkpoint(const std::filesystem::path& path, const Domain& domain, const CheckpointHeader& header,
                      const CheckpointArrays& arrays) {
  const Ranks& ranks = domain.ranks();
  const std::filesystem::path partial = partial_path(path);
  std::map<std::string, std::uint64_t> checksums{{"header", checksum(header)}};
  for (const auto& [name, planes] : arrays)
    checksums[name] = checksum(domain, *planes);
  const auto check_written = [&](int error) {
    if (error != 0) publish(path, error);
  };
  ranks.on_root([&] {
    Hdf5File file(partial, Mode::create);
    if (file.ok()) errno = 0;
    file.write_list<std::uint64_t>("format", {&format, 1});
    file.write_list<char>("case", header.case_record);
    file.write_list<char>("names", names_of(header));
    for (const auto& [name, values] : header.numbers)
      file.write_list<double>("numbers/" + name, values);
    for (const auto& [name, sum] : checksums)
      file.write_list<std::uint64_t>("checksums/" + name, {&sum, 1});
    for (const auto& [name, planes] : arrays)
      file.reserve_array("arrays/" + name, domain.grid(), planes->count());
    check_written(outcome(file));
    check_written(settle_on_disk(partial, true));
  });
  ranks.together([&] {
    Hdf5File file(partial, Mode::update, ranks);
    errno = 0;
    for (const auto& [name, planes] : arrays)
      file.transfer("arrays/" + name, domain, *planes);
    check_written(outcome(file));
    check_written(settle_on_disk(partial, false));
  });
}

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path, const Ranks& ranks) {
  CheckpointHeader header;
  std::string names;
  ranks.on_root([&] {
    Hdf5File file(path, Mode::read);
    const std::vector<std::uint64_t> version = file.read_list<std::uint64_t>("format");
    if (!file.ok() || version.size() != 1) throw damaged(path, "it does not open");
    header.case_record = read_text(file, "case");
    names = read_text(file, "names");
    std::istringstream lines(names);
    for (std::string name; std::getline(lines, name);)
      header.numbers[name] = file.read_list<double>("numbers/" + name);
    const bool is_sound =
        file.read_list<std::uint64_t>("checksums/header") == std::vector{checksum(header)} && file.ok();
    // A later format has a checksum of its own, since the format's number goes into it.
    if (version[0] > format && !is_sound)
      throw InputError(fmt::format("{} has format {}, from a later epifront; this one reads format {}",
                                   path.string(), version[0], format));
    if (!is_sound || version[0] != format) throw damaged(path, "its header does not match its checksum");
  });
  ranks.broadcast(header.case_record);
  ranks.broadcast(names);
  std::istringstream lines(names);
  for (std::string name; std::getline(lines, name);)
    ranks.broadcast(header.numbers[name]);
  return header;
}

void read_checkpoint_arrays(const std::filesystem::path& path, const Domain& domain,
                            const CheckpointArrays& arrays) {
  Hdf5File file(path, Mode::read);
  std::map<std::string, Planes> stored;
  for (const auto& [name, planes] : arrays) {
    Planes& values = stored[name] = domain.make_planes(planes->count());
    file.transfer("arrays/" + name, domain, values);
    const bool is_sound =
        std::vector{checksum(domain, values)} == file.read_list<std::uint64_t>("checksums/" + name);
    if (domain.ranks().any(!is_sound || !file.ok()))
      throw damaged(path, "its array '" + name + "' does not match its checksum");
  }
  for (const auto& [name, planes] : arrays)
    *planes = std::move(stored[name]);
}

void start_hdf5() {
  H5dont_atexit();
  H5open();
}

std::string hdf5_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

} // namespace epifront
