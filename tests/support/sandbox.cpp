#include "support/sandbox.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace shopwire::test {
namespace {

constexpr Duration longest_process = 200s;

std::vector<char*> c_strings(const Strings& strings) {
  std::vector<char*> pointers;
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

void require_system(bool worked, const std::string& what) {
  if (!worked) throw std::runtime_error("cannot " + what);
}

}  // namespace

Path source_path(std::string_view relative) { return Path(SOURCE_DIR) / relative; }
Path built_path(std::string_view relative) { return Path(BIN_DIR) / relative; }

Path tool_path(std::string_view name) {
  const auto drivers = environment("SHOPWIRE_DRIVERS");
  return drivers && !name.ends_with("-sim") ? Path(*drivers) / name : built_path(name);
}

Path public_copy(const Path& file) {
  static const Sandbox copies;
  Path copy = copies.path(show(file.filename()));
  copies.set_mode("", 0755);
  if (!path_exists(copy)) std::filesystem::copy_file(file, copy);
  return copy;
}

bool is_root() { return geteuid() == 0; }

Strings as_other_user(int user) {
  return {"/usr/bin/setpriv", strf("--reuid={}", user), strf("--regid={}", user), strf("--groups={}", other_user)};
}

Strings under_strict_umask() { return {"/bin/sh", "-c", "umask 077; exec \"$@\"", "sh"}; }

Strings obeying_file_modes() {
  if (!is_root()) return {};
  return {"/usr/bin/setpriv", "--bounding-set=-dac_override,-dac_read_search,-fowner"};
}

Process::Process(const Strings& command, const Path& folder, const Strings& environment, const std::string& input)
    : deadline_(real_clock().now() + longest_process) {
  std::array<int, 2> out{};
  std::array<int, 2> err{};
  const int in = memfd_create("input", MFD_CLOEXEC);
  require_system(pwrite(in, input.data(), input.size(), 0) >= 0 && pipe2(out.data(), O_CLOEXEC) == 0 &&
                     pipe2(err.data(), O_CLOEXEC) == 0,
                 "make pipes");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, in, 0);
  posix_spawn_file_actions_adddup2(&actions, out[1], 1);
  posix_spawn_file_actions_adddup2(&actions, err[1], 2);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  const int error = posix_spawn(&id_, tool_path(command[0]).c_str(), &actions, nullptr, c_strings(command).data(),
                                c_strings(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  for (const int descriptor : {in, out[1], err[1]}) close(descriptor);
  out_ = out[0];
  err_ = err[0];
  require_system(error == 0, "start " + command[0]);
}

Process::~Process() {
  if (id_ != 0) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
  if (out_ >= 0) close(out_);
  if (err_ >= 0) close(err_);
}

bool Process::pump() {
  if (out_ < 0 && err_ < 0) return false;
  require_system(real_clock().now() < deadline_, "wait any longer; so far: " + result_.out + result_.err);
  std::array<pollfd, 2> streams{{{out_, POLLIN, 0}, {err_, POLLIN, 0}}};
  poll(streams.data(), streams.size(), 1000);
  for (const pollfd& stream : streams) {
    if (stream.revents == 0) continue;
    std::array<char, 65536> block;  // NOLINT: filled by read()
    const ssize_t count = read(stream.fd, block.data(), block.size());
    if (count > 0) {
      (stream.fd == out_ ? result_.out : result_.err).append(block.data(), static_cast<std::size_t>(count));
    } else {
      close(stream.fd);
      (stream.fd == out_ ? out_ : err_) = -1;
    }
  }
  return true;
}

bool Process::comes_to(std::string_view text) {
  while ((result_.out + result_.err).find(text) == std::string::npos) {
    if (!pump()) return false;
  }
  return true;
}

std::string Process::wait_for_more() {
  const bool running = pump();
  require_system(running, "get more than: " + result_.out + result_.err);
  return result_.out;
}

std::string Process::wait_for(std::string_view text) {
  const bool came = comes_to(text);
  require_system(came, strf("find '{}' in: {}{}", text, result_.out, result_.err));
  return result_.out.find(text) != std::string::npos ? result_.out : result_.err;
}

void Process::signal(int number) const {
  if (id_ != 0) kill(id_, number);
}

Result Process::wait() {
  while (pump()) {
  }
  if (id_ == 0) return result_;
  int status = 0;
  rusage usage{};
  wait4(std::exchange(id_, 0), &status, 0, &usage);
  for (const timeval& part : {usage.ru_utime, usage.ru_stime}) result_.cpu += part.tv_sec * 1s + part.tv_usec * 1us;
  result_.code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result_;
}

Result Process::stop() {
  deadline_ = real_clock().now() + longest_process;
  signal(SIGTERM);
  return wait();
}

Sandbox::Sandbox() {
  std::string pattern = show(std::filesystem::temp_directory_path() / "shopwire-XXXXXX");
  require_system(mkdtemp(pattern.data()) != nullptr, "make a folder");
  folder_ = pattern;
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void Sandbox::write(std::string_view name, std::string_view data) const {
  std::filesystem::create_directories(path(name).parent_path());
  File(path(name), File::Mode::replace).write(data);
}

void Sandbox::append(std::string_view name, std::string_view data) const {
  File(path(name), File::Mode::append).write(data);
}

std::unique_ptr<Process> Sandbox::start(std::string_view command, const std::string& input) const {
  Strings words = command_words(command);
  const bool is_driver = !words[0].starts_with('/') && !words[0].ends_with("-sim");
  if (is_driver && !launcher.empty()) {
    words[0] = show(public_copy(tool_path(words[0])));
    words.insert(words.begin(), launcher.begin(), launcher.end());
  }
  Strings variables = environment;
#ifdef __SANITIZE_ADDRESS__
  // A finding must not look like one of the tools' own exit codes. The campaign loads its library before the
  // sanitizer's.
  variables.emplace_back("ASAN_OPTIONS=exitcode=99:handle_sigill=1:verify_asan_link_order=0");
#endif
  return std::make_unique<Process>(words, folder_, variables, input);
}

void Sandbox::hand_over() const {
  require_system(chown(folder_.c_str(), other_user, other_user) == 0, "give the folder away");
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_))
    require_system(lchown(entry.path().c_str(), other_user, other_user) == 0, "give a file away");
  if (exists("line")) set_mode("line", 0666);
}

Strings Sandbox::lines_of_all(std::string_view prefix) const {
  Strings all;
  for (const std::string& name : list_folder(folder_)) {
    for (const std::string& line : name.starts_with(prefix) ? lines(name) : Strings{}) all.push_back(line);
  }
  return all;
}

void Sandbox::set_mode(std::string_view name, int mode) const {
  std::filesystem::permissions(path(name), static_cast<std::filesystem::perms>(mode));
}

std::string Sandbox::ok(std::string_view command, const std::string& input) const {
  const Result result = run(command, input);
  REQUIRE_MESSAGE(result.code == 0, std::string(command), ": ", result.err, result.out.substr(0, 2000));
  return result.out;
}

std::string Sandbox::fails(int code, std::string_view command, const std::string& input) const {
  const Result result = run(command, input);
  CHECK_MESSAGE(result.code == code, std::string(command), ": ", result.err);
  return result.err;
}

void wait_until(const std::function<bool()>& condition) {
  require_system(keep_trying(30s, condition), "wait any longer");
}

}  // namespace shopwire::test
