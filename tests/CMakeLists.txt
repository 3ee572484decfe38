set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Files under e2e/ run the built tools; the others mirror libcore/. Each file is one CTest test.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
set(tool_sources ${library_sources})
list(FILTER library_sources EXCLUDE REGEX "^e2e/")
list(FILTER tool_sources INCLUDE REGEX "^e2e/")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC core)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" BIN_DIR="${PROJECT_BINARY_DIR}/bin")
target_compile_options(test_support PUBLIC -O0)

function(shopwire_tests target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE test_support)
  shopwire_precompile(${target} <doctest/doctest.h>)
  foreach(source ${ARGN})
    string(REPLACE "_test.cpp" "" name ${source})
    add_test(NAME ${name} COMMAND ${target} --source-file=*tests/${source})
    set_tests_properties(${name} PROPERTIES LABELS ${target} TIMEOUT 900 FAIL_REGULAR_EXPRESSION "assertions: +0 \\|")
  endforeach()
endfunction()

shopwire_tests(library_tests ${library_sources})
target_sources(library_tests PRIVATE fuzz/targets.cpp)
shopwire_tests(tool_tests ${tool_sources})
add_dependencies(tool_tests tools xgatdll_client any_call xgatdll3)
set_tests_properties(e2e/multicast e2e/slip PROPERTIES SKIP_REGULAR_EXPRESSION "not run:")

# The stand-in for inih, under the same tests. Linked first, it takes the place of the library's source.
add_executable(stand_in_tests config/ini_test.cpp ${PROJECT_SOURCE_DIR}/libcore/config/inih_stand_in.cpp)
target_link_libraries(stand_in_tests PRIVATE test_support)
add_test(NAME config/inih_stand_in COMMAND stand_in_tests)

add_library(mishap MODULE campaign/mishap.cpp)
target_compile_options(mishap PRIVATE -fno-sanitize=all)
add_library(campaign STATIC campaign/job.cpp campaign/sites.cpp campaign/runs.cpp campaign/closes.cpp campaign/lending.cpp)
target_link_libraries(campaign PUBLIC test_support)
shopwire_precompile(campaign <doctest/doctest.h>)
add_dependencies(campaign mishap tools)
target_link_libraries(tool_tests PRIVATE campaign)

# scripts/test.sh leaves these out. They mostly wait, so each case is a CTest test and several can run at once.
add_executable(long_tests campaign/sweeps.cpp)
target_link_libraries(long_tests PRIVATE campaign)
foreach(collector formula-poll wmclose wmtotik formula-download dct-poll)
  foreach(sweep "failing calls" "file mishaps" "crashes" "campaign")
    if(collector STREQUAL wmclose AND sweep STREQUAL "file mishaps")
      continue()
    endif()
    add_test(NAME "long/${sweep}: ${collector}" COMMAND long_tests "--test-case=${sweep}" "--subcase=${collector}")
    set_tests_properties("long/${sweep}: ${collector}" PROPERTIES LABELS long TIMEOUT 2400
                         FAIL_REGULAR_EXPRESSION "assertions: +0 \\|")
  endforeach()
endforeach()

add_test(NAME "long/lending" COMMAND long_tests --test-case=lending)
set_tests_properties(long/lending PROPERTIES LABELS long TIMEOUT 2400)

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
add_executable(benchmarks ${bench_sources})
target_link_libraries(benchmarks PRIVATE test_support)
add_dependencies(benchmarks tools)

file(GLOB package_sources CONFIGURE_DEPENDS packages/*.cpp)
add_executable(package_tests EXCLUDE_FROM_ALL ${package_sources})
target_link_libraries(package_tests PRIVATE campaign)

if(SHOPWIRE_FUZZ)
  add_executable(fuzzer fuzz/main.cpp fuzz/targets.cpp)
  target_include_directories(fuzzer PRIVATE .)
  target_link_libraries(fuzzer PRIVATE core -fsanitize=fuzzer)
endif()
