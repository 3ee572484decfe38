#pragma once

#include <doctest/doctest.h>

#include <functional>
#include <ostream>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/reporter.hpp"

namespace shopwire {

// NOLINTNEXTLINE(readability-identifier-naming): doctest looks for this name.
inline doctest::String toString(Exit code) { return doctest::toString(static_cast<int>(code)); }

namespace test {

inline Bytes hex(std::string_view text) { return from_hex(text).value(); }
inline std::string raw(std::string_view hex_text) { return std::string(chars_of(hex(hex_text))); }
inline std::string hex_of(std::string_view bytes) { return to_hex(bytes_of(bytes)); }

inline std::string repeat(std::string_view text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

inline std::size_t count_of(std::string_view text, std::string_view part) {
  return (text.size() - replace_all(text, part, "").size()) / part.size();
}

/// The lines of `text`, without their ends.
inline Strings lines_of(std::string_view text) {
  Strings lines = split(replace_all(text, "\r\n", "\n"), '\n');
  if (lines.back().empty()) lines.pop_back();
  return lines;
}

/// What `work` throws; code 0 if it throws nothing.
inline Error error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error;
  }
  return {Exit::done, "no error"};
}

struct Warnings : Reporter {
  void warn(std::string_view message) override { text += std::string(message) + '\n'; }
  std::string text;
};

/// Time that passes only when someone waits.
class FakeClock : public Clock {
 public:
  Instant now() override { return now_; }
  void sleep_until(Instant instant) override { now_ = std::max(now_, instant); }
  Duration elapsed() const { return now_.time_since_epoch(); }

 private:
  Instant now_;
};

}  // namespace test
}  // namespace shopwire

// NOLINTBEGIN(cppcoreguidelines-macro-usage): a failure must name the caller's line.
#define CHECK_HAS(text, part)                                                                                  \
  do {                                                                                                         \
    const std::string whole_text(text);                                                                        \
    const std::string wanted_part(part);                                                                       \
    CHECK_MESSAGE(whole_text.find(wanted_part) != std::string::npos, wanted_part, " is not in: ", whole_text); \
  } while (false)

#define CHECK_FAILS(expression, exit, part)                                                   \
  do {                                                                                        \
    const ::shopwire::Error thrown = ::shopwire::test::error_of([&] { (void)(expression); }); \
    CHECK_MESSAGE(thrown.code == (exit), thrown.cause);                                       \
    CHECK_HAS(thrown.cause + ". " + thrown.advice, part);                                     \
  } while (false)
// NOLINTEND(cppcoreguidelines-macro-usage)
