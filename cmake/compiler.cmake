if(MSVC)
  add_compile_options(/utf-8 /W3 /permissive- /EHsc)
else()
  add_compile_options(-Wall -Wextra -Wshadow -Wpedantic -ffunction-sections -fdata-sections
                      -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
  add_link_options(-Wl,--gc-sections)
  if(SHOPWIRE_WERROR)
    add_compile_options(-Werror)
  endif()
endif()

if(SHOPWIRE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  if(NOT SHOPWIRE_FUZZ)
    # UBSan's messages add 50 MB of data, which makes each of the tests' thousands of processes slow to start. Without them,
    # undefined behaviour is an illegal instruction, for which AddressSanitizer prints the stack.
    add_compile_options(-fsanitize-undefined-trap-on-error)
    add_link_options(-fsanitize-undefined-trap-on-error)
  endif()
endif()
if(SHOPWIRE_COVERAGE)
  add_compile_options(--coverage)
  add_link_options(--coverage)
endif()
if(SHOPWIRE_FUZZ)
  add_compile_options(-O1 -fsanitize=fuzzer-no-link)
endif()

if(WIN32)
  add_compile_definitions(_WIN32_WINNT=0x0601 WIN32_LEAN_AND_MEAN NOMINMAX BOOST_ALL_NO_LIB)
endif()
if(MINGW)
  add_link_options(-static $<$<CONFIG:MinSizeRel,Release>:-s>)
endif()

# Gives a target the headers that nearly all of its sources include, precompiled.
function(shopwire_precompile target)
  if(SHOPWIRE_PCH)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <chrono> <deque> <filesystem> <functional> <map>
                              <memory> <optional> <span> <string> <utility> <vector> ${ARGN})
  endif()
endfunction()

# Compiles each folder of a target as one unit, which is several times faster. The tests are always built this way, and
# the libraries only for the sanitizers. Otherwise they keep one object for each source, so that a tool takes just what it needs.
function(shopwire_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  # These hold a library's implementation (doctest's, in main.cpp), or have a stand-in.
  list(FILTER sources EXCLUDE REGEX "/(format|inih_library|main)\\.cpp$")
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    string(MD5 group "${folder}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
