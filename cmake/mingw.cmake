# A toolchain file for Debian's MinGW. Set MINGW_ARCH to x86_64 or i686.
set(CMAKE_SYSTEM_NAME Windows)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES MINGW_ARCH)
set(triple ${MINGW_ARCH}-w64-mingw32)
set(CMAKE_C_COMPILER ${triple}-gcc-posix)
set(CMAKE_CXX_COMPILER ${triple}-g++-posix)

# Every .exe holds its own copy of the runtime, and the zip must stay under 40 MB. With MinGW's headers and libraries,
# Clang and LLD make them a third smaller than GCC and ld do.
if(MINGW_ARCH STREQUAL x86_64)
  execute_process(COMMAND ${triple}-g++-posix -print-libgcc-file-name OUTPUT_VARIABLE libgcc)
  get_filename_component(runtime "${libgcc}" DIRECTORY)
  set(CMAKE_C_COMPILER clang)
  set(CMAKE_CXX_COMPILER clang++)
  set(CMAKE_C_COMPILER_TARGET ${triple})
  set(CMAKE_CXX_COMPILER_TARGET ${triple})
  set(CMAKE_RC_COMPILER ${triple}-windres)
  # The last two are what GCC built this libstdc++ with.
  set(CMAKE_CXX_FLAGS_INIT "-stdlib++-isystem ${runtime}/include/c++ -stdlib++-isystem ${runtime}/include/c++/${triple} \
-stdlib++-isystem ${runtime}/include/c++/backward -Qunused-arguments -femulated-tls -D__GXX_TYPEINFO_EQUALITY_INLINE=0")
  set(CMAKE_CXX_FLAGS_MINSIZEREL "-Oz -DNDEBUG" CACHE STRING "")
  set(CMAKE_EXE_LINKER_FLAGS_INIT "-fuse-ld=lld -L${runtime} -pthread -Wl,--icf=all")
  set(CMAKE_SHARED_LINKER_FLAGS_INIT ${CMAKE_EXE_LINKER_FLAGS_INIT})
endif()

# The libraries are headers only, so this machine's serve. Only their folders may be seen, not its C library's headers.
set(CMAKE_INCLUDE_PATH ${CMAKE_BINARY_DIR}/headers)
file(MAKE_DIRECTORY ${CMAKE_INCLUDE_PATH})
foreach(library boost fmt nlohmann stb)
  file(CREATE_LINK /usr/include/${library} ${CMAKE_INCLUDE_PATH}/${library} SYMBOLIC)
endforeach()
