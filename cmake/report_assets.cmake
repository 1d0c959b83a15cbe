# Gathers the report's style and scripts, with Vega, into the files that postprocess/report/page.cpp embeds.
set(assets ${CMAKE_CURRENT_BINARY_DIR}/assets)
find_file(EPIFRONT_VEGA NAMES vega.min.js vega-view.min.js PATHS /usr/share/javascript/vega REQUIRED
          DOC "vega.min.js of Vega 5, or one of the modules that Debian ships in its place")

file(WRITE ${assets}/new.js "// Vega, BSD 3-clause licence, (c) University of Washington Interactive Data Lab.\n"
                            "// It includes parts of D3, ISC licence, (c) Mike Bostock.\n")
function(append_file path)
  file(READ ${path} text)
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" text "${text}")
  file(APPEND ${assets}/new.js "${text}\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endfunction()

if(EPIFRONT_VEGA MATCHES "vega\\.min\\.js$")
  append_file(${EPIFRONT_VEGA})
else()
  # Each module is run after those that it requires, and they are then joined as Vega's own index does.
  cmake_path(GET EPIFRONT_VEGA PARENT_PATH modules)
  file(APPEND ${assets}/new.js "const vegaModules = {};\n")
  foreach(name util canvas time format loader dataflow statistics scale scenegraph expression selections
               functions event-selector parser runtime view encode transforms view-transforms)
    string(REPLACE selections selection file ${name})
    file(APPEND ${assets}/new.js "(function (exports, module, require) {\n")
    append_file(${modules}/vega-${file}.min.js)
    file(APPEND ${assets}/new.js "})(vegaModules['vega-${name}'] = {}, {}, name => vegaModules[name]);\n")
  endforeach()
  file(APPEND ${assets}/new.js
       "for (const name of ['encode', 'transforms', 'view-transforms'])\n"
       "  Object.assign(vegaModules['vega-dataflow'].transforms, vegaModules['vega-' + name]);\n"
       "const vega = {View: vegaModules['vega-view'].View, parse: vegaModules['vega-parser'].parse,\n"
       "              scheme: vegaModules['vega-scale'].scheme};\n")
endif()
foreach(script page charts run studies analysis wave fit control)
  append_file(${CMAKE_CURRENT_SOURCE_DIR}/report/${script}.js)
endforeach()
configure_file(${assets}/new.js ${assets}/report.js COPYONLY)
configure_file(report/style.css ${assets}/report.css COPYONLY)
set_source_files_properties(report/page.cpp PROPERTIES COMPILE_DEFINITIONS EPIFRONT_ASSETS="${assets}"
                            OBJECT_DEPENDS "${assets}/report.js;${assets}/report.css")
