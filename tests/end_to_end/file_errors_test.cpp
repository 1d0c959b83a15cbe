// What a run does to its folder when the file system fails, and what it forces to disk.
#include "tests/support/workspace.hpp"

#include <fmt/format.h>
#include <set>
#include <sstream>

namespace epifront {
namespace {

constexpr const char* three_steps = R"(
model: ross-macdonald
mesh: {x: [0, 6], y: [0, 6], cells: [6, 6]}
initial: {I_h: 0.1*(x < 2)}
time: {end: 3}
solver: {dt: 1}
output: {every: 1, fields: [I_h]}
checkpoint: {every: 0s}
)";

struct FileFault {
  int rank = 0;
  std::size_t number = 0; ///< Of the operation, from 1. With 0 none fails.
  int error = EIO;
  std::string span = "lasting";
};

using FileContents = std::map<std::string, std::string>;

class FileErrors : public Workspace {
protected:
  FileErrors() { write("case.yaml", three_steps); }

  /// Leaves `kept` as a run that was stopped one step before its end, and `whole` as one that was not.
  void prepare(int ranks) {
    succeed("run case.yaml -o whole", ranks);
    succeed("run case.yaml -o kept --set time.end=2", ranks);
    renew();
  }

  void renew() const {
    std::filesystem::remove_all(path("job.out"));
    std::filesystem::copy(path("kept"), path("job.out"), std::filesystem::copy_options::recursive);
  }

  [[nodiscard]] Outcome run_with(const FileFault& fault, int ranks,
                                 const std::string& options = "--resume") const {
    // Without the last setting, mpirun waits for a second after any status but 0.
    return shell(fmt::format(
        "TEST_FILE_FAULT='job.out {} {} {} {}' LD_PRELOAD='{}' OMPI_MCA_odls_base_sigkill_timeout=0 "
        "timeout 60 {} run case.yaml -o job.out {}",
        fault.rank, fault.number, fault.error, fault.span, EPIFRONT_FILE_FAULTS, program(ranks), options));
  }

  [[nodiscard]] std::vector<std::string> operations() const {
    std::vector<std::string> lines;
    std::istringstream log(read("operations.log"));
    for (std::string line; std::getline(log, line);)
      lines.push_back(line);
    return lines;
  }

  /// The number of an operation of a resume, from 1.
  std::size_t number_of(const std::string& operation, int rank, int ranks) {
    EXPECT_EQ(run_with({.rank = rank}, ranks).status, 0);
    renew();
    const std::vector<std::string> all = operations();
    EXPECT_THAT(all, testing::Contains(operation));
    return std::ranges::find(all, operation) - all.begin() + 1;
  }

  [[nodiscard]] FileContents contents(const std::string& folder) const {
    FileContents files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path(folder)))
      if (const std::string name = entry.path().lexically_relative(path(folder));
          entry.is_regular_file() && name != ".lock")
        files[name] = read(folder + "/" + name);
    return files;
  }

  void expect_nothing_lost() const {
    FileContents now = contents("job.out");
    const FileContents before = contents("kept");
    for (const auto& [name, bytes] : before)
      EXPECT_TRUE(!name.starts_with("fields/frame_") || now[name] == bytes) << name;
    for (const char* growing : {"series.csv", "fields/frames.preview"})
      EXPECT_TRUE(now[growing].starts_with(before.at(growing))) << growing;
    EXPECT_GE(count_of(now["fields.pvd"], "<DataSet"), 3);
    EXPECT_TRUE(now["checkpoint.h5"] == before.at("checkpoint.h5") ||
                now["checkpoint.previous.h5"] == before.at("checkpoint.h5"));
  }

  void expect_whole_result() const {
    FileContents now = contents("job.out");
    for (const auto& [name, bytes] : contents("whole"))
      EXPECT_TRUE(!(name.starts_with("fields") || name == "series.csv") || now[name] == bytes) << name;
    EXPECT_THAT(now["summary.json"], HasSubstr("\"completed\""));
  }
};

/// A resume with a checkpoint reads neither file, and both hold the time that a run took.
FileContents without_summary(FileContents files) {
  for (const char* name : {"summary.json", "report.html"})
    files.erase(name);
  return files;
}

struct Share {
  int ranks;
  int rank; ///< That fails.
  std::size_t part;
  std::size_t parts;
};

class EachFileOperation : public FileErrors, public testing::WithParamInterface<Share> {};

/// Otherwise only the first and last of a run of like operations fail, and on three ranks a third of rank
/// 0's.
bool is_thorough() {
  return std::getenv("EPIFRONT_THOROUGH") != nullptr;
}

std::vector<Share> shares() {
  std::vector<Share> some{{1, 0, 0, 1}, {3, 0, 0, 3}, {3, 2, 0, 1}};
  if (is_thorough()) some.insert(some.end(), {{3, 0, 1, 3}, {3, 0, 2, 3}});
  return some;
}

TEST_P(EachFileOperation, OfAResumeCanFailWithNothingLost) {
  const auto [ranks, rank, part, parts] = GetParam();
  prepare(ranks);
  ASSERT_EQ(run_with({.rank = rank}, ranks).status, 0);
  const std::vector<std::string> all = operations();
  ASSERT_THAT(all, testing::Contains("read job.out/checkpoint.h5"));
  constexpr std::array errors{EIO, ESTALE, EACCES};
  int stops = 0;
  std::set<FileContents> resumed;
  for (std::size_t k = part; k < all.size() && !HasFailure(); k += parts) {
    const bool is_amid_like_ones =
        k > 0 && k + 1 < all.size() && all[k - 1] == all[k] && all[k] == all[k + 1];
    if (is_amid_like_ones && (ranks > 1 || !is_thorough())) continue;
    SCOPED_TRACE(fmt::format("operation {}: {}", k + 1, all[k]));
    renew();
    const Outcome outcome = run_with({rank, k + 1, errors[k % errors.size()]}, ranks);
    ASSERT_THAT(outcome.status, testing::AnyOf(0, 1)) << outcome.err;
    expect_nothing_lost();
    stops += outcome.status;
    if (outcome.status != 0 && !resumed.insert(without_summary(contents("job.out"))).second) continue;
    if (outcome.status != 0) succeed("run case.yaml -o job.out --resume", ranks);
    expect_whole_result();
  }
  EXPECT_GT(stops, 0);
}

INSTANTIATE_TEST_SUITE_P(OnRanks, EachFileOperation, testing::ValuesIn(shares()), [](const auto& info) {
  return fmt::format("rank{}of{}part{}", info.param.rank, info.param.ranks, info.param.part);
});

TEST_F(FileErrors, ThatPassAreWaitedOut) {
  prepare(1);
  for (const char* operation :
       {"stat job.out/checkpoint.h5", "open job.out/checkpoint.h5", "read job.out/checkpoint.h5",
        "stat job.out/series.csv", "read job.out/series.csv", "read job.out/case.yaml"}) {
    for (const int error : {ESTALE, ENOENT}) {
      const Outcome outcome = run_with({0, number_of(operation, 0, 1), error, "once"}, 1);
      EXPECT_EQ(outcome.status, 0) << operation << outcome.err;
      EXPECT_THAT(outcome.err, HasSubstr("resuming from t = 2")) << operation;
      expect_whole_result();
      renew();
    }
  }
}

TEST_F(FileErrors, InOpeningTheCheckpointStopTheJobWithNothingTouched) {
  prepare(3);
  const auto expect_untouched = [&](const Outcome& outcome, const std::string& cause) {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(count_of(outcome.err, cause), 1) << outcome.err;
    EXPECT_EQ(count_of(outcome.err, "No result was removed"), 1) << outcome.err;
    EXPECT_TRUE(contents("job.out") == contents("kept")) << cause;
  };
  expect_untouched(run_with({0, number_of("open job.out/checkpoint.h5", 0, 3), ESTALE}, 3),
                   "Stale file handle");
  expect_untouched(run_with({1, number_of("open job.out/checkpoint.h5", 1, 3), ENOENT}, 3), "on rank 1");
  expect_untouched(run_with({2, 1, ENOENT, "blind"}, 3), "rank 2 cannot see job.out");
  for (const std::string name : {"checkpoint.h5", "checkpoint.previous.h5"})
    write("kept/" + name, "");
  renew();
  expect_untouched(run_with({}, 3), "no sound checkpoint");
  for (const std::string name : {"checkpoint.h5", "checkpoint.previous.h5"})
    std::filesystem::remove(path("kept/" + name));
  renew();
  expect_untouched(run_with({}, 3), "no checkpoint to go on from");
  EXPECT_THAT(run_with({}, 3, "--resume --set time.end=2").out, HasSubstr("is already complete"));
  EXPECT_TRUE(contents("job.out") == contents("kept"));
}

TEST_F(FileErrors, InReadingATableOrTheCaseStopTheJobWithNothingTouched) {
  prepare(1);
  for (const std::string file : {"series.csv", "case.yaml", "fields/frame_000001.pvti"}) {
    const Outcome outcome = run_with({0, number_of("read job.out/" + file, 0, 1)}, 1);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("cannot read job.out/" + file));
    EXPECT_TRUE(contents("job.out") == contents("kept")) << file;
  }
  EXPECT_EQ(shell("rm job.out/checkpoint.h5 && mkfifo job.out/checkpoint.h5 && timeout -s KILL 20 " +
                  program() + " run case.yaml -o job.out --resume")
                .status,
            1);
}

TEST_F(FileErrors, ThatHaveCostEarlierOutputAreToldOnAResume) {
  prepare(3);
  const std::vector<std::pair<std::string, std::string>> losses{
      {"rm -r fields", "has lost 3 of its frames from t = 0 to 2"},
      {"rm fields/frame_000001_0002.vti", "has lost 1 of its frames from t = 1 to 1"},
      {": > fields/frame_000002_0000.vti", "has lost 1 of its frames from t = 2 to 2"},
      {"sed -i 1s/I_h/u/ series.csv", "series.csv is not as this run wrote it"},
      {"sed -i 2d series.csv", "series.csv is not as this run wrote it"}};
  for (const auto& [command, warning] : losses) {
    renew();
    ASSERT_EQ(shell("cd job.out && " + command).status, 0);
    EXPECT_THAT(run_with({}, 1).err, HasSubstr(warning)) << command;
  }
  renew();
  EXPECT_THAT(run_with({}, 1).err, Not(HasSubstr("warning")));
}

TEST_F(FileErrors, NeverHideEarlierResultsFromARunThatMayNotReplaceThem) {
  prepare(1);
  ASSERT_EQ(run_with({}, 1, "").status, 2);
  const std::vector<std::string> all = operations();
  ASSERT_THAT(all, testing::Contains("list job.out"));
  for (std::size_t k = 0; k < all.size(); ++k) {
    EXPECT_THAT(run_with({0, k + 1}, 1, "").status, testing::AnyOf(1, 2)) << all[k];
    ASSERT_TRUE(contents("job.out") == contents("kept")) << all[k];
  }
}

TEST_F(FileErrors, InLockingAreToldWhereTheFileSystemHasNoLocks) {
  prepare(1);
  const Outcome outcome = run_with({0, number_of("lock job.out/.lock", 0, 1), ENOSYS}, 1);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("job.out has no lock across nodes"));
}

using Durability = FileErrors;

TEST_F(Durability, AllThatACheckpointCountsOnIsOnDiskBeforeIt) {
  for (const int rank : {0, 2}) {
    std::filesystem::remove_all(path("job.out"));
    ASSERT_EQ(run_with({.rank = rank}, 3).status, 0);
    // Rank 0 names a checkpoint. Another rank's part in it ends when it has forced its own cells to disk.
    const std::string publishing =
        rank == 0 ? "name job.out/checkpoint.h5" : "sync job.out/checkpoint.h5.partial";
    std::set<std::string> unsettled;
    int checkpoints = 0;
    int frames = 0;
    for (const std::string& operation : operations()) {
      const std::string kind = operation.substr(0, operation.find(' '));
      const std::filesystem::path file = operation.substr(kind.size() + 1);
      const bool is_checkpoint = file.filename().string().starts_with("checkpoint");
      if (kind == "sync") unsettled.erase(file);
      if (operation == publishing) {
        EXPECT_THAT(unsettled, testing::IsEmpty()) << "on rank " << rank;
        ++checkpoints;
      }
      if (kind == "write" && (file.extension() != ".partial" || is_checkpoint)) unsettled.insert(file);
      if (kind == "name" && !is_checkpoint) unsettled.insert({file, file.parent_path()});
      frames += kind == "name" && file.extension() == ".vti" ? 1 : 0;
    }
    EXPECT_EQ(checkpoints, 3);
    EXPECT_GE(frames, 4);
  }
}

using OutputPaths = FileErrors;

TEST_F(OutputPaths, OfAnyFormWorkOnSeveralRanks) {
  succeed("run case.yaml -o whole", 3);
  std::string deep = "deep";
  while (deep.size() < 3000)
    deep += "/" + std::string(200, 'a');
  for (const std::string& folder : {std::string("run-12:30"), std::string("ufs:x"), std::string(236, 'b'),
                                    std::string("a b%d\"&<é/../c;d/"), deep}) {
    succeed("run case.yaml --set time.end=2 -o '" + folder + "'", 3);
    EXPECT_THAT(
        shell("OMPI_MCA_io=romio321 " + program(3) + " run case.yaml --resume -o '" + folder + "'").err,
        HasSubstr("resuming from t = 2"));
    EXPECT_EQ(read(folder + "/series.csv"), read("whole/series.csv")) << folder.substr(0, 20);
    EXPECT_TRUE(exists(folder + "/report.html"));
  }
}

TEST_F(OutputPaths, ThatAreTooLongAreRefusedAtOnce) {
  std::string deep = "deep";
  while (deep.size() < 4040)
    deep += "/" + std::string(9, 'a');
  for (const std::string& folder : {std::string(256, 'a'), deep}) {
    const Outcome outcome = epifront("run case.yaml -o " + folder, 3);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(count_of(outcome.err, "path is too long"), 1);
  }
  EXPECT_FALSE(exists("deep"));
}

} // namespace
} // namespace epifront
