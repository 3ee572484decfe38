# Everything but inih and zlib is used as headers only. shopwire_headers collects their folders.
add_library(shopwire_headers INTERFACE)

function(shopwire_need variable header package)
  find_path(${variable} ${header} ${ARGN})
  if(NOT ${variable})
    message(FATAL_ERROR "${header} was not found. On Debian, scripts/setup.sh installs it (${package}).")
  endif()
  target_include_directories(shopwire_headers SYSTEM INTERFACE ${${variable}})
endfunction()

shopwire_need(ASIO_INCLUDE_DIR boost/asio.hpp libboost-dev)
if(SHOPWIRE_TOOLS)
  shopwire_need(CLI11_INCLUDE_DIR CLI/App.hpp libcli11-dev)
  shopwire_need(RAPIDXML_INCLUDE_DIR rapidxml.hpp librapidxml-dev PATH_SUFFIXES rapidxml)
  # The static library: an executable that reads no workbook then takes nothing from it.
  find_library(ZLIB_LIBRARY NAMES libz.a zlibstatic zlib z)
  if(NOT ZLIB_LIBRARY)
    message(FATAL_ERROR "zlib was not found. On Debian, scripts/setup.sh installs it (zlib1g-dev, libz-mingw-w64-dev).")
  endif()
endif()
shopwire_need(FMT_INCLUDE_DIR fmt/core.h libfmt-dev)
shopwire_need(JSON_INCLUDE_DIR nlohmann/json.hpp nlohmann-json3-dev)
shopwire_need(STB_IMAGE_DIR stb_image.h libstb-dev PATH_SUFFIXES stb)
shopwire_need(UTFCPP_INCLUDE_DIR utf8/unchecked.h libutfcpp-dev PATH_SUFFIXES utf8cpp)
if(SHOPWIRE_TESTS)
  shopwire_need(DOCTEST_INCLUDE_DIR doctest/doctest.h doctest-dev)
endif()

find_package(Threads REQUIRED)

# The static library, so that the tools need nothing installed; and only a build whose line length can be raised.
# Without one, libcore/config/inih_stand_in.cpp takes its place.
if(NOT CMAKE_CROSSCOMPILING)
  find_library(INIH_LIBRARY libinih.a)
endif()
if(INIH_LIBRARY)
  include(CheckCSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES ${INIH_LIBRARY})
  check_c_source_compiles("#include <ini.h>\nint main(void) { return ini_max_line; }" INIH_USABLE)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()
