epifront_library(text
  USES fmt::fmt yaml-cpp::yaml-cpp nlohmann_json::nlohmann_json)
