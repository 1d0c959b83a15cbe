#include "solver/checkpoints/checkpoint.hpp"

#include "solver/checkpoints/array_writer.hpp"
#include "solver/checkpoints/hdf5_file.hpp"

#include <bit>
#include <cstring>
#include <fcntl.h>
#include <fmt/format.h>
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
int claim_blocks(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (file < 0) return errno;
  const off_t size = lseek(file, 0, SEEK_END);
  const int error = size >= 0 && fallocate(file, 0, 0, size) == 0 ? 0 : errno;
  close(file);
  return error == EOPNOTSUPP || error == ENOSYS || error == EINVAL ? 0 : error;
}

/// What is wrong with a file, as one rank sees it.
struct Trouble {
  int system_error = 0; ///< An errno value, where the file could not be read.
  std::string damage;   ///< Otherwise, where it is not what was written.
};

/// Repeats a collective `attempt` while any rank has trouble, since a file system can fail for a moment. If
/// that lasts, it throws. A file counts as damaged only if every rank could read it.
void read_soundly(const std::filesystem::path& path, const Ranks& ranks,
                  const std::function<Trouble()>& attempt) {
  Trouble trouble;
  if (keep_trying([&] {
        trouble = attempt();
        return !ranks.any(trouble.system_error != 0 || !trouble.damage.empty());
      }))
    return;
  ranks.together([&] {
    const std::string who = ranks.size() > 1 ? fmt::format(" on rank {}", ranks.rank()) : "";
    if (trouble.system_error != 0) throw unreadable_error(path, std::strerror(trouble.system_error) + who);
  });
  ranks.together([&] {
    if (trouble.damage.empty()) return;
    const std::string cause = fmt::format("{} is damaged: {}", path.string(), trouble.damage);
    throw Error({.exit_status = exit_damaged, .message = cause, .cause = cause});
  });
}

/// A node with a stale view of the folder, or with a disk of its own there, has another file of this name.
/// Collective.
bool is_the_roots_file(Hdf5File& file, const Ranks& ranks) {
  const std::vector<std::uint64_t> own = file.read_list<std::uint64_t>("checksums/header");
  std::uint64_t on_root = own.empty() ? 0 : own[0];
  MPI_Bcast(&on_root, 1, MPI_UINT64_T, 0, ranks.comm());
  return own == std::vector{on_root};
}

std::string read_text(Hdf5File& file, const std::string& name) {
  const std::vector<char> characters = file.read_list<char>(name);
  return {characters.begin(), characters.end()};
}

/// Writes all but the arrays' values, and returns where in the file each array starts.
std::vector<double> write_outline(const std::filesystem::path& path, const Grid& grid,
                                  const CheckpointHeader& header, const CheckpointArrays& arrays,
                                  const std::map<std::string, std::uint64_t>& checksums) {
  Hdf5File file(partial_path(path), Mode::create);
  file.write_list<std::uint64_t>("format", {&format, 1});
  file.write_list<char>("case", header.case_record);
  file.write_list<char>("names", names_of(header));
  for (const auto& [name, values] : header.numbers)
    file.write_list<double>("numbers/" + name, values);
  for (const auto& [name, sum] : checksums)
    file.write_list<std::uint64_t>("checksums/" + name, {&sum, 1});
  std::vector<double> starts;
  for (const auto& [name, planes] : arrays)
    starts.push_back(static_cast<double>(file.reserve_array("arrays/" + name, grid, planes->count())));
  if (!file.close()) publish(path, file.system_error() != 0 ? file.system_error() : EIO);
  if (const int error = claim_blocks(partial_path(path))) publish(path, error);
  return starts;
}

/// Also gives the format's number, where there is one.
Trouble read_header(const std::filesystem::path& path, CheckpointHeader& header, std::uint64_t& version) {
  header = {};
  // Opening a pipe would wait for ever.
  if (std::error_code unknown; std::filesystem::is_other(path, unknown)) return {EINVAL, ""};
  Hdf5File file(path, Mode::read);
  const std::vector<std::uint64_t> versions = file.read_list<std::uint64_t>("format");
  if (!file.ok() || versions.size() != 1) return {file.system_error(), "it does not open"};
  header.case_record = read_text(file, "case");
  std::istringstream lines(read_text(file, "names"));
  for (std::string name; std::getline(lines, name);)
    header.numbers[name] = file.read_list<double>("numbers/" + name);
  const bool is_sound =
      file.read_list<std::uint64_t>("checksums/header") == std::vector{checksum(header)} && file.ok();
  // A later format has a checksum of its own, since the format's number goes into it.
  version = versions[0];
  if (version > format && !is_sound && file.system_error() == 0) return {};
  if (!is_sound || version != format) return {file.system_error(), "its header does not match its checksum"};
  return {};
}

} // namespace

void write_checkpoint(const std::filesystem::path& path, const Domain& domain, const CheckpointHeader& header,
                      const CheckpointArrays& arrays) {
  const Ranks& ranks = domain.ranks();
  std::map<std::string, std::uint64_t> checksums{{"header", checksum(header)}};
  for (const auto& [name, planes] : arrays)
    checksums[name] = checksum(domain, *planes);
  std::vector<double> starts;
  ranks.on_root([&] { starts = write_outline(path, domain.grid(), header, arrays, checksums); });
  ranks.broadcast(starts);
  ArrayWriter writer(partial_path(path), domain);
  auto start = starts.begin();
  for (const auto& entry : arrays)
    writer.write(*entry.second, static_cast<std::uint64_t>(*start++));
  ranks.together([&] {
    if (const int error = writer.finish()) publish(path, error);
  });
}

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path, const Ranks& ranks) {
  CheckpointHeader header;
  ranks.on_root([&] {
    std::uint64_t version = 0;
    read_soundly(path, Ranks::self(), [&] { return read_header(path, header, version); });
    if (version > format)
      throw InputError(fmt::format("{} has format {}, from a later epifront; this one reads format {}",
                                   path.string(), version, format));
  });
  std::string names = names_of(header);
  ranks.broadcast(header.case_record);
  ranks.broadcast(names);
  std::istringstream lines(names);
  for (std::string name; std::getline(lines, name);)
    ranks.broadcast(header.numbers[name]);
  return header;
}

void read_checkpoint_arrays(const std::filesystem::path& path, const Domain& domain,
                            const CheckpointArrays& arrays) {
  std::map<std::string, Planes> stored;
  read_soundly(path, domain.ranks(), [&] {
    Trouble trouble;
    Hdf5File file(path, Mode::read);
    const bool is_same_file = is_the_roots_file(file, domain.ranks());
    for (const auto& [name, planes] : arrays) {
      Planes& values = stored[name] = domain.make_planes(planes->count());
      file.read_array("arrays/" + name, domain, values);
      const bool is_sound =
          std::vector{checksum(domain, values)} == file.read_list<std::uint64_t>("checksums/" + name);
      if ((!is_sound || !file.ok()) && trouble.damage.empty())
        trouble.damage = "its array '" + name + "' does not match its checksum";
    }
    trouble.system_error = file.system_error() != 0 ? file.system_error() : is_same_file ? 0 : ESTALE;
    return trouble;
  });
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
