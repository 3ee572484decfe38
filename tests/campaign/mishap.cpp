// A library for LD_PRELOAD that brings a mishap on a tool at one exact step.
//
//   MISHAP_STEP     which step, counted from 1
//   MISHAP_STEPS    "changes": a step is a call that changes a file or sends something to a device.
//                   "calls": so is any other call about a file, such as open, read or stat
//   MISHAP          kill, term    that signal
//                   power         a kill that also drops the data that was not synced
//                   full          from then on the disk is full
//                   readonly      from then on it is read-only
//                   fail-once     that call fails
//                   fail-always   that call fails, and so does each later call of the same function
//                   pause         the tool waits until the file MISHAP_RESUME exists
//   MISHAP_FUNCTION in place of a step: the first call of this function
//   MISHAP_NO_SYNC  syncing does nothing, as if the erase came before it
//
// It writes "mishap struck" to standard error when it does. It spares the real disk all syncs, since only this
// library's power ever fails.

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

enum class Effect {
  none,     ///< It only looks at a file.
  changes,  ///< It changes one, but needs no room.
  grows,
  sends,  ///< To a device. Such a call never fails.
};

struct UnsyncedFile {
  ino_t inode = 0;
  int descriptor = -1;
  off_t synced_size = 0;
};

std::array<UnsyncedFile, 256> unsynced_files;
int steps_taken = 0;
std::string_view failing_function;

// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): the name is needed as a type and as text.
#define REAL(function) reinterpret_cast<decltype(&::function)>(dlsym(RTLD_NEXT, #function))

std::string_view setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool mishap_is(std::string_view kind) { return setting("MISHAP") == kind; }
int mishap_step() { return std::atoi(setting("MISHAP_STEP").data()); }

/// Also at a normal exit: the power may fail just after it.
[[gnu::destructor]] void lose_unsynced() {
  for (const UnsyncedFile& file : unsynced_files) {
    if (file.inode != 0) REAL(ftruncate)(file.descriptor, file.synced_size);
  }
}

void strike(std::string_view function) {
  REAL(write)(STDERR_FILENO, "mishap struck\n", 14);
  failing_function = function;
  lose_unsynced();
  if (mishap_is("kill") || mishap_is("power")) raise(SIGKILL);
  if (mishap_is("term")) raise(SIGTERM);
  const int error_before = errno;  // The caller of readdir() tells its end from a failure by errno.
  while (mishap_is("pause") && REAL(access)(setting("MISHAP_RESUME").data(), F_OK) != 0) usleep(200);
  errno = error_before;
}

/// Returns whether the call must fail, and then sets errno.
bool take_step(std::string_view function, Effect effect) {
  const bool counts = effect != Effect::none || setting("MISHAP_STEPS") == "calls";
  const bool now = (counts && ++steps_taken == mishap_step()) ||
                   (failing_function.empty() && function == setting("MISHAP_FUNCTION"));
  if (now) strike(function);
  if (failing_function.empty() || effect == Effect::sends) return false;
  const bool fails = (mishap_is("full") && effect == Effect::grows) ||
                     (mishap_is("readonly") && effect != Effect::none) || (mishap_is("fail-once") && now) ||
                     (mishap_is("fail-always") && function == failing_function);
  if (fails) errno = mishap_is("full") ? ENOSPC : mishap_is("readonly") ? EROFS : EIO;
  return fails;
}

/// False for the console, a pipe, a socket or a port.
bool is_file(int descriptor, struct stat& status) {
  return descriptor > STDERR_FILENO && REAL(fstat)(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_file(int descriptor) {
  struct stat status {};
  return is_file(descriptor, status);
}

UnsyncedFile* entry_for(ino_t inode) {
  for (UnsyncedFile& file : unsynced_files) {
    if (file.inode == inode) return &file;
  }
  return nullptr;
}

int sync_file(int descriptor) {
  if (take_step("sync", Effect::changes)) return -1;
  struct stat status {};
  REAL(fstat)(descriptor, &status);
  if (UnsyncedFile* file = entry_for(status.st_ino); file != nullptr && setting("MISHAP_NO_SYNC").empty()) {
    close(file->descriptor);
    *file = {};
  }
  return 0;
}

/// Wine talks to its server through pipes and local sockets, which are no steps.
void step_if_to_device(int descriptor) {
  sockaddr_storage address{};
  socklen_t size = sizeof address;
  const bool is_network =
      getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size) == 0 && address.ss_family == AF_INET;
  if (descriptor > STDERR_FILENO && (is_network || isatty(descriptor) != 0)) take_step("send", Effect::sends);
}

mode_t mode_argument(int flags, va_list& arguments) { return (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0; }

Effect effect_of_opening(int flags) { return (flags & O_CREAT) != 0 ? Effect::grows : Effect::none; }

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,cppcoreguidelines-macro-usage)
#define STEP(function, effect, ...) (take_step(#function, Effect::effect) ? -1 : REAL(function)(__VA_ARGS__))

extern "C" {

ssize_t write(int descriptor, const void* data, size_t size) {
  struct stat status {};
  if (!is_file(descriptor, status)) {
    step_if_to_device(descriptor);
    return REAL(write)(descriptor, data, size);
  }
  if (UnsyncedFile* free_entry = entry_for(0);
      mishap_is("power") && free_entry != nullptr && entry_for(status.st_ino) == nullptr)
    *free_entry = {status.st_ino, fcntl(descriptor, F_DUPFD_CLOEXEC, 3), status.st_size};
  // A disk that fills, or a kill, can cut a write in two.
  if (size > 1 && steps_taken + 1 == mishap_step() && mishap_step() % 2 == 0 &&
      (mishap_is("full") || mishap_is("kill"))) {
    const ssize_t written = REAL(write)(descriptor, data, size / 2);
    take_step("write", Effect::grows);
    return written;
  }
  return STEP(write, grows, descriptor, data, size);
}

ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
  return STEP(pwrite, grows, descriptor, data, size, offset);
}

ssize_t sendto(int descriptor, const void* data, size_t size, int flags, const sockaddr* to, socklen_t to_size) {
  step_if_to_device(descriptor);
  return REAL(sendto)(descriptor, data, size, flags, to, to_size);
}

ssize_t sendmsg(int descriptor, const msghdr* message, int flags) {
  step_if_to_device(descriptor);
  return REAL(sendmsg)(descriptor, message, flags);
}

int open(const char* name, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const mode_t mode = mode_argument(flags, arguments);
  va_end(arguments);
  return take_step("open", effect_of_opening(flags)) ? -1 : REAL(open)(name, flags, mode);
}

int openat(int folder, const char* name, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const mode_t mode = mode_argument(flags, arguments);
  va_end(arguments);
  return take_step("openat", effect_of_opening(flags)) ? -1 : REAL(openat)(folder, name, flags, mode);
}

ssize_t read(int descriptor, void* data, size_t size) {
  return is_file(descriptor) ? STEP(read, none, descriptor, data, size) : REAL(read)(descriptor, data, size);
}

int fstat(int descriptor, struct stat* status) noexcept {
  return is_file(descriptor) ? STEP(fstat, none, descriptor, status) : REAL(fstat)(descriptor, status);
}

dirent* readdir(DIR* folder) { return take_step("readdir", Effect::none) ? nullptr : REAL(readdir)(folder); }

char* realpath(const char* name, char* result) noexcept {
  return take_step("realpath", Effect::none) ? nullptr : REAL(realpath)(name, result);
}

ssize_t getxattr(const char* name, const char* key, void* value, size_t size) noexcept {
  return STEP(getxattr, none, name, key, value, size);
}

int setxattr(const char* name, const char* key, const void* value, size_t size, int flags) noexcept {
  return STEP(setxattr, grows, name, key, value, size, flags);
}

int renameat2(int from_folder, const char* from, int to_folder, const char* to, unsigned flags) noexcept {
  return STEP(renameat2, changes, from_folder, from, to_folder, to, flags);
}

int fsync(int descriptor) { return sync_file(descriptor); }
int fdatasync(int descriptor) { return sync_file(descriptor); }
int stat(const char* name, struct stat* status) noexcept { return STEP(stat, none, name, status); }
int lstat(const char* name, struct stat* status) noexcept { return STEP(lstat, none, name, status); }
int access(const char* name, int mode) noexcept { return STEP(access, none, name, mode); }
off_t lseek(int descriptor, off_t offset, int from) noexcept { return STEP(lseek, none, descriptor, offset, from); }
int flock(int descriptor, int operation) noexcept { return STEP(flock, none, descriptor, operation); }
int ftruncate(int descriptor, off_t size) noexcept { return STEP(ftruncate, changes, descriptor, size); }
int fchmod(int descriptor, mode_t mode) noexcept { return STEP(fchmod, changes, descriptor, mode); }
int fchown(int descriptor, uid_t user, gid_t group) noexcept { return STEP(fchown, changes, descriptor, user, group); }
int rename(const char* from, const char* to) noexcept { return STEP(rename, changes, from, to); }
int link(const char* from, const char* to) noexcept { return STEP(link, grows, from, to); }
int mkdir(const char* name, mode_t mode) noexcept { return STEP(mkdir, grows, name, mode); }
int remove(const char* name) noexcept { return STEP(remove, changes, name); }
int unlink(const char* name) noexcept { return STEP(unlink, changes, name); }
int unlinkat(int folder, const char* name, int flags) noexcept { return STEP(unlinkat, changes, folder, name, flags); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name,cppcoreguidelines-macro-usage)
