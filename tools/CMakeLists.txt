add_custom_target(tools)

# The code of all tools is one static library, so that `shopwire` can list them. Each executable takes only its own part.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tool_code STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/all_tools.cpp)
target_include_directories(tool_code PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(tool_code PUBLIC core)
shopwire_precompile(tool_code <app/tool.hpp>)
shopwire_unite_folders(tool_code)

# Makes the executable `name`. Its main runs the Tool that `call` returns, and `header` is C++ that declares that function.
function(shopwire_executable name call header)
  # With the sanitizers, linking each tool would take minutes and gigabytes. There all are links to one executable.
  if(SHOPWIRE_SANITIZE)
    file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
    file(CREATE_LINK ${PROJECT_BINARY_DIR}/tools/any_tool ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name} SYMBOLIC)
    return()
  endif()
  configure_file(${PROJECT_SOURCE_DIR}/tools/main.cpp.in ${name}.cpp @ONLY)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE tool_code)
  if(SHOPWIRE_PCH)
    target_precompile_headers(${name} REUSE_FROM tool_code)
  endif()
  add_dependencies(tools ${name})
  install(TARGETS ${name})
endfunction()

# The same for a tool that `shopwire` lists, under the current value of `task`.
function(shopwire_listed name call header)
  shopwire_executable(${name} "${call}" "${header}")
  set_property(GLOBAL APPEND_STRING PROPERTY headers "${header}")
  set_property(GLOBAL APPEND_STRING PROPERTY toolbox "      {\"${task}\", ${call}},\n")
  set_property(GLOBAL APPEND PROPERTY tool_names ${name})
endfunction()

# Tools that each have a file of their own: dct-poll.cpp defines `Tool dct_poll()`.
function(shopwire_tools)
  foreach(name ${ARGN})
    string(REPLACE "-" "_" function ${name})
    shopwire_listed(${name} "${function}()" "namespace shopwire::app { Tool ${function}(); }\n")
  endforeach()
endfunction()

# A tool that shares a file with others of its kind. The folder's kinds.hpp declares `kind`, which gets the tool's name
# and then `arguments`.
function(shopwire_tool_of_kind name kind arguments)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  shopwire_listed(${name} "${kind}(\"${name}\", ${arguments})" "#include \"${folder}/kinds.hpp\"\n")
endfunction()

add_subdirectory(maxima)
add_subdirectory(formula)
add_subdirectory(dct)
add_subdirectory(indicator)

get_property(headers GLOBAL PROPERTY headers)
get_property(toolbox GLOBAL PROPERTY toolbox)
configure_file(all_tools.cpp.in all_tools.cpp @ONLY)
shopwire_executable(shopwire "shopwire_tool()" "namespace shopwire::app { Tool shopwire_tool(); }\n")

if(SHOPWIRE_SANITIZE)
  configure_file(any_tool.cpp.in any_tool.cpp COPYONLY)
  add_executable(any_tool ${CMAKE_CURRENT_BINARY_DIR}/any_tool.cpp)
  target_link_libraries(any_tool PRIVATE tool_code)
  set_target_properties(any_tool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(tools any_tool)
endif()
