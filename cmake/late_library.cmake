# Writes a stub for each function that some archives call in a shared library, so that a program can leave that library
# unloaded until the first call; see cli/late_library.cpp. A function that this misses only keeps the library linked.
# Arguments: NM, LIBRARY, ARCHIVES (joined by |), TEMPLATE and OUTPUT.
string(REPLACE "|" ";" archives "${ARCHIVES}")
execute_process(COMMAND ${NM} --undefined-only --format=posix ${archives} OUTPUT_VARIABLE called ERROR_QUIET)
execute_process(COMMAND ${NM} --dynamic --defined-only --format=posix ${LIBRARY} OUTPUT_VARIABLE defined ERROR_QUIET)
string(REGEX MATCHALL "[A-Za-z0-9_]+ U" called "${called}")
list(REMOVE_DUPLICATES called)
set(stubs "")
foreach(entry IN LISTS called)
  string(REPLACE " U" "" name "${entry}")
  string(FIND "${defined}" "\n${name} T " place)
  if(place GREATER_EQUAL 0)
    string(APPEND stubs "  late_function ${name}\n")
  endif()
endforeach()
configure_file(${TEMPLATE} ${OUTPUT} @ONLY)
file(TOUCH ${OUTPUT})
