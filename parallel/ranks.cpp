#include "parallel/ranks.hpp"

#include "parallel/runtime.hpp"

#include <cmath>

namespace epifront {
namespace {

template <class Sequence>
void broadcast_sequence(Sequence& values, MPI_Datatype type, int from, MPI_Comm comm) {
  constexpr std::uint64_t most_in_a_message = 1U << 27;
  std::uint64_t count = values.size();
  MPI_Bcast(&count, 1, MPI_UINT64_T, from, comm);
  values.resize(count);
  for (std::uint64_t first = 0; first < count; first += most_in_a_message)
    MPI_Bcast(values.data() + first, static_cast<int>(std::min(count - first, most_in_a_message)), type, from,
              comm);
}

} // namespace

Ranks::Ranks(std::shared_ptr<MPI_Comm> comm) : comm_(std::move(comm)) {
  MPI_Comm_rank(*comm_, &rank_);
  MPI_Comm_size(*comm_, &size_);
}

Ranks Ranks::world() {
  return Ranks(std::make_shared<MPI_Comm>(MPI_COMM_WORLD));
}

Ranks Ranks::self() {
  return Ranks(std::make_shared<MPI_Comm>(MPI_COMM_SELF));
}

Ranks Ranks::owning(MPI_Comm comm) {
  return Ranks(std::shared_ptr<MPI_Comm>(new MPI_Comm(comm), [](MPI_Comm* owned) {
    if (is_mpi_running()) MPI_Comm_free(owned); // A caller may keep a case until after it has ended MPI.
    delete owned;
  }));
}

Ranks Ranks::duplicate(MPI_Comm comm) {
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(comm, &copy);
  return owning(copy);
}

Ranks Ranks::split(int group) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(comm(), group, rank_, &part);
  return owning(part);
}

Ranks Ranks::on_this_node() const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split_type(comm(), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &part);
  return owning(part);
}

void Ranks::together(const std::function<void()>& work) const {
  if (size_ == 1) return work();
  std::optional<Error::Details> own;
  try {
    work();
  } catch (const Error& error) {
    own = error.details();
  }
  int first_failed = own ? rank_ : size_;
  MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, comm());
  if (first_failed == size_) return;
  Error::Details shared = own.value_or(Error::Details());
  double time = shared.time.value_or(NAN);
  MPI_Bcast(&shared.exit_status, 1, MPI_INT, first_failed, comm());
  MPI_Bcast(&time, 1, MPI_DOUBLE, first_failed, comm());
  broadcast(shared.message, first_failed);
  broadcast(shared.cause, first_failed);
  shared.time = std::isnan(time) ? std::nullopt : std::optional(time);
  throw_error(std::move(shared));
}

std::string Ranks::from_root(const std::function<std::string()>& make) const {
  std::string text;
  on_root([&] { text = make(); });
  broadcast(text);
  return text;
}

void Ranks::require_same(const std::string& text, const std::string& what) const {
  if (size_ == 1 || !any(from_root([&] { return text; }) != text)) return;
  throw InputError("the ranks that share this case differ in " + what +
                   "; give them all the same, or load the case on a communicator of its own for each");
}

void Ranks::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

void Ranks::broadcast(std::string& text, int from) const {
  broadcast_sequence(text, MPI_CHAR, from, comm());
}

void Ranks::broadcast(std::vector<double>& values, int from) const {
  broadcast_sequence(values, MPI_DOUBLE, from, comm());
}

void Ranks::reduce(std::span<double> values, MPI_Op operation) const {
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                  comm());
}

double Ranks::sum(double value) const {
  sum({&value, 1});
  return value;
}

double Ranks::max(double value) const {
  max({&value, 1});
  return value;
}

std::vector<std::string> Ranks::gather(const std::string& text) const {
  const int length = static_cast<int>(text.size());
  std::vector<int> lengths(is_root() ? size_ : 0);
  MPI_Gather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, 0, comm());
  std::vector<int> starts;
  int total = 0;
  for (const int each : lengths) {
    starts.push_back(total);
    total += each;
  }
  std::string all(total, '\0');
  MPI_Gatherv(text.data(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(), MPI_CHAR, 0, comm());
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < lengths.size(); ++i)
    texts.push_back(all.substr(starts[i], lengths[i]));
  return texts;
}

void Ranks::hand_to_root(std::vector<double> values,
                         const std::function<void(std::vector<double>&)>& use) const {
  if (!is_root()) {
    MPI_Ssend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0, 0, comm());
    return;
  }
  use(values);
  for (int from = 1; from < size_; ++from) {
    MPI_Status status;
    int count = 0;
    MPI_Probe(from, 0, comm(), &status);
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    values.resize(count);
    MPI_Recv(values.data(), count, MPI_DOUBLE, from, 0, comm(), MPI_STATUS_IGNORE);
    use(values);
  }
}

FileReader Ranks::file_reader() const {
  return [ranks = *this](const std::filesystem::path& path, const Location& named_at) {
    return ranks.from_root([&] { return read_file(path, named_at); });
  };
}

} // namespace epifront
