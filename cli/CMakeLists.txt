add_executable(epifront case_commands.cpp main.cpp other_commands.cpp progress.cpp stopping.cpp terminal.cpp)
target_link_libraries(epifront PRIVATE epifront::studies CLI11::CLI11)
epifront_optimise_lightly(epifront)
set_target_properties(epifront PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
