#pragma once

#include <optional>

#include "base/text.hpp"

// What a terminal's replies mean.

namespace shopwire::dct {

/// Names and values, for the user.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// The twelve characters that answer CMD 1.
struct Status {
  std::string text;

  static std::optional<Status> parse(std::string_view reply);

  bool restarted() const { return text[0] == '1'; }
  bool got_broadcast() const { return text[1] == '2'; }
  bool needs_download() const { return text[2] == '1'; }
  bool in_service() const { return text[3] == '0'; }
  std::string command() const { return std::string(trim(text.substr(5, 2))); }
  bool busy() const { return text[7] == '7'; }
  /// Character 5 is left out: it is always 1 in 7525 mode.
  bool failed() const { return text[1] == '1' || text[7] != '0'; }
  bool found_no_record() const { return text[7] == '5'; }
  /// Then a transaction that is not collected in time is discarded.
  bool is_purely_interactive() const { return text[9] == 'C'; }
  /// The interactive-buffered mode: a transaction that gets no answer in time joins the queue.
  bool queues_unanswered() const { return text[9] == 'A'; }
  bool transactions_wait() const { return text[11] == '1'; }

  std::string meaning() const;
  Facts facts() const;
};

/// The name by which the status reports the command with this body, such as "9C" or "A".
std::string command_name(std::string_view body);

/// A reply to any command as facts. One whose layout is unknown, or not as expected, is shown as it came.
Facts decode_reply(std::string_view body, std::string_view reply);

}  // namespace shopwire::dct
