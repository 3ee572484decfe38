#pragma once

#include <functional>

#include "base/bytes.hpp"
#include "base/files.hpp"

namespace shopwire {

enum class Direction { sent, received };

/// Appends a line per frame to a file. docs/formats.md describes it. Until open() it writes nothing.
class Trace {
 public:
  void open(const Path& path, std::string_view command);
  /// The bytes in `secret`, which is part of `bytes`, are written as XX.
  void frame(Direction direction, ByteView bytes, ByteView secret = {});
  /// For a job that talks to several families: the frames that follow are of this one.
  void begin_family(std::string_view family);
  void close(int exit_code);
  bool active() const { return file_.has_value(); }

 private:
  void write(const std::string& line);
  std::optional<File> file_;
};

struct TracedFrame {
  Direction direction = Direction::sent;
  Bytes bytes;
  std::vector<std::size_t> hidden;  ///< The positions that were written as XX.

  bool matches(ByteView other) const;
};

/// One run of a tool, read back from a trace.
struct TracedRun {
  Strings command;
  std::vector<TracedFrame> frames;
  std::optional<int> exit_code;
};

// What begins the other lines of a trace.
constexpr std::string_view trace_run_mark = "# shopwire-trace ";
constexpr std::string_view trace_family_mark = "# family ";
constexpr std::string_view trace_exit_mark = "# exit ";

/// A usage error unless it is a frame's line.
TracedFrame parse_frame_line(std::string_view line);
/// The command in a line that begins with trace_run_mark. A later version of the format is a usage error.
Strings parse_run_line(std::string_view line);
std::vector<TracedRun> parse_trace(const TextFile& file);

}  // namespace shopwire
