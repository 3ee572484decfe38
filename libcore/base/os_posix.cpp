#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/posix.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

volatile std::sig_atomic_t hangup_came = 0;
volatile std::sig_atomic_t stop_came = 0;

int descriptor_of(Console console) { return console == Console::output ? STDOUT_FILENO : STDERR_FILENO; }

/// Once the job has been told to stop, a reader that takes nothing for a second is no longer waited for.
bool wait_for_room(Console console) {
  constexpr int slice_in_ms = 100;
  constexpr int slices_after_stop = 10;
  static std::array<int, 2> slices_waited{};
  int& waited = slices_waited.at(console == Console::output ? 0 : 1);
  pollfd stream{descriptor_of(console), POLLOUT, 0};
  for (; waited < slices_after_stop; waited += stop_came) {
    const int ready = ::poll(&stream, 1, slice_in_ms);
    if (ready == 0 || (ready < 0 && errno == EINTR)) continue;
    waited = 0;
    return true;
  }
  return false;
}

pid_t spawn_with_output(const Strings& command, int output, int errors) {
  std::vector<char*> argv;
  for (const std::string& word : command) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
  pid_t child = 0;
  // In a process group of its own, so that it can be ended together with its children.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  errno = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return errno == 0 ? child : -1;
}

class Pipe {
 public:
  Pipe() {
    if (::pipe2(ends_.data(), O_CLOEXEC) != 0) fail(Exit::usage, strf("cannot make a pipe: {}", std::strerror(errno)));
  }
  ~Pipe() {
    for (const int end : ends_) ::close(end);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  int reading() const { return ends_[0]; }
  int writing() const { return ends_[1]; }

 private:
  std::array<int, 2> ends_{};
};

std::string read_if_ready(const pollfd& pipe) {
  std::string block(most_of_a_program, '\0');
  const ssize_t count = (pipe.revents & POLLIN) != 0 ? ::read(pipe.fd, block.data(), block.size()) : 0;
  block.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  return block;
}

}  // namespace

Path executable_folder() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

Path system_config_folder() { return "/etc/shopwire"; }
Path system_state_folder() { return "/var/lib/shopwire"; }

Path lock_folder() {
  // All users must choose the same folder, or their locks would not meet.
  struct stat status {};
  const bool open_to_all = ::stat("/run/lock", &status) == 0 && (status.st_mode & S_IWOTH) != 0;
  return open_to_all && can_write_in("/run/lock") ? "/run/lock" : "/tmp";
}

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
    action.sa_handler = [](int signal) {
      hangup_came = signal == SIGHUP ? 1 : 0;
      stop_came = 1;
      request_stop();
    };
    action.sa_flags = 0;
    sigaction(number, &action, nullptr);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void outlive_hangups() {
  if (::isatty(STDIN_FILENO) == 0 && !is_terminal(Console::output) && !is_terminal(Console::error))
    std::signal(SIGHUP, SIG_IGN);
}

bool stopped_by_hangup() { return hangup_came != 0; }

bool write_console(Console console, std::string_view text) {
  while (!text.empty()) {
    if (!wait_for_room(console)) return false;
    // A pipe that has room takes so much without blocking.
    const ssize_t count = ::write(descriptor_of(console), text.data(), std::min<std::size_t>(text.size(), PIPE_BUF));
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    text.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return true;
}

bool is_terminal(Console console) { return ::isatty(descriptor_of(console)) != 0; }

std::string read_standard_input(std::size_t count) {
  auto data = read_up_to(STDIN_FILENO, count);
  if (!data) fail_to_read("standard input");
  return std::move(*data);
}

std::string from_system_encoding(std::string_view text) { return std::string(text); }

bool can_run(const std::string& program) {
  const auto is_runnable = [](const std::string& file) {
    struct stat status {};
    return ::stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode) && ::access(file.c_str(), X_OK) == 0;
  };
  if (program.find('/') != std::string::npos) return is_runnable(program);
  return std::ranges::any_of(split(environment("PATH").value_or("/bin:/usr/bin"), ':'),
                             [&](const std::string& folder) { return is_runnable(show(to_path(folder) / program)); });
}

std::optional<ProgramResult> run_program(const Strings& command, Duration limit) {
  const Pipe output;
  const Pipe errors;
  const pid_t child = spawn_with_output(command, output.writing(), errors.writing());
  if (child < 0) fail(Exit::usage, strf("cannot run {}: {}", command[0], std::strerror(errno)));
  const Instant deadline = real_clock().now() + limit;
  ProgramResult result;
  std::array<pollfd, 2> pipes{{{output.reading(), POLLIN, 0}, {errors.reading(), POLLIN, 0}}};
  int status = 0;
  bool ended = false;
  for (bool has_more = true; (!ended || has_more) && real_clock().now() < deadline;) {
    ended = ended || ::waitpid(child, &status, WNOHANG) == child;
    has_more = ::poll(pipes.data(), pipes.size(), ended ? 0 : 2) > 0;
    if (has_more) result.add(read_if_ready(pipes[0]), read_if_ready(pipes[1]));
  }
  if (!ended) {
    ::kill(-child, SIGKILL);
    ::waitpid(child, &status, 0);
    return {};
  }
  result.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  // A shell ends with 126 or more if it cannot run a command, or if a signal has ended one.
  result.crashed = result.exit_code >= 126 && result.exit_code <= 128 + SIGSYS;
  return result;
}

}  // namespace shopwire
