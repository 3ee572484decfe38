#pragma once

#include <memory>

#include "support/checks.hpp"

namespace shopwire::test {

Path source_path(std::string_view relative);
Path built_path(std::string_view relative);

/// The executable of a tool. If SHOPWIRE_DRIVERS names a folder, all tools but the simulators come from there, so that
/// the tests can be tried on another release.
Path tool_path(std::string_view name);

/// A copy of a built file that other users can reach, wherever the build is.
Path public_copy(const Path& file);

/// What to put in front of a command so that file modes count for it even when the tests run as root.
Strings obeying_file_modes();

/// Only root can run a job as another user, or make a network namespace. Tests that do are skipped for anyone else.
bool is_root();

constexpr int other_user = 65534;
/// What to put in front of a command to run it as `other_user`, or as a user of that user's group.
Strings as_other_user(int user = other_user);
/// What to put in front of a command to run it under umask 077.
Strings under_strict_umask();

struct Result {
  int code = 0;  ///< 128 + N if signal N ended the process.
  std::string out;
  std::string err;
  Duration cpu{};
};

/// A child with an empty environment and no terminal, as a scheduler would start it. It is killed with this object.
class Process {
 public:
  Process(const Strings& command, const Path& folder, const Strings& environment, const std::string& input);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// Waits until `text` has appeared on standard output or error, and returns all of that stream so far.
  std::string wait_for(std::string_view text);
  /// Waits for a moment or until more has come, and returns all of standard output so far.
  std::string wait_for_more();
  /// As wait_for(), but false if the process ends first.
  bool comes_to(std::string_view text);
  void signal(int number) const;
  Result wait();
  Result stop();
  int id() const { return id_; }

 private:
  bool pump();

  int id_ = 0;
  int out_ = -1;
  int err_ = -1;
  Result result_;
  Instant deadline_;
};

/// A fresh folder in which the built tools run.
class Sandbox {
 public:
  Sandbox();
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  Path path(std::string_view name) const { return folder_ / to_path(name); }
  void write(std::string_view name, std::string_view data) const;
  void append(std::string_view name, std::string_view data) const;
  std::string read(std::string_view name) const { return read_file(path(name)); }
  Strings lines(std::string_view name) const { return exists(name) ? lines_of(read(name)) : Strings{}; }
  bool exists(std::string_view name) const { return path_exists(path(name)); }

  /// The first word is a built tool's name, or an absolute path.
  std::unique_ptr<Process> start(std::string_view command, const std::string& input = {}) const;
  Result run(std::string_view command, const std::string& input = {}) const { return start(command, input)->wait(); }
  /// Runs a command that must succeed, and returns its standard output.
  std::string ok(std::string_view command, const std::string& input = {}) const;
  /// Runs a command that must end with `code`, and returns its standard error.
  std::string fails(int code, std::string_view command, const std::string& input = {}) const;

  /// Gives the folder and all in it to `other_user`, and opens the pseudo-terminal "line" to everyone.
  void hand_over() const;
  /// The lines of all files whose names begin with `prefix`.
  Strings lines_of_all(std::string_view prefix) const;
  void set_mode(std::string_view name, int mode) const;

  Strings environment;
  Strings launcher;  ///< Stands in front of each of our tools but the simulators.

 private:
  Path folder_;
};

/// Waits for something that gives no signal of its own, such as a line in a file.
void wait_until(const std::function<bool()>& condition);

}  // namespace shopwire::test
