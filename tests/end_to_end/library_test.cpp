// The examples of docs/library.md, built outside the tree against the installed library.
#include "tests/support/workspace.hpp"
#include "text/files.hpp"

namespace epifront {
namespace {

std::vector<std::string> code_blocks(const std::string& page, const std::string& language) {
  const std::string opening = "```" + language + "\n";
  std::vector<std::string> blocks;
  for (std::size_t at = page.find(opening); at != std::string::npos; at = page.find(opening, at + 1)) {
    const std::size_t start = at + opening.size();
    blocks.push_back(page.substr(start, page.find("```", start) - start));
  }
  return blocks;
}

std::vector<double> numbers_after(const std::string& label, const std::string& output) {
  std::vector<double> numbers;
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);)
    if (line.starts_with(label + " ")) numbers.push_back(std::stod(line.substr(label.size())));
  return numbers;
}

class InstalledLibrary : public Workspace {
protected:
  void build_example(std::size_t number) const {
    const std::string page = read_file(source_path("docs/library.md"));
    ASSERT_EQ(code_blocks(page, "cpp").size(), 3) << "each example needs a test";
    write("CMakeLists.txt", code_blocks(page, "cmake").at(0));
    write("example.cpp", code_blocks(page, "cpp").at(number));
    const Outcome outcome =
        shell("cmake --install '" EPIFRONT_BUILD "' --prefix \"$PWD/first\" && mv first moved && "
              "cp moved/share/epifront/inputs/wave.yaml . && "
              "cmake -B build -DCMAKE_PREFIX_PATH=\"$PWD/moved\" -DCMAKE_CXX_FLAGS='-Wall "
              "-Werror' && cmake --build build");
    ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }

  [[nodiscard]] std::string example_output(int ranks) const {
    const Outcome outcome = shell(launcher(ranks) + "build/example");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    return outcome.out;
  }

  // From tests/data/reference_values.json, with D = 0.125.
  static constexpr double wave_v_min = 0.0918764;
  static constexpr double calm_v_min = 0.0710395;
};

TEST_F(InstalledLibrary, RunsTheWaveAloneAndOnRanks) {
  ASSERT_NO_FATAL_FAILURE(build_example(0));
  for (const int ranks : {1, 3}) {
    const std::string output = example_output(ranks);
    EXPECT_THAT(numbers_after("speed", output), testing::ElementsAre(is_within(5e-4, wave_v_min)));
    EXPECT_THAT(numbers_after("v_min", output), testing::ElementsAre(is_within(1e-6, wave_v_min)));
  }
  EXPECT_FALSE(exists("wave.out"));
  write("wave.yaml", "model: plant-malaria\ntime: {edn: 1}");
  const Outcome refused = shell("build/example");
  EXPECT_EQ(refused.status, exit_bad_input);
  EXPECT_THAT(refused.err, HasSubstr("wave.yaml:2:8: error:"));
}

TEST_F(InstalledLibrary, RerunsABuiltCase) {
  ASSERT_NO_FATAL_FAILURE(build_example(1));
  const auto peak = [](double beta) { return 1 - 0.1 / beta * (1 + std::log(0.99 * beta / 0.1)); };
  const std::string output = example_output(1);
  EXPECT_THAT(numbers_after("peak", output),
              testing::ElementsAre(is_within(1e-4, peak(0.2)), is_within(1e-4, peak(0.4))));
  EXPECT_THAT(numbers_after("dI/dt", output),
              testing::ElementsAre(is_within(1e-6, 0.4 * 0.99 * 0.01 - 0.001)));
  EXPECT_THAT(numbers_after("d(dS/dt)/dS", output), testing::ElementsAre(is_within(1e-6, -0.004)));
}

TEST_F(InstalledLibrary, WorksOnTheCallersCommunicators) {
  ASSERT_NO_FATAL_FAILURE(build_example(2));
  const std::string output = example_output(3);
  // Without wind, the speed grows with the root of D.
  EXPECT_THAT(numbers_after("D=0.1", output),
              testing::ElementsAre(is_within(1e-3, std::sqrt(0.1 / 0.125) * calm_v_min)));
  EXPECT_THAT(numbers_after("D=0.2", output),
              testing::ElementsAre(is_within(1e-3, std::sqrt(0.2 / 0.125) * calm_v_min)));
}

using Layers = Workspace;

TEST_F(Layers, AreKeptAndTheCheckFindsEachKindOfOffence) {
  NEEDS("command -v /usr/bin/python3");
  const std::string check = "/usr/bin/python3 -B " + source_path("scripts/layers.py");
  const Outcome project = shell(check);
  EXPECT_EQ(project.status, 0) << project.err;

  write("docs/architecture.md", read_file(source_path("docs/architecture.md")));
  for (const std::string folder : {"models", "solver", "studies", "cli", "extras"})
    write(folder + "/CMakeLists.txt", "");
  write("models/a.hpp", "#include \"text/errors.hpp\"\n#include \"meshes/grid.hpp\"\n#include <mpi.h>\n");
  write("solver/steps/b.cpp", "#include \"inputs/case.hpp\"\n#include \"inputs/case_reader.hpp\"\n");
  write("studies/include/epifront/c.hpp", "#include \"solver/simulation.hpp\"\nstd::cout << 1;\n");
  write("cli/d.cpp", "#include <studies/run/case_run.hpp>\n#include \"text/../solver/simulation.hpp\"\n");
  const Outcome outcome = shell(check + " .");
  EXPECT_EQ(outcome.status, 1);
  for (const char* place :
       {"a.hpp:2:", "a.hpp:3:", "b.cpp:2:", "c.hpp:1:", "c.hpp:2:", "d.cpp:1:", "d.cpp:2:", "extras/"})
    EXPECT_THAT(outcome.err, HasSubstr(place));
  EXPECT_EQ(count_of(outcome.err, "\n"), 8);
}

} // namespace
} // namespace epifront
