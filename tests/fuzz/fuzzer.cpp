// libFuzzer's entry. FUZZ_TARGET names the parser: expression, case, series or calendar.
#include "tests/fuzz/targets.hpp"

#include <cstdint>
#include <cstdlib>
#include <map>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto target = std::map<std::string, bool (*)(const std::string&)>{
      {"expression", epifront::try_expression},
      {"case", epifront::try_case},
      {"calendar", epifront::try_calendar},
      {"series",
       epifront::try_series}}.at(std::getenv("FUZZ_TARGET"));
  target(std::string(data, data + size));
  return 0;
}
