#include "app/console.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"

namespace shopwire::app {
namespace {

using Stream = shopwire::Console;

}  // namespace

Console::Console(std::string tool_name)
    : tool_name_(std::move(tool_name)), next_progress_(real_clock().now() + 500ms) {}

void Console::configure(bool quiet, bool displays_records) {
  quiet_ = quiet;
  displays_records_ = displays_records && !quiet;
}

void Console::warn(std::string_view message) {
  if (keep_) keep_(message);
  note(strf("warning: {}", message));
}

void Console::doubt(std::string_view message) {
  if (is_strict_)
    fail(Exit::usage, strf("STRICT=1 refuses this: {}", message), "Nothing was sent. Correct it, or pass --lenient");
  warn(message);
}

void Console::note(std::string_view message) {
  if (quiet_) return;
  end_progress();
  write_console(Stream::error, strf("{}: {}\n", tool_name_, printable(message)));
}

void Console::progress(std::size_t done, std::size_t total) {
  const Instant now = real_clock().now();
  if (now < next_progress_) return;
  next_progress_ = now + 100ms;
  if (quiet_ || displays_records_ || !is_terminal(Stream::error)) return;
  constexpr std::size_t width = 30;
  const std::string bar =
      total == 0 ? "" : strf("[{:{}}] ", std::string(std::min(done, total) * width / total, '#'), width);
  write_console(Stream::error, strf("\r{}{}{}", bar, done, total == 0 ? "" : strf(" of {}", total)));
  progress_shown_ = true;
}

void Console::end_progress() {
  if (std::exchange(progress_shown_, false)) write_console(Stream::error, strf("\r{:60}\r", ""));
}

void Console::failure(const std::string& line) {
  end_progress();
  write_console(Stream::error, line + '\n');
}

void Console::display(std::string_view line) { write_console(Stream::output, line); }

}  // namespace shopwire::app
