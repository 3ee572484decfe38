# Two libraries from one session, each in a folder of its name. xgatdll follows the maker's manual.
set(xgatdll_folder ${CMAKE_CURRENT_SOURCE_DIR})
set(xgatdll_output ${CMAKE_CURRENT_BINARY_DIR})

add_library(xgatdll_session OBJECT session.cpp)
target_link_libraries(xgatdll_session PRIVATE core)
set_target_properties(xgatdll_session PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

# Under stdcall, the size of a function's arguments is part of its symbol's name.
function(xgatdll_symbol variable name argument_count)
  math(EXPR bytes "4 * ${argument_count}")
  if(MINGW AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    string(APPEND name "@${bytes}")
  endif()
  set(${variable} ${name} PARENT_SCOPE)
endfunction()

# A library that exports `names` on Linux, and on Windows what the lines of a .def file say. The sources follow.
function(xgatdll_library target names definitions)
  add_library(${target} SHARED ${ARGN} $<TARGET_OBJECTS:xgatdll_session>)
  add_library(shopwire::${target} ALIAS ${target})
  target_link_libraries(${target} PRIVATE core)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${xgatdll_folder}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${xgatdll_output})
  shopwire_precompile(${target})
  if(WIN32)
    file(CONFIGURE OUTPUT exports.def CONTENT "EXPORTS\n${definitions}" @ONLY)
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/exports.def)
    set_target_properties(${target} PROPERTIES PREFIX "")
    target_link_options(${target} PRIVATE $<$<BOOL:${MINGW}>:-Wl,--kill-at>)
  else()
    file(CONFIGURE OUTPUT exports.map CONTENT "{ global: ${names}; local: *; };\n")
    target_link_options(${target} PRIVATE -Wl,--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
  endif()
endfunction()

add_subdirectory(xgatdll)
add_subdirectory(xgatdll3)

# Plain C programs, which the tests run on Linux and under Wine. any_call loads either library while it runs, and
# xgatdll_client is linked with xgatdll.
add_executable(any_call ${PROJECT_SOURCE_DIR}/tests/clients/any_call.c)
target_link_libraries(any_call PRIVATE ${CMAKE_DL_LIBS})
if(SHOPWIRE_SANITIZE)
  # AddressSanitizer can follow exceptions only if the C++ library is there when the program starts.
  target_link_libraries(any_call PRIVATE -Wl,--no-as-needed stdc++)
endif()
set_target_properties(any_call PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${xgatdll_output} C_STANDARD 99)
add_executable(xgatdll_client ${PROJECT_SOURCE_DIR}/tests/clients/xgatdll_client.c)
set_target_properties(xgatdll_client PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${xgatdll_output} C_STANDARD 99)
target_link_libraries(xgatdll_client PRIVATE xgatdll)
if(MINGW AND CMAKE_SIZEOF_VOID_P EQUAL 4)
  # The linker's own import library would ask the DLL for decorated names.
  string(REGEX REPLACE "gcc.*$" "dlltool" dlltool ${CMAKE_C_COMPILER})
  add_custom_command(TARGET xgatdll_client PRE_LINK COMMAND ${dlltool} --kill-at --dllname xgatdll.dll
                     --input-def ${xgatdll_output}/xgatdll/exports.def --output-lib $<TARGET_LINKER_FILE:xgatdll>)
endif()
