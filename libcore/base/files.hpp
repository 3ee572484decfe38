#pragma once

#include <functional>

#include "base/encoding.hpp"
#include "base/os.hpp"

namespace shopwire {

/// Limits on input, far above real use, so that a wrong file is refused before it fills the memory.
constexpr std::size_t max_file_size = std::size_t{64} << 20;
constexpr std::size_t max_line_length = std::size_t{64} << 10;

/// How long a job waits for a port or a file that another job holds, unless it is told otherwise.
constexpr Duration usual_lock_wait = 60s;

Path to_path(std::string_view utf8);
std::string show(const Path& path);
Path folder_of(const Path& file);
/// False also if the system cannot tell. Where a wrong answer could lose something, use file_info().
bool path_exists(const Path& path);
/// Whether this is a file on a disk or could become one, and not "-", a folder, a device or a pipe.
bool names_a_file(const Path& path);
bool same_file(const Path& a, const Path& b);
/// Creates the folder and any that are missing above it.
void make_folder(const Path& folder);
void remove_file(const Path& path);

/// The names in a folder, sorted; none if it cannot be read.
Strings list_folder(const Path& folder);

/// As list_folder(), but a folder that exists and cannot be read is an output error.
Strings require_listing(const Path& folder);

/// The one absolute spelling of a path, without symbolic links, whether or not the file exists.
Path real_path(const Path& path);

/// `path`, or the file in its folder whose name differs only in letter case, if either exists.
std::optional<Path> find_any_case(const Path& path);

/// Whether a job may write where the stored file `note` tells it to. An administrator's job does not lend its rights to
/// anyone who may change that note: it needs to find `trace`, which only a job that wrote there can have left.
bool may_follow(const Path& note, const Path& trace);

/// The hidden file ".NAME.suffix" beside `file`.
Path companion(const Path& file, std::string_view suffix);

/// A hidden name beside `file` that nothing else has, for its next version.
Path draft_name(const Path& file);

/// The file that a symbolic link leads to, or else `path` itself.
Path follow_link(const Path& path);

std::string read_file(const Path& path, std::size_t limit = max_file_size);

/// A user's input file, in any letter case, or standard input for "-".
std::string read_input(const std::string& name, std::size_t limit = max_file_size);

/// A user's text file as decode_file() leaves it.
struct TextFile {
  std::string name;
  std::string text;

  static TextFile read(const std::string& name, Charset legacy = Charset::windows1252,
                       std::size_t limit = max_file_size);

  /// Visits every line, blank ones too. An Error from `visit` gains the file's name and the line's number.
  void each_line(const std::function<void(std::string_view line, int number)>& visit) const;
  std::string place(int line) const;
};

/// A file that appears whole on commit(), or not at all.
class AtomicFile {
 public:
  explicit AtomicFile(const Path& path);
  ~AtomicFile();
  void write(std::string_view data);
  void commit();
  /// The file that will be replaced, and the one that is written meanwhile.
  const Path& target() const { return path_; }
  const Path& draft() const { return draft_; }

 private:
  Path path_;
  Path draft_;  ///< Empty when the target is a device or a pipe, which is written directly.
  std::optional<File> file_;
  std::string buffer_;
};

void write_file(const Path& path, std::string_view data);

/// Renames `file` to a free name that carries the time, and returns that name.
Path move_aside(const Path& file);

/// As move_aside(), for a file that another program may take away at the same instant.
std::optional<Path> move_aside_if_there(const Path& file);

/// Calls `attempt` until it returns true; false if `wait` ran out first.
bool keep_trying(Duration wait, const std::function<bool()>& attempt);

/// Excludes other processes for as long as it lives. The file exists only meanwhile.
class FileLock {
 public:
  /// Waits up to `wait` for the holder, then fails with Exit::port, saying that `what` is in use.
  FileLock(Path path, Duration wait, std::string_view what);
  ~FileLock();

  /// Whether a job has that lock now.
  static bool is_held(const Path& path);

 private:
  Path path_;
  std::optional<File> file_;
};

/// `name` with everything but letters, digits and dots replaced, for use in a file's name.
std::string safe_name(std::string_view name);

}  // namespace shopwire
