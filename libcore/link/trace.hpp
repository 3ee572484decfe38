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

std::vector<TracedRun> parse_trace(const TextFile& file);

}  // namespace shopwire
