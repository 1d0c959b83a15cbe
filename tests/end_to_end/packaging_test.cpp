#include "tests/support/workspace.hpp"

namespace epifront {
namespace {

using Packaging = Workspace;

const std::string build_folder = "'" EPIFRONT_BUILD "'";

TEST_F(Packaging, InstallsAProgramThatRunsFromAnotherFolder) {
  const Outcome outcome = shell("cmake --install " + build_folder +
                                " --prefix \"$PWD/first\" && mv first moved && mkdir job && cd job && "
                                "../moved/bin/epifront run ../moved/share/epifront/inputs/wave.yaml");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("+x  0.09190 +- "));
  EXPECT_TRUE(exists("moved/bin/epifront-slurm"));
  EXPECT_THAT(shell("moved/bin/epifront --version").out,
              testing::ContainsRegex("commit ([0-9a-f]{12}|unknown).*\npetsc 3.*\nvtk 9.*\ngdal "));
}

/// One symbol without a stub would keep a library linked, and only the start's time would show it.
TEST_F(Packaging, LeavesLargeLibrariesUnloadedUntilTheyAreNeeded) {
  const std::string stubs = shell("cat " + build_folder + "/cli/late_stubs.s").out;
  if (count_of(stubs, "libgdal") == 0 || count_of(stubs, "libpetsc") == 0)
    GTEST_SKIP() << "this build links them as usual";
  const auto loaded_by = [&](const std::string& arguments) {
    const Outcome outcome = shell("LD_DEBUG=files " + program() + " " + arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    std::vector<std::string> loaded;
    for (const std::string name : {"gdal", "petsc", "slepc"})
      if (count_of(outcome.err, "file=lib" + name) > 0) loaded.push_back(name);
    return loaded;
  };
  EXPECT_THAT(loaded_by("analyze plant-malaria"), testing::IsEmpty());
  EXPECT_THAT(loaded_by("sweep plant-malaria --vary b=0.4,0.5 --run -o swept"), testing::IsEmpty());
  EXPECT_THAT(loaded_by("run plant-malaria"), testing::ElementsAre("petsc"));
}

TEST_F(Packaging, MakesADebianPackageWithItsDependencies) {
  NEEDS("command -v dpkg-shlibdeps");
  const Outcome outcome = shell("cpack --config " + build_folder +
                                "/CPackConfig.cmake -B . && dpkg-deb -x epifront_*.deb root && "
                                "dpkg-deb -f epifront_*.deb Depends && root/usr/bin/epifront run "
                                "root/usr/share/epifront/inputs/wave.yaml");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  for (const char* part : {"openmpi-bin", "libvtk9", "libgdal", "libpetsc", "+x  0.09190 +- "})
    EXPECT_THAT(outcome.out, HasSubstr(part));
}

TEST_F(Packaging, HasSchemasThatAcceptTheExamplesAndRefuseATypo) {
  NEEDS("/usr/bin/python3 -c 'import jsonschema, yaml'");
  write("case.json", succeed("schema case"));
  write("model.json", succeed("schema model"));
  write("typo.yaml", "model: hygiene\ntime: {edn: 1}");
  succeed("run " + source_path("inputs/village/village.yaml") + " --set time.end=200");
  const auto validate = [&](const std::string& schema, const std::string& files) {
    return shell("/usr/bin/python3 " + source_path("tests/support/validate.py") + " " + schema + " " + files);
  };
  const Outcome cases = validate("case.json", source_path("inputs/*.yaml") + " " +
                                                  source_path("inputs/*/*.yaml") + " village.out/case.yaml");
  EXPECT_EQ(cases.status, 0) << cases.err;
  EXPECT_EQ(validate("model.json", source_path("models/catalogue/*.yaml")).status, 0);
  EXPECT_THAT(validate("case.json", "typo.yaml").err, HasSubstr("'edn' was unexpected"));
}

} // namespace
} // namespace epifront
