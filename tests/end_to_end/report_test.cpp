#include "tests/support/workspace.hpp"

#include <unistd.h>

namespace epifront {
namespace {

class Reports : public Workspace {
protected:
  void SetUp() override { NEEDS("command -v chromium"); }

  /// What a reader's browser shows, without the scripts and their data. `actions` is JavaScript that stands
  /// for the reader's clicks.
  std::string shown(const std::string& page, const std::string& actions = "") {
    EXPECT_LT(std::filesystem::file_size(path(page)), 10'000'000);
    write("opened.html", read(page) + "<script>setTimeout(async () => {" + actions + "}, 100)</script>");
    const Outcome outcome = shell(
        std::string(
            "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
            "--disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' "
            "--enable-logging=stderr "
            "--user-data-dir=profile --virtual-time-budget=20000 --dump-dom ") +
        (geteuid() == 0 ? "--no-sandbox " : "") + "\"file://$PWD/opened.html\"");
    EXPECT_THAT(outcome.err, Not(HasSubstr(":CONSOLE"))) << page;
    const std::size_t start = outcome.out.find("<header>");
    std::string body =
        start == std::string::npos ? "" : outcome.out.substr(start, outcome.out.find("</main>") - start);
    EXPECT_GT(count_of(body, "<figure>"), 0) << page;
    EXPECT_EQ(count_of(body, "class=\"marks\""), count_of(body, "<figure>")) << page;
    for (const char* fault : {"NaN", "undefined", "[object"})
      EXPECT_EQ(count_of(body, fault), 0) << page << " shows " << fault;
    return body;
  }

  static void expect_all(const std::string& body, const std::vector<std::string>& parts) {
    for (const std::string& part : parts)
      EXPECT_GT(count_of(body, part), 0) << part;
  }
};

const std::string every_choice = R"(
  for (const select of document.querySelectorAll('select'))
    for (let k = select.length - 1; k >= 0; --k) { select.selectedIndex = k; select.onchange(); }
)";

TEST_F(Reports, OfAVerifiedRunShowHowFarItMoved) {
  write(
      "case.yaml",
      "model: fisher-kpp\nmesh: {x: [0, 150], cells: 1000}\ninitial: {u: x < 3}\ntime: {end: 50}\nfront: {}");
  succeed("run case.yaml --verify");
  expect_all(shown("case.out/report.html"),
             {"Verification", "rtol 1e-6", "2000 cells", "Extrapolated speed"});
  succeed("run fisher-kpp --verify --set solver.dt=0.1");
  expect_all(shown("fisher-kpp.out/report.html"), {"Verification", "Steps of 0.05"});
}

TEST_F(Reports, OfDistrictsShowTheirTotals) {
  write("names.geojson",
        R"({"type": "Feature", "properties": {"name": "</script><i>Bo"}, "geometry": {"type": "Polygon",
                            "coordinates": [[[-25, 8], [-24.8, 8], [-24.8, 8.2], [-25, 8]]]}})");
  succeed("run " + source_path("inputs/districts/districts.yaml") +
          " --set time.end=30 --set data.odd.vector=" + path("names.geojson").string() +
          " --set output.regions=odd");
  expect_all(shown("districts.out/report.html", every_choice),
             {"Regions", "&lt;/script&gt;&lt;i&gt;Bo", "The whole domain", "total of cases"});
}

TEST_F(Reports, OfAWaveShowItsSpeedAndSaveTheirPlots) {
  succeed("run " + source_path("inputs/wave.yaml"));
  const std::string first = read("wave.out/report.html");
  std::filesystem::remove(path("wave.out/report.html"));
  succeed("report wave.out", 2);
  EXPECT_EQ(read("wave.out/report.html"), first);
  expect_all(shown("wave.out/report.html", every_choice + R"(
    HTMLAnchorElement.prototype.click = function () { add(document.querySelector('main'), 'p', this.download + ' ' + this.href.slice(0, 14)); };
    for (const button of [...document.querySelectorAll('button')].slice(2, 4)) await button.onclick();)"),
             {"moves along +x at 0.09190 ± ", "analytic minimum of 0.09188", "R0 is 4.82",
              "expected approach", "titled 'x (km)' for a linear scale with values from 0 to 250",
              "titled 'I_h (share of humans)' for a linear scale with values from 0 to 0.8",
              "mu_m: mosquito birth", "space and time.svg blob:", "space and time.png data:image/png"});
}

TEST_F(Reports, OfAnAnalysisAndOfATravellingWaveShowTheirAnswers) {
  succeed("analyze ross-macdonald -o both --set 'mesh={x: [0, 6], y: [0, 4], cells: [9, 6]}' "
          "--set 'm=10*(2 + cos(x))*(2 + sin(2*pi*t/20))'");
  expect_all(shown("both/report.html", every_choice),
             {"for a period of 20 days and the landscape", "Where the infection lives", "dR0/d"});
  succeed("analyze hygiene --invader I_v -o uniform");
  expect_all(shown("uniform/report.html"),
             {"A straight front is pushed", "Invasion by I_v", "Endemic, stable"});
  succeed("wave hygiene");
  expect_all(shown("hygiene.out/report.html", every_choice), {"only a lower bound", "z (km along +x)"});
}

TEST_F(Reports, OfAFitShowItsEstimatesProfilesAndBands) {
  succeed("fit " + source_path("inputs/school/school.yaml") + " --samples 400");
  expect_all(shown("school.out/report.html", every_choice),
             {"beta is 1.669 (", "Data and model", "95% of data", "Residuals", "fall in log-likelihood",
              "Correlations", "Draws from the posterior"});
}

TEST_F(Reports, OfASearchShowSchedulesMapsAndStrategies) {
  write("case.yaml", R"(
model: {species: {z: {initial: 1 + x*y, diffusion: 0.01}}, parameters: {toString: 0, w: 0}, equations: {z: -(toString + w)*z}}
mesh: {x: [0, 1], y: [0, 1], cells: [6, 5]}
time: {end: 1}
control: {controls: {toString: {range: [0, 2], varies: both}, w: [0, 2]}, minimise: z + toString^2 + 3*w^2, every: 0.25}
)");
  succeed("optimize case.yaml --strategies");
  expect_all(shown("case.out/report.html",
                   "const slider = document.querySelector('input'); slider.value = 2; slider.oninput();"),
             {"This is a local optimum", "toString on day 0.5", "burden_without", "With and without control",
              "toString+w", "Cost against effect"});
}

TEST_F(Reports, OfALandscapeShowMapsAndCompareScenarios) {
  const std::string run = "run " + source_path("inputs/village/village.yaml");
  succeed(run + " -o nothing", 3);
  succeed(run + " -o nets --set nets=1");
  expect_all(shown("nothing/report.html",
                   every_choice +
                       "const slider = document.querySelector('input'); slider.value = 0; slider.oninput();"),
             {"The front reaches “village” on day", "I_h on day 0", "When the front arrives",
              "Local R0 on day 165", "values from 400 to 424", "<image"});
  succeed("report nothing nets");
  const double averted =
      table("nothing/series.csv").at("cases").back() - table("nets/series.csv").at("cases").back();
  const double area = 5936 * 0.25 * 0.25; // The cells that are not lake.
  expect_all(shown("comparison.html", every_choice),
             {"“nets” averts some: " + std::to_string(std::lround(averted * area)), "cases averted",
              "Delay (days)"});
  write("mine.html", "mine");
  EXPECT_EQ(epifront("report nothing nets -o mine.html").status, 2);
  EXPECT_THAT(epifront("report nowhere").err, HasSubstr("holds no results"));
}

TEST_F(Reports, OfBifurcationsAndSweepsShowTheirFindings) {
  succeed("bifurcate hygiene --parameter beta_vh --from 0 --to 0.005");
  expect_all(
      shown("hygiene.out/report.html", every_choice),
      {"R0 = 1 at beta_vh = 0.003422", "fold at beta_vh = 0.0002523", "stable, unstable, R0 = 1, fold"});
  succeed("sweep ross-macdonald --vary m=0:4:200 --vary a=0:0.3:200 -o grid");
  expect_all(shown("grid/report.html"), {"Over 40000 points in m, a: R0 runs from 0 to 3.2", ">R0 = 1</text>",
                                         "sweep.csv has the rest"});
  succeed("sweep ross-macdonald --vary m=1:4 --vary b=0.1:1.1 --samples 30 --run -o samples");
  expect_all(
      shown("samples/report.html", every_choice),
      {"3 of the 30 points shown failed", "partial rank correlation with R0", "I_m: infectious mosquitoes"});
  succeed("sweep " + source_path("inputs/wave.yaml") + " --vary K=0,0.05 --run -o wind");
  expect_all(shown("wind/report.html"), {"The measured speeds are within 0.0", "v_min, measured speed"});
}

TEST_F(Reports, KeepUsersTextAsTextAndStaySmall) {
  write("<b>&.yaml", R"(
model:
  species: {constructor: {initial: sin(x*y)^2, infected: true, unit: "</script><i>", description: "<!--<img src=x onerror=console.error(1)>{{a}}"}, β: {}}
  equations: {constructor: -constructor*t, β: 1}
mesh: {x: [0, 9], y: [0, 9], cells: [300, 300]}
time: {end: 1}
output: {every: 0.005, probes: {"<u>, \"q\"": [1, 1]}})");
  succeed("run '<b>&.yaml'");
  const std::string body = shown("<b>&.out/report.html");
  expect_all(body, {"<h1>&lt;b&gt;&amp;</h1>", "&lt;/script&gt;&lt;i&gt;", "&lt;u&gt;, \"q\"</text>",
                    "means over 3 × 3 cells"});

  succeed("run ross-macdonald --set time.end=3650 --set output.every=0.02");
  expect_all(shown("ross-macdonald.out/report.html"),
             {"I_h goes from 0.01 to 0.698 on day 3650", "R0 is 2.32"});
  EXPECT_EQ(epifront("run fisher-kpp --set model.equations.u=-0.001").status, 1);
  expect_all(shown("fisher-kpp.out/report.html"), {"The run failed at t = 10", "driven below zero"});
}

/// Its names are members of every JavaScript object, or words of Vega's.
constexpr const char* awkward_names = R"(
model:
  species:
    toString: {initial: 0.1, infected: true, diffusion: 1}
    __proto__: {initial: 1}
    length: {initial: 1}
    speedy: {unit: bites}
  parameters: {constructor: 2, valueOf: 1, datum: 1}
  equations:
    toString: constructor*datum*__proto__*toString*(1 - toString) - valueOf*toString
    __proto__: 1 - __proto__
    length: 1 - length
    speedy: toString - speedy
  new_infections: {toString: constructor*datum*__proto__*toString*(1 - toString)}
time: {end: 3}
output: {derived: {hasOwnProperty: 2*toString}, cumulative: {isPrototypeOf: toString}}
)";

/// As a plot draws it, in a legend or beside an axis.
std::string label(const std::string& text) {
  return ">" + text + "</text>";
}

TEST_F(Reports, OfRunsDrawAnyName) {
  write("case.yaml", awkward_names);
  succeed("run case.yaml -o point");
  expect_all(shown("point/report.html"), {label("toString"), label("__proto__"), label("constructor"),
                                          label("valueOf"), label("speedy (bites)")});

  const std::string run = "run case.yaml --set 'front={}' --set 'initial.toString=0.1*(x < 2)' ";
  const std::string line = run + "--set 'mesh={x: [0, 9], cells: 30}' ";
  succeed(line +
          "-o toString --set \"output.probes={toString: 1, __proto__: 2, 'a.b[0]': 3, '''s': 4, mean: 5}\"");
  expect_all(shown("toString/report.html", every_choice),
             {"mean over the domain, toString, __proto__, a.b[0], 's, mean", label("a.b[0]")});
  succeed(run + "-o map --set 'mesh={x: [0, 9], y: [0, 9], cells: [12, 12]}' --set "
                "'output.probes={constructor: [1, 1]}'");
  expect_all(shown("map/report.html", every_choice), {label("constructor"), "<image"});

  succeed(line + "-o __proto__ --set valueOf=1.5");
  succeed(line + "-o 'b.c[1]' --set valueOf=1.2");
  succeed("report toString __proto__ 'b.c[1]'");
  expect_all(shown("comparison.html", every_choice),
             {"toString, __proto__, b.c[1]", "2 values: __proto__, b.c[1]", label("b.c[1]")});
}

TEST_F(Reports, OfStudiesDrawAnyName) {
  write("case.yaml", awkward_names);
  succeed("bifurcate case.yaml --parameter constructor --from 0.5 --to 3 -o branches");
  expect_all(shown("branches/report.html", every_choice), {label("constructor"), label("stable")});
  succeed("sweep case.yaml --vary constructor=1:3 --vary valueOf=1:2 --samples 8 --run -o samples");
  expect_all(shown("samples/report.html", every_choice),
             {"partial rank correlation with R0", label("valueOf"), label("__proto__")});
  succeed("sweep case.yaml --vary constructor=1:3:4 --vary valueOf=1:2:4 -o grid");
  expect_all(shown("grid/report.html", every_choice), {label("constructor"), label("valueOf")});
}

TEST_F(Reports, OfTheStoredFormat1AndOfEveryPaperOpen) {
  std::filesystem::copy(source_path("tests/data/format-1/results"), path("old"),
                        std::filesystem::copy_options::recursive);
  succeed("report old");
  expect_all(shown("old/report.html"), {"The run stopped at t = 20"});

  const Outcome outcome = shell("EPIFRONT=" + program() + " " + source_path("scripts/papers") + " papers");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, Not(HasSubstr("warning")));
  EXPECT_THAT(read("papers/plant-spraying.txt"), HasSubstr("R0 = 0.570306"));
  EXPECT_EQ(count_of(read("papers/reduced-waves.txt"), "The 7 roots"), 4);
  int figures = 0;
  for (const auto& entry : std::filesystem::directory_iterator(path("papers")))
    figures += exists(entry.path() / "report.html") ? 1 : 0;
  EXPECT_EQ(figures, count_of(shell("cat " + source_path("inputs/papers/*.yaml")).out, " -o "));
  expect_all(shown("papers/sanitation-linear/report.html"),
             {"titled 'final_transmission' for a linear scale with values from 0 to 0.2"});
}

} // namespace
} // namespace epifront
