#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/clock.hpp"
#include "base/text.hpp"

// What differs between operating systems, apart from ports: os_posix.cpp and os_windows.cpp each implement all of it.

namespace shopwire {

using Path = std::filesystem::path;

/// An open file. A failure to read is a usage error, any other an output error.
class File {
 public:
  enum class Mode {
    read,
    append,   ///< Creates the file if need be.
    replace,  ///< Creates or empties it.
    lock,     ///< Only for try_lock(); any user may open it.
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
  std::uint64_t size() const;
  /// How many hard links it has.
  std::size_t names() const;
  /// Takes a lock that ends with the process, or returns false if another holds it or the file has been removed.
  bool try_lock();

 private:
  Path path_;
  std::intptr_t handle_;
};

/// Renames over an existing file in one step, and durably.
void replace_file(const Path& from, const Path& to);

/// Makes the names in a folder durable.
void sync_folder(const Path& folder);

/// Removes a lock file that `lock` holds, and closes it, in the order that leaves no gap on this system.
void release_lock_file(std::optional<File>& lock, const Path& path);

/// Whether this is a name such as LPT1, which the system keeps for a device and cannot be asked about like a file.
bool is_device_name(const Path& path);
bool can_write_in(const Path& folder);
Path executable_folder();
Path system_config_folder();
Path system_state_folder();
Path lock_folder();
std::optional<std::string> environment(const char* name);

/// The program's arguments after its name, as UTF-8.
Strings program_arguments(int argc, char** argv);

/// Makes Ctrl-C and termination signals call request_stop(), and a closed pipe an ordinary write error.
void catch_stop_signals();

enum class Console { output, error };

/// Writes UTF-8 text as it is; false if that failed.
bool write_console(Console console, std::string_view text);
bool is_terminal(Console console);

/// Up to `count` bytes of standard input; none at its end.
std::string read_standard_input(std::size_t count);

struct ProgramResult {
  int exit_code = 0;
  std::string output;  ///< The first 4 KiB of its standard output.
};

/// Runs a program without a shell. Returns nothing if it outlasts `limit`, and then ends it.
std::optional<ProgramResult> run_program(const Strings& command, Duration limit);

}  // namespace shopwire
