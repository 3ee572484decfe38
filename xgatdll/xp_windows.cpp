#include "base/windows.hpp"

// The C++ runtime's threads import GetTickCount64, which Windows XP lacks, so a DLL with that import would not load
// there. The linker takes this definition in place of the import. Only the 32-bit DLLs have it.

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
