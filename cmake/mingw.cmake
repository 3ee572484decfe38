# A toolchain file for Debian's MinGW. Set MINGW_ARCH to x86_64 or i686.
set(CMAKE_SYSTEM_NAME Windows)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES MINGW_ARCH)
set(triple ${MINGW_ARCH}-w64-mingw32)
set(CMAKE_C_COMPILER ${triple}-gcc-posix)
set(CMAKE_CXX_COMPILER ${triple}-g++-posix)

set(CMAKE_LIBRARY_PATH /usr/${triple}/lib)

# The other libraries are headers only, so this machine's serve. Only their folders may be seen, not its C library's headers.
set(CMAKE_INCLUDE_PATH ${CMAKE_BINARY_DIR}/headers)
file(MAKE_DIRECTORY ${CMAKE_INCLUDE_PATH})
foreach(library boost CLI fmt nlohmann rapidxml stb utf8cpp)
  file(CREATE_LINK /usr/include/${library} ${CMAKE_INCLUDE_PATH}/${library} SYMBOLIC)
endforeach()
