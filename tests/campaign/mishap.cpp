// A library for LD_PRELOAD that brings a mishap on a tool at one exact step. A step is a call that changes a file or
// sends something to a device.
//
//   MISHAP_STEP    which step, counted from 1
//   MISHAP         kill, term, full (the disk), readonly, or power: a kill that also drops what was not synced
//   MISHAP_NO_SYNC syncing does nothing, as if the erase came before it
//
// It writes "mishap struck" to standard error when it does.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string_view>

namespace {

struct UnsyncedFile {
  ino_t inode = 0;
  int descriptor = -1;
  off_t synced_size = 0;
};

std::array<UnsyncedFile, 256> unsynced_files;
int steps_taken = 0;

template <typename Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

const char* setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool mishap_is(std::string_view kind) { return setting("MISHAP") == kind; }
int mishap_step() { return std::atoi(setting("MISHAP_STEP")); }

/// Also at a normal exit: the power may fail just after it.
[[gnu::destructor]] void lose_unsynced() {
  for (const UnsyncedFile& file : unsynced_files) {
    if (file.inode != 0 && mishap_is("power"))
      original<decltype(ftruncate)>("ftruncate")(file.descriptor, file.synced_size);
  }
}

void announce() { original<decltype(write)>("write")(STDERR_FILENO, "mishap struck\n", 14); }

/// Returns whether the call must fail.
bool take_step(bool needs_room, bool changes_disk) {
  if (++steps_taken == mishap_step()) {
    announce();
    lose_unsynced();
    if (mishap_is("kill") || mishap_is("power")) raise(SIGKILL);
    if (mishap_is("term")) raise(SIGTERM);
  }
  if (mishap_step() == 0 || steps_taken < mishap_step()) return false;
  errno = mishap_is("full") ? ENOSPC : EROFS;
  return (needs_room && mishap_is("full")) || (changes_disk && mishap_is("readonly"));
}

UnsyncedFile* entry_for(ino_t inode) {
  for (UnsyncedFile& file : unsynced_files) {
    if (file.inode == inode) return &file;
  }
  return nullptr;
}

int sync_file(int descriptor) {
  if (take_step(false, true)) return -1;
  struct stat status {};
  fstat(descriptor, &status);
  if (UnsyncedFile* file = entry_for(status.st_ino); file != nullptr && std::getenv("MISHAP_NO_SYNC") == nullptr) {
    close(file->descriptor);
    *file = {};
  }
  return 0;  // The real disk is spared, since only this library's power ever fails.
}

}  // namespace

extern "C" {

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
ssize_t write(int descriptor, const void* data, size_t size) {
  const auto real = original<decltype(write)>("write");
  struct stat status {};
  if (descriptor <= STDERR_FILENO || fstat(descriptor, &status) != 0) return real(descriptor, data, size);
  const bool is_file = S_ISREG(status.st_mode);
  if (UnsyncedFile* free_entry = entry_for(0);
      is_file && free_entry != nullptr && entry_for(status.st_ino) == nullptr) {
    *free_entry = {status.st_ino, fcntl(descriptor, F_DUPFD_CLOEXEC, 3), status.st_size};
  }
  // A disk that fills, or a kill, can cut a write in two.
  if (is_file && size > 1 && steps_taken + 1 == mishap_step() && mishap_step() % 2 == 0 &&
      (mishap_is("full") || mishap_is("kill"))) {
    const ssize_t written = real(descriptor, data, size / 2);
    take_step(false, false);
    return written;
  }
  return take_step(is_file, is_file) ? -1 : real(descriptor, data, size);
}

ssize_t sendto(int descriptor, const void* data, size_t size, int flags, const sockaddr* to, socklen_t to_size) {
  take_step(false, false);
  return original<decltype(sendto)>("sendto")(descriptor, data, size, flags, to, to_size);
}

int fsync(int descriptor) { return sync_file(descriptor); }
int fdatasync(int descriptor) { return sync_file(descriptor); }
int ftruncate(int descriptor, off_t size) noexcept {
  return take_step(false, true) ? -1 : original<decltype(ftruncate)>("ftruncate")(descriptor, size);
}
int rename(const char* from, const char* to) noexcept {
  return take_step(false, true) ? -1 : original<decltype(rename)>("rename")(from, to);
}
int link(const char* from, const char* to) noexcept {
  return take_step(true, true) ? -1 : original<decltype(link)>("link")(from, to);
}
int remove(const char* name) noexcept {
  return take_step(false, true) ? -1 : original<decltype(remove)>("remove")(name);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
}
