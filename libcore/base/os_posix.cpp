#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/os.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

[[noreturn]] void fail_to_write(const Path& path) {
  const char* reason = std::strerror(errno);
  fail(Exit::output, strf("cannot write {}: {}", show(path), reason));
}

[[noreturn]] void fail_to_read(const Path& path) {
  const int error = errno;
  fail(error == ENOENT || error == ENOTDIR ? Exit::no_input : Exit::usage,
       strf("cannot read {}: {}", show(path), std::strerror(error)));
}

int open_for(const Path& path, File::Mode mode) {
  switch (mode) {
    case File::Mode::read: return ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    case File::Mode::append: return ::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    case File::Mode::replace: return ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    case File::Mode::lock: break;
  }
  // In a shared folder, O_CREAT is refused on another user's file.
  const int existing = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
  return existing >= 0 ? existing : ::open(path.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
}

bool write_all(int descriptor, std::string_view data) {
  while (!data.empty()) {
    const ssize_t count = ::write(descriptor, data.data(), data.size());
    if (count < 0 && errno != EINTR) return false;
    data.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return true;
}

std::optional<std::string> read_up_to(int descriptor, std::size_t count) {
  std::string data(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got = ::read(descriptor, data.data() + filled, count - filled);
    if (got == 0) break;
    if (got > 0) {
      filled += static_cast<std::size_t>(got);
    } else if (errno == EINTR) {
      check_stop();
    } else {
      return {};
    }
  }
  data.resize(filled);
  return data;
}

struct stat status_of(int descriptor, const Path& path) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0) fail_to_read(path);
  return status;
}

int descriptor_of(std::intptr_t handle) { return static_cast<int>(handle); }
int descriptor_of(Console console) { return console == Console::output ? STDOUT_FILENO : STDERR_FILENO; }

pid_t spawn_with_output(const Strings& command, int output) {
  std::vector<char*> argv;
  for (const std::string& word : command) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  pid_t child = 0;
  errno = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return errno == 0 ? child : -1;
}

}  // namespace

File::File(Path path, Mode mode) : path_(std::move(path)), handle_(open_for(path_, mode)) {
  if (handle_ < 0 && mode == Mode::read) fail_to_read(path_);
  if (handle_ < 0) fail_to_write(path_);
}

File::~File() { ::close(descriptor_of(handle_)); }

std::string File::read(std::size_t count) {
  auto data = read_up_to(descriptor_of(handle_), count);
  if (!data) fail_to_read(path_);
  return std::move(*data);
}

void File::seek(std::uint64_t offset) {
  if (::lseek(descriptor_of(handle_), static_cast<off_t>(offset), SEEK_SET) < 0) fail_to_read(path_);
}

void File::write(std::string_view data) {
  if (!write_all(descriptor_of(handle_), data)) fail_to_write(path_);
}

void File::sync() {
  if (::fdatasync(descriptor_of(handle_)) != 0) fail_to_write(path_);
}

void File::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_of(handle_), static_cast<off_t>(size)) != 0) fail_to_write(path_);
}

std::uint64_t File::size() const {
  return static_cast<std::uint64_t>(status_of(descriptor_of(handle_), path_).st_size);
}

std::size_t File::names() const { return status_of(descriptor_of(handle_), path_).st_nlink; }

bool File::try_lock() { return ::flock(descriptor_of(handle_), LOCK_EX | LOCK_NB) == 0 && names() > 0; }

void release_lock_file(std::optional<File>& lock, const Path& path) {
  ::unlink(path.c_str());
  lock.reset();
}

void sync_folder(const Path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;  // A drop folder may be writable and not readable.
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  errno = error;
  if (error != 0 && error != EINVAL) fail_to_write(folder);  // EINVAL: this file system cannot sync folders.
}

void replace_file(const Path& from, const Path& to) {
  if (::rename(from.c_str(), to.c_str()) != 0) fail_to_write(to);
  sync_folder(folder_of(to));
}

bool is_device_name(const Path& /*path*/) { return false; }

bool can_write_in(const Path& folder) { return ::access(folder.c_str(), W_OK) == 0; }

Path executable_folder() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

Path system_config_folder() { return "/etc/shopwire"; }
Path system_state_folder() { return "/var/lib/shopwire"; }
Path lock_folder() { return can_write_in("/run/lock") ? "/run/lock" : "/tmp"; }

std::optional<std::string> environment(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return {};
  return value;
}

Strings program_arguments(int argc, char** argv) { return {argv + std::min(argc, 1), argv + argc}; }

void catch_stop_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (number == SIGHUP && action.sa_handler == SIG_IGN) continue;  // Started by nohup.
    action.sa_handler = [](int) { request_stop(); };
    action.sa_flags = 0;
    sigaction(number, &action, nullptr);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool write_console(Console console, std::string_view text) { return write_all(descriptor_of(console), text); }

bool is_terminal(Console console) { return ::isatty(descriptor_of(console)) != 0; }

std::string read_standard_input(std::size_t count) {
  auto data = read_up_to(STDIN_FILENO, count);
  if (!data) fail_to_read("standard input");
  return std::move(*data);
}

std::optional<ProgramResult> run_program(const Strings& command, Duration limit) {
  std::array<int, 2> pipe{};
  if (::pipe2(pipe.data(), O_CLOEXEC) != 0) fail(Exit::usage, strf("cannot make a pipe: {}", std::strerror(errno)));
  const pid_t child = spawn_with_output(command, pipe[1]);
  const int spawn_error = errno;
  ::close(pipe[1]);
  if (child < 0) {
    ::close(pipe[0]);
    fail(Exit::usage, strf("cannot run {}: {}", command[0], std::strerror(spawn_error)));
  }
  const Instant deadline = real_clock().now() + limit;
  ProgramResult result;
  pollfd output{pipe[0], POLLIN, 0};
  int status = 0;
  bool ended = false;
  while (!ended && real_clock().now() < deadline) {
    ended = ::waitpid(child, &status, WNOHANG) == child;
    if (::poll(&output, 1, ended ? 0 : 2) <= 0) continue;
    std::array<char, 4096> block{};
    const ssize_t count = ::read(pipe[0], block.data(), block.size());
    if (count <= 0) output.fd = -1;
    if (count > 0)
      result.output.append(block.data(), std::min<std::size_t>(count, block.size() - result.output.size()));
  }
  ::close(pipe[0]);
  if (!ended) {
    ::kill(child, SIGKILL);
    ::waitpid(child, &status, 0);
    return {};
  }
  result.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

}  // namespace shopwire
