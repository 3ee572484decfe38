#include "link/trace.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {

TracedFrame parse_frame_line(std::string_view line) {
  const auto parts = words(line);
  if (parts.size() < 2 || (parts[1] != ">" && parts[1] != "<")) {
    fail(Exit::usage, "a frame's line has a time, > or <, and bytes in hex");
  }
  TracedFrame frame{parts[1] == ">" ? Direction::sent : Direction::received, {}, {}};
  for (const std::string_view part : std::span(parts).subspan(2)) {
    if (part == "XX") frame.hidden.push_back(frame.bytes.size());
    const auto byte = from_hex(part == "XX" ? "00" : part);
    if (!byte || byte->size() != 1) fail(Exit::usage, strf("{} is not a byte in hex", quote(part)));
    frame.bytes.push_back(byte->front());
  }
  return frame;
}

Strings parse_run_line(std::string_view line) {
  const Strings parts = command_words(line.substr(trace_run_mark.size()));
  if (parts.empty() || parts[0] != "1") fail(Exit::usage, "the trace is of a later version than 1");
  return {parts.begin() + 1, parts.end()};
}

void Trace::open(const Path& path, std::string_view command) {
  file_.emplace(path, File::Mode::append);
  file_->write(strf("{}1 {}\n", trace_run_mark, printable(command)));
}

void Trace::write(const std::string& line) {
  // A full disk must not stop a job between blocking a device and releasing it.
  if (failure_of([&] { file_->write(line); })) file_.reset();
}

void Trace::frame(Direction direction, ByteView bytes, ByteView secret) {
  if (!file_) return;
  std::string hex = to_hex(bytes);
  for (const std::uint8_t& byte : secret) hex.replace(3 * static_cast<std::size_t>(&byte - bytes.data()), 2, "XX");
  write(strf("{} {} {}\n", precise_time_now(), direction == Direction::sent ? '>' : '<', hex));
}

void Trace::begin_family(std::string_view family) {
  if (file_) write(strf("{}{}\n", trace_family_mark, family));
}

void Trace::close(int exit_code) {
  if (file_) write(strf("{}{}\n", trace_exit_mark, exit_code));
  file_.reset();
}

bool TracedFrame::matches(ByteView other) const {
  if (other.size() != bytes.size()) return false;
  Bytes masked(other.begin(), other.end());
  for (const std::size_t position : hidden) masked[position] = 0;
  return masked == bytes;
}

std::vector<TracedRun> parse_trace(const TextFile& file) {
  std::vector<TracedRun> runs;
  file.each_line([&](std::string_view line, int /*number*/) {
    line = trim(line);
    if (line.starts_with(trace_run_mark)) {
      runs.push_back({parse_run_line(line), {}, {}});
    } else if (line.starts_with(trace_exit_mark) && !runs.empty()) {
      runs.back().exit_code = require_int("the exit code", line.substr(trace_exit_mark.size()), 0, 255);
    } else if (!line.empty() && !line.starts_with('#')) {
      if (runs.empty()) runs.emplace_back();
      runs.back().frames.push_back(parse_frame_line(line));
    }
  });
  return runs;
}

}  // namespace shopwire
