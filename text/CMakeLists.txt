epifront_library(text
  SOURCES columns.cpp csv.cpp dates.cpp errors.cpp escape.cpp files.cpp numbers.cpp shape.cpp spelling.cpp
          unicode.cpp value.cpp yaml_reader.cpp yaml_writer.cpp
  USES fmt::fmt yaml-cpp::yaml-cpp nlohmann_json::nlohmann_json)
