add_custom_target(tools)

function(shopwire_executable name)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE core)
  add_dependencies(tools ${name})
  install(TARGETS ${name})
endfunction()

# Makes the executable `name`, whose main hands the Tool that `declaration` returns to the runner.
# `shopwire` lists it under the current value of `task`.
function(shopwire_tool name declaration)
  configure_file(${PROJECT_SOURCE_DIR}/tools/main.cpp.in ${name}.cpp @ONLY)
  shopwire_executable(${name})
  set_property(GLOBAL APPEND_STRING PROPERTY toolbox "      {\"${task}\", ${declaration}},\n")
  set_property(GLOBAL APPEND PROPERTY tool_names ${name})
endfunction()

# Makes PREFIX + NAME for each further argument. One function declares them all, and takes the executable's name.
function(shopwire_tools prefix function)
  foreach(name ${ARGN})
    shopwire_tool(${prefix}${name} "${function}(\"${prefix}${name}\")")
  endforeach()
endfunction()

add_subdirectory(maxima)
add_subdirectory(formula)
add_subdirectory(dct)
add_subdirectory(indicator)

get_property(toolbox GLOBAL PROPERTY toolbox)
configure_file(shopwire.cpp.in shopwire.cpp @ONLY)
shopwire_executable(shopwire)
