#include "base/windows.hpp"

// The C++ runtime's threads import GetTickCount64, which Windows XP lacks, so a program with that import would not
// load there. In 32-bit builds, the linker takes this definition in place of the import.

#if defined(__MINGW32__) && !defined(_WIN64)

namespace {

ULONGLONG WINAPI milliseconds_running() {
  LARGE_INTEGER count;
  LARGE_INTEGER per_second;
  QueryPerformanceCounter(&count);
  QueryPerformanceFrequency(&per_second);
  return static_cast<ULONGLONG>(count.QuadPart / (per_second.QuadPart / 1000));
}

}  // namespace

extern ULONGLONG(WINAPI* const tick_count_import)() __asm__("__imp__GetTickCount64@0");
ULONGLONG(WINAPI* const tick_count_import)() = milliseconds_running;

#endif
