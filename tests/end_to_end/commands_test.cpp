#include "tests/support/workspace.hpp"

namespace epifront {
namespace {

using Commands = Workspace;

TEST_F(Commands, ShowBadInputOnceWithACaret) {
  write("case.yaml", "model: plant-malaria\ninitial:\n  I_h: 0.1*S_hh\n");
  for (const int ranks : {1, 3}) {
    const Outcome outcome = epifront("run case.yaml", ranks);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(count_of(outcome.err, "case.yaml:3:12: error: unknown name 'S_hh'; did you mean 'S_h'?\n"
                                    "    I_h: 0.1*S_hh\n"
                                    "             ^\n"),
              1)
        << outcome.err;
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_FALSE(exists("case.out"));
}

TEST_F(Commands, RefuseBadUsage) {
  write("endless.yaml", "model: hygiene");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "a command is missing"},
      {"rnu x", "did you mean 'run'?"},
      {"run", "CASE is required"},
      {"run hygiene --overwite", "did you mean '--overwrite'?"},
      {"run hygiene -ts_view", "PETSc's options go after --"},
      {"run hygiene --set rho=1 zeta=0", "write --set before each"},
      {"run missing.yaml", "cannot read missing.yaml: No such file"},
      {"run endless.yaml", "a run needs time.end"},
      {"models hygeine", "did you mean 'hygiene'?"},
      {"new hygiene --dim 3", "--dim"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = epifront(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

TEST_F(Commands, WarnOfOptionsThatNeverReachPetsc) {
  const Outcome outcome = epifront("analyze fisher-kpp -- -log_view");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("the options after -- are ignored"));
  EXPECT_EQ(count_of(epifront("check fisher-kpp -- -ts_type rk").err, "ignored"), 0);
}

TEST_F(Commands, PassOptionsToPetsc) {
  EXPECT_EQ(count_of(succeed("run fisher-kpp --set time.end=1 --set output.every=1 -- -ts_adapt_type none "
                             "-ts_dt 0.25 -ts_monitor"),
                     "TS dt 0.25"),
            5);
  for (const std::string type : {"rk", "rosw", "cn -ts_dt 0.001"}) {
    succeed("run fisher-kpp --overwrite --set time.end=1 -- -ts_type " + type);
    EXPECT_THAT(table("fisher-kpp.out/series.csv").at("u").back(),
                is_within(1e-5, 1 / (1 + 99 * std::exp(-1.0))))
        << type;
  }
  EXPECT_THAT(epifront("run fisher-kpp --overwrite -- -ts_rtoll 1").err,
              HasSubstr("did not use the option -ts_rtoll"));
  EXPECT_EQ(epifront("run fisher-kpp --overwrite -- -ts_max_steps 3").status, 1);
}

TEST_F(Commands, HaveAJacobianThatMatchesDifferences) {
  write("case.yaml", "model: ross-macdonald\nparameters: {K: 2*sin(x), K_y: 1 - y, D: 0.1 + 0.02*x}\nmesh: "
                     "{x: [0, 7], y: [0, 5], cells: [7, 6]}\n"
                     "initial: {I_m: 0.3 + 0.2*sin(x + y^2)}\nboundary: {left: periodic, right: periodic, "
                     "top: {value: 0.2}, bottom: open}\n"
                     "time: {end: 0.1}\nsolver: {dt: 0.1}\noutput: {every: 1}");
  const std::string out = succeed("run case.yaml -- -ts_type beuler -snes_test_jacobian");
  const std::string label = "||J - Jfd||_F/||J||_F = ";
  ASSERT_THAT(out, HasSubstr(label));
  EXPECT_LT(std::stod(out.substr(out.find(label) + label.size())), 1e-7);
}

TEST_F(Commands, CheckDescribesACaseAndWritesNothing) {
  const Outcome outcome =
      epifront("check " + source_path("inputs/wave.yaml") + " --set mesh.cells=100 --set time.end=9000", 2);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(count_of(outcome.out, "x from 0 to 250 in 100 cells of 2.5"), 1);
  EXPECT_THAT(outcome.out, HasSubstr("left: no-flux for S_m, E_m, I_m"));
  EXPECT_THAT(outcome.out, HasSubstr("memory"));
  EXPECT_THAT(outcome.err, HasSubstr("will be under-resolved"));
  EXPECT_THAT(outcome.err, HasSubstr("meets the boundary near t = 2680"));
  EXPECT_FALSE(exists("wave.out"));
}

TEST_F(Commands, ModelsPrintsAModelThatRunsLikeTheCatalogues) {
  EXPECT_EQ(count_of(succeed("models", 2), "ross-macdonald"), 1);
  write("mine.yaml", succeed("models education"));
  succeed("run mine.yaml");
  succeed("run education");
  EXPECT_EQ(read("mine.out/series.csv"), read("education.out/series.csv"));
}

TEST_F(Commands, NewPrintsCasesThatRunAsTheyAre) {
  for (const auto& entry : std::filesystem::directory_iterator(source_path("models/catalogue"))) {
    const std::string name = entry.path().stem();
    for (const std::string dimension : {"0", "1", "2"}) {
      write("new.yaml", succeed("new " + name + " --dim " + dimension));
      const bool is_quick =
          dimension == "0" || name == "fisher-kpp" || (dimension == "1" && name != "hygiene");
      succeed(is_quick ? "run new.yaml --overwrite" : "check new.yaml");
      if (dimension == "1" && (name == "plant-malaria" || name == "ross-macdonald")) {
        EXPECT_THAT(read("new.out/summary.json"), HasSubstr("\"kind\": \"pulled\""));
      }
    }
  }
}

TEST_F(Commands, ShowProgressAsLinesInALogAndAsABarOnATerminal) {
  const Outcome logged = epifront("run hygiene");
  EXPECT_THAT(logged.err, testing::ContainsRegex(" 50%  t = [0-9.]+  step [0-9]+  [0-9]+ s left\n"));
  EXPECT_THAT(logged.err, Not(HasSubstr("\r")));
  EXPECT_THAT(shell("TERM=xterm script -qec \"" + program() + " run hygiene --overwrite\" /dev/null").out,
              HasSubstr("\r\x1b[K[---"));
}

} // namespace
} // namespace epifront
