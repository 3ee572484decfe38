add_custom_target(tools)

# The code of all tools is one static library, so that `shopwire` can list them. Each executable takes only its own part.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tool_code STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/all_tools.cpp)
target_include_directories(tool_code PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(tool_code PUBLIC core)
shopwire_precompile(tool_code <app/tool.hpp>)
if(SHOPWIRE_SANITIZE)
  shopwire_unite_folders(tool_code)
endif()

# Makes the executable `name`, which runs the Tool that `function` returns.
function(shopwire_executable name function)
  # With the sanitizers, linking each tool would take minutes and gigabytes. There all are links to one executable.
  if(SHOPWIRE_SANITIZE)
    file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    file(CREATE_LINK ${PROJECT_BINARY_DIR}/tools/any_tool ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name} SYMBOLIC)
    return()
  endif()
  configure_file(${PROJECT_SOURCE_DIR}/tools/main.cpp.in ${name}.cpp @ONLY)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE tool_code)
  add_dependencies(tools ${name})
  install(TARGETS ${name})
endfunction()

# Tools that `shopwire` lists, under the current value of `task`. dct-poll.cpp defines `Tool dct_poll()`.
function(shopwire_tools)
  foreach(name ${ARGN})
    string(REPLACE "-" "_" function ${name})
    shopwire_executable(${name} ${function})
    set_property(GLOBAL APPEND_STRING PROPERTY declarations "Tool ${function}();\n")
    set_property(GLOBAL APPEND_STRING PROPERTY toolbox "      {\"${task}\", ${function}()},\n")
    set_property(GLOBAL APPEND PROPERTY tool_names ${name})
  endforeach()
endfunction()

# A tool that shares a file with others of its kind. The folder's kinds.hpp declares `kind`, which gets the tool's name
# and then `arguments`.
function(shopwire_tool_of_kind name kind arguments)
  shopwire_tools(${name})
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  string(REPLACE "-" "_" function ${name})
  set_property(GLOBAL APPEND PROPERTY kinds ${kind})
  set_property(GLOBAL PROPERTY folder_of_${kind} ${folder})
  set_property(GLOBAL APPEND_STRING PROPERTY tools_of_${kind}
               "Tool ${function}() { return ${kind}(\"${name}\", ${arguments}); }\n")
endfunction()

add_subdirectory(maxima)
add_subdirectory(formula)
add_subdirectory(dct)
add_subdirectory(indicator)

get_property(kinds GLOBAL PROPERTY kinds)
list(REMOVE_DUPLICATES kinds)
foreach(kind ${kinds})
  get_property(folder GLOBAL PROPERTY folder_of_${kind})
  get_property(definitions GLOBAL PROPERTY tools_of_${kind})
  configure_file(kind.cpp.in ${kind}.cpp @ONLY)
  target_sources(tool_code PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${kind}.cpp)
endforeach()

get_property(declarations GLOBAL PROPERTY declarations)
get_property(toolbox GLOBAL PROPERTY toolbox)
configure_file(all_tools.cpp.in all_tools.cpp @ONLY)
shopwire_executable(shopwire shopwire_tool)

if(SHOPWIRE_SANITIZE)
  configure_file(any_tool.cpp.in any_tool.cpp COPYONLY)
  add_executable(any_tool ${CMAKE_CURRENT_BINARY_DIR}/any_tool.cpp)
  target_link_libraries(any_tool PRIVATE tool_code)
  set_target_properties(any_tool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(tools any_tool)
endif()
