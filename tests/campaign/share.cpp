// A library for LD_PRELOAD that makes a folder behave, for one tool, as the documents say that a network share does.
// The test itself plays another machine.
//
//   SHARE_FOLDER   the folder, as a path from the root without links
//   SHARE          nfs      As in nfs(5). The client remembers which file a name stands for, or that there is none,
//                           until the folder is opened. It cannot rename without replacing, and has no leases and no
//                           extended attributes
//                  windows  The server keeps an attribute's name in capitals, and the client compares names exactly
//   SHARE_ABSENT   a name in the folder that the client has looked for before the tool starts, and has not found
//   SHARE_RESUME   what is appended stays in the client until it is synced. The first such sync writes "share waits"
//                  to standard error, and waits until this file exists

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cctype>
#include <cerrno>
#include <climits>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>

namespace {

// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): the name is needed as a type and as text.
#define REAL(function) reinterpret_cast<decltype(&::function)>(dlsym(RTLD_NEXT, #function))

constexpr int no_file = -1;

std::string_view setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_nfs() { return setting("SHARE") == "nfs"; }

/// The path from the root. The tests spell their paths without "." and "..".
std::string whole(const char* path) {
  std::array<char, PATH_MAX> here{};
  return path[0] == '/' || getcwd(here.data(), here.size()) == nullptr ? path : std::string(here.data()) + '/' + path;
}

bool is_in_share(const char* path) {
  const std::string name = whole(path);
  return name.substr(0, name.rfind('/')) == setting("SHARE_FOLDER");
}

struct Client {
  Client() {
    if (!setting("SHARE_ABSENT").empty())
      names[std::string(setting("SHARE_FOLDER")).append("/").append(setting("SHARE_ABSENT"))] = no_file;
  }

  std::map<std::string, int> names;   ///< A descriptor of the file that each name stood for, or no_file.
  std::map<int, std::string> unsent;  ///< By the descriptor of each file that is open for appending.
};

/// It is never destroyed, because the tool may use files until its very end.
Client& client() {
  static auto* const only = new Client;
  return *only;
}

/// The client knows of its own changes.
void forget(const char* path) {
  if (!is_in_share(path)) return;
  const auto known = client().names.extract(whole(path));
  if (known && known.mapped() != no_file) REAL(close)(known.mapped());
}

/// A path to the file that the client takes the name for. It is empty, and so leads nowhere, if there is none.
std::string remembered(const char* path) {
  if (!is_nfs() || !is_in_share(path)) return path;
  const auto [known, is_new] = client().names.try_emplace(whole(path));
  if (is_new) known->second = REAL(open)(path, O_PATH | O_CLOEXEC);
  return known->second == no_file ? "" : "/proc/self/fd/" + std::to_string(known->second);
}

void send_unsent(int descriptor) {
  const auto found = client().unsent.find(descriptor);
  if (found == client().unsent.end() || found->second.empty()) return;
  const char* resume = setting("SHARE_RESUME").data();
  if (access(resume, F_OK) != 0) REAL(write)(STDERR_FILENO, "share waits\n", 12);
  while (access(resume, F_OK) != 0) usleep(200);
  REAL(write)(descriptor, found->second.data(), found->second.size());
  found->second.clear();
}

std::string as_windows_keeps(std::string key) {
  for (std::size_t i = key.find('.'); i < key.size(); ++i) key[i] = static_cast<char>(std::toupper(key[i]));
  return key;
}

int refuse(int error) {
  errno = error;
  return -1;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int open(const char* name, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0;
  va_end(arguments);
  if (whole(name) == setting("SHARE_FOLDER")) {
    while (!client().names.empty()) forget(std::string(client().names.begin()->first).c_str());
  }
  if (!is_in_share(name)) return REAL(open)(name, flags, mode);
  if ((flags & O_CREAT) != 0) {
    forget(name);
    return REAL(open)(name, flags, mode);
  }
  const int descriptor = REAL(open)(remembered(name).c_str(), flags & ~O_NOFOLLOW);
  if (descriptor >= 0 && (flags & O_APPEND) != 0 && (flags & O_RDWR) != 0 && !setting("SHARE_RESUME").empty())
    client().unsent[descriptor] = "";
  return descriptor;
}

int stat(const char* name, struct stat* status) noexcept { return REAL(stat)(remembered(name).c_str(), status); }

int link(const char* from, const char* to) noexcept {
  forget(to);
  return linkat(AT_FDCWD, remembered(from).c_str(), AT_FDCWD, to, AT_SYMLINK_FOLLOW);
}

int rename(const char* from, const char* to) noexcept {
  forget(from);
  forget(to);
  return REAL(rename)(from, to);
}

int renameat2(int from_folder, const char* from, int to_folder, const char* to, unsigned flags) noexcept {
  return is_nfs() && is_in_share(to) ? refuse(EINVAL) : REAL(renameat2)(from_folder, from, to_folder, to, flags);
}

int unlink(const char* name) noexcept {
  forget(name);
  return REAL(unlink)(name);
}

int remove(const char* name) noexcept {
  forget(name);
  return REAL(remove)(name);
}

int fcntl(int descriptor, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  return command == F_SETLEASE ? refuse(EAGAIN) : REAL(fcntl)(descriptor, command, argument);
}

ssize_t write(int descriptor, const void* data, size_t size) {
  const auto found = client().unsent.find(descriptor);
  if (found == client().unsent.end()) return REAL(write)(descriptor, data, size);
  found->second.append(static_cast<const char*>(data), size);
  return static_cast<ssize_t>(size);
}

int fdatasync(int descriptor) {
  send_unsent(descriptor);
  return 0;
}

int close(int descriptor) {
  send_unsent(descriptor);
  client().unsent.erase(descriptor);
  return REAL(close)(descriptor);
}

int setxattr(const char* name, const char* key, const void* value, size_t size, int flags) noexcept {
  return is_nfs() ? refuse(ENOTSUP) : REAL(setxattr)(name, as_windows_keeps(key).c_str(), value, size, flags);
}

int removexattr(const char* name, const char* key) noexcept {
  return REAL(removexattr)(name, as_windows_keeps(key).c_str());
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
