#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/clock.hpp"
#include "base/text.hpp"

// What differs between operating systems, apart from ports. The *_posix.cpp and *_windows.cpp sources beside this file
// each implement all of it.

namespace shopwire {

using Path = std::filesystem::path;

struct FileInfo {
  /// The same for all names of one file.
  struct Id {
    std::uint64_t volume = 0;
    std::uint64_t index = 0;
    bool operator==(const Id&) const = default;
  };

  Id id;
  std::uint64_t size = 0;
  std::size_t names = 0;  ///< How many hard links it has.
};

/// Nothing only if there is no such file. If the system cannot tell, that is an output error.
std::optional<FileInfo> file_info(const Path& path);

/// What keeps other programs from reading a file that they take away while we write to it.
enum class Guard {
  none,
  readers_wait,       ///< Whoever opens the file waits until we let go.
  cannot_be_renamed,  ///< The system refuses to rename or delete the file until we close it.
};

/// An open file. A failure to read is a usage error, any other an output error.
///
/// A file that is created can be used by everyone who may write to its folder, whatever the umask. On Windows, one
/// whose name begins with a dot is hidden.
class File {
 public:
  enum class Mode {
    read,
    append,   ///< Creates the file if need be.
    replace,  ///< Creates or empties it.
    lock,     ///< Only for try_lock(); any user may open it.
    extend,   ///< Reads and appends to a file that exists; Exit::no_input if it does not.
  };

  File(Path path, Mode mode);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Up to `count` bytes from the current position; fewer only at the end of the file.
  std::string read(std::size_t count);
  void seek(std::uint64_t offset);
  void write(std::string_view data);
  void sync();
  void truncate(std::uint64_t size);
  FileInfo info() const;
  std::uint64_t size() const { return info().size; }
  std::size_t names() const { return info().names; }
  /// Takes a lock that ends with the process, or returns false if another holds it or the file has been removed.
  bool try_lock();
  /// For Mode::extend: sets up the best guard that the system gives. It lasts until drop_guard(), or closing.
  Guard guard();
  void drop_guard();

 private:
  Path path_;
  std::intptr_t handle_;
};

/// The path from the root, with its links left in place; `path` itself if there is no working folder. Use these two in
/// place of absolute() and lexically_normal(): with MinGW, those turn \\server\share into a folder on the current
/// drive.
Path absolute_path(const Path& path);
/// An absolute path without "." and "..". The disk is not looked at.
Path tidy_path(const Path& absolute);

/// Creates one folder, which everyone may use who may write to its parent. False if it exists already.
bool create_folder(const Path& folder);

/// Gives `to` the mode of the file `from` and, as far as this user may, its owner.
void copy_access(const Path& from, const Path& to);

/// A short text that stays with a file when it is renamed: an extended attribute. Nothing if there is none.
std::optional<std::string> read_file_attribute(const Path& path);
/// False if the file system has no such attributes, or no room for this one.
bool write_file_attribute(const Path& path, std::string_view text);

/// Renames in one step, and returns false if `to` exists. The caller syncs the folder.
bool rename_if_absent(const Path& from, const Path& to);

/// Renames over an existing file in one step, and durably.
void replace_file(const Path& from, const Path& to);

/// Makes the names in a folder durable.
void sync_folder(const Path& folder);

/// Removes a lock file that `lock` holds, and closes it, in the order that leaves no gap on this system.
void release_lock_file(std::optional<File>& lock, const Path& path);

/// Whether this is a name such as LPT1, which the system keeps for a device and cannot be asked about like a file.
bool is_device_name(const Path& path);
bool can_write_in(const Path& folder);
/// Whether this user may open the file or device, which exists, to read and write. It does not open a device.
bool can_read_and_write(const Path& path);
/// Whether this user may put another file in the place of one that exists.
bool can_replace(const Path& path);
/// Whether it exists, is no link, and belongs to this user or to root. On Windows, only an administrator's job minds
/// the owner.
bool is_own_or_roots(const Path& path);
/// Root or, on Windows, a job that is elevated or runs as SYSTEM.
bool is_administrator();
/// Whether any user may change that file, or add to that folder. False where the file system has no such rights.
bool everyone_may_write(const Path& path);
Path executable_folder();
Path system_config_folder();
Path system_state_folder();
Path lock_folder();
std::optional<std::string> environment(const char* name);

/// The message of an error code as UTF-8. Windows gives it in the code page of its own language.
std::string from_system_encoding(std::string_view text);

/// The program's arguments after its name, as UTF-8.
Strings program_arguments(int argc, char** argv);

/// Makes Ctrl-C and termination signals call request_stop(), and a closed pipe an ordinary write error.
void catch_stop_signals();

/// For a job that runs until it is stopped: SIGHUP no longer stops it, unless it has a terminal that could hang up.
void outlive_hangups();
/// Whether the stop request came from SIGHUP, which nobody sends to end a job on purpose.
bool stopped_by_hangup();

enum class Console { output, error };

/// Writes UTF-8 text as it is; false if that failed.
bool write_console(Console console, std::string_view text);
bool is_terminal(Console console);

/// Up to `count` bytes of standard input; none at its end.
std::string read_standard_input(std::size_t count);

constexpr std::size_t most_of_a_program = 4096;

struct ProgramResult {
  int exit_code = 0;
  std::string output;  ///< The first 4 KiB of its standard output.
  bool crashed = false;
  std::string errors{};  ///< The last 4 KiB of its standard error, all of which is passed on to ours.

  void add(std::string_view more_output, std::string_view more_errors) {
    output.append(more_output.substr(0, most_of_a_program - output.size()));
    if (!more_errors.empty()) write_console(Console::error, more_errors);
    errors.append(more_errors);
    if (errors.size() > most_of_a_program) errors.erase(0, errors.size() - most_of_a_program);
  }
};

/// Whether run_program() would find a program of that name, and may run it.
bool can_run(const std::string& program);

/// Runs a program without a shell. Returns nothing if it outlasts `limit`, and then ends it and its children.
std::optional<ProgramResult> run_program(const Strings& command, Duration limit);

/// The client of a network share remembers for up to a minute which file a name stands for, or that there is none, and
/// how long that file is. This makes it ask the server again, as far as the system allows. Call it before a name is
/// looked at or opened, since another machine may have changed it. It never fails.
void refresh_name(const Path& path);

}  // namespace shopwire
