#include "epifront/epifront.hpp"
#include "tests/support/workspace.hpp"

namespace epifront {
namespace {

/// u = (x + 10 y) exp(-t), in 3 by 2 cells of which one is masked.
const std::string fading_case = R"(
model: {species: {u: {}}, parameters: {k: 1}, equations: {u: -k*u}}
mesh: {x: [0, 3], y: [0, 2], cells: [3, 2], mask: x < 2 or y > 1}
initial: {u: x + 10*y}
solver: {rtol: 1.0e-8}
output: {every: 1, probes: {corner: [0.5, 0.5]}}
time: {end: 2}
)";

struct Counter : Observer {
  std::int64_t steps = 0;
  std::vector<double> times;
  std::vector<double> last_field;

  void after_step(const Snapshot& run) override { EXPECT_EQ(run.steps(), ++steps); }
  void at_output(const Snapshot& run) override {
    times.push_back(run.time());
    last_field = run.field("u");
  }
};

struct Impatient : Listener {
  double stop_at = INFINITY;
  double reached = 0;
  int open_tasks = 0;
  bool gives_up = false;
  std::vector<std::string> lines;

  void notice(const std::string& line) override { lines.push_back(line); }
  void task_started(const Progress& /*progress*/) override { ++open_tasks; }
  void task_advanced(const Progress& progress) override { reached = progress.share; }
  void task_ended() override { --open_tasks; }
  bool is_stop_due() override { return reached >= stop_at; }
  bool is_interrupted() override { return gives_up; }
};

using Library = Workspace;

TEST_F(Library, KeepsFramesAndTablesInMemoryAndTellsItsObservers) {
  Counter counter;
  const RunResult result =
      load_text(fading_case).run({.keep = RunOptions::Keep::frames, .observers = {&counter}});
  const Frames frames = result.frames.value_or(Frames());
  EXPECT_THAT(frames.mesh.x, testing::ElementsAre(0.5, 1.5, 2.5));
  EXPECT_THAT(frames.mesh.inside, testing::ElementsAre(1, 1, 0, 1, 1, 1));
  EXPECT_THAT(counter.times, testing::ElementsAre(0, 1, 2));
  EXPECT_EQ(result.summary["steps"], counter.steps);
  const std::vector<double>& u = frames.fields.at(0).values;
  ASSERT_EQ(u.size(), 18);
  EXPECT_THAT(u[6 + 5], is_within(1e-6, 17.5 * std::exp(-1)));
  EXPECT_TRUE(std::isnan(u[6 + 2]));
  EXPECT_THAT(counter.last_field.at(1), is_within(1e-6, 6.5 * std::exp(-2)));
  EXPECT_THAT(result.tables.at("series").column("u").at(1), is_within(1e-6, 12.3 * std::exp(-1)));
  EXPECT_THAT(result.tables.at("probes").column("corner.u").at(2), is_within(1e-6, 5.5 * std::exp(-2)));
}

TEST_F(Library, StopsWhenAskedAndResumes) {
  const LoadedCase loaded = load_text(fading_case);
  Impatient listener;
  listener.stop_at = 0.6;
  const RunResult stopped = loaded.run({.output = Output{path("out")}}, listener);
  EXPECT_EQ(stopped.status, RunResult::Status::stopped);
  EXPECT_THAT(stopped.summary["t"].get<double>(), is_within(0.1, 1.25));
  EXPECT_EQ(listener.open_tasks, 0);
  listener.stop_at = INFINITY;
  const RunResult resumed = loaded.run({.output = Output{path("out"), Output::Earlier::resume}}, listener);
  EXPECT_THAT(listener.lines, testing::ElementsAre(HasSubstr("resuming from t = 1.")));
  EXPECT_EQ(resumed.summary["final"], loaded.run().summary["final"]);
  EXPECT_EQ(resumed.summary, Json::parse(read("out/summary.json")));

  listener.gives_up = true;
  EXPECT_THROW(loaded.run({.output = Output{path("never")}}, listener), Interrupted);
  EXPECT_FALSE(exists("never"));
}

TEST_F(Library, GoesOnWorkingAfterAFolderThatCouldNotBeMade) {
  const LoadedCase loaded = load_text(fading_case);
  write("file", "");
  EXPECT_THAT(error_of([&] { loaded.run({.output = Output{path("file/out")}}); }, exit_failed),
              HasSubstr("file/out"));
  EXPECT_EQ(loaded.run({.output = Output{path("out")}}).status, RunResult::Status::completed);
}

TEST_F(Library, SweepsAlikeWithAndWithoutAFolder) {
  const LoadedCase loaded = load_text(R"(
model:
  species: {I: {initial: 0.01, infected: true}}
  parameters: {b: {value: 1, range: [0, 5]}, g: 0.5}
  equations: {I: (b - g)*I}
  new_infections: {I: b*I}
time: {end: 1}
)");
  const SweepResult in_memory = loaded.sweep({.vary = {"b=1,2,7"}, .runs = true});
  EXPECT_EQ(in_memory.table["R0"], Json({2.0, 4.0, nullptr}));
  EXPECT_THAT(in_memory.table["final_I"][1].get<double>(), is_within(1e-6, 0.01 * std::exp(1.5)));
  EXPECT_EQ(in_memory.table["note"][2], "b = 7 is outside its range [0, 5]");
  EXPECT_EQ(loaded.sweep({.vary = {"b=1,2,7"}, .runs = true, .output = Output{path("out")}}).table,
            in_memory.table);
}

TEST_F(Library, NamesTheTimeOfAFailureOnceWhateverTheCaseSays) {
  const LoadedCase loaded = load_text("model: {species: {u: {initial: 1}}, equations: {u: 0}}\n"
                                      "events: [{at: 1, set: {u: u - 2}}]\ntime: {end: 2}");
  const std::string message = error_of([&] { loaded.run(); });
  EXPECT_THAT(message, HasSubstr("case.yaml:2:"));
  EXPECT_EQ(count_of(message, "t = 1"), 1);
}

} // namespace
} // namespace epifront
