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

# Gives a target the headers that nearly all of its sources include, precompiled.
function(shopwire_precompile target)
  if(SHOPWIRE_PCH)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <chrono> <deque> <filesystem> <functional> <map>
                              <memory> <optional> <span> <string> <utility> <vector> ${ARGN})
  endif()
endfunction()
