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
