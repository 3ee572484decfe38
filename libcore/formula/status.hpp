#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace shopwire::formula {

/// The words in angle brackets with which a device answers, such as <ACK>. status.cpp has their spelling and meaning.
enum class Status {
  accepted,
  refused,
  running,
  stopped,
  end_of_file,
  end_of_transfer,
  no_file,
  deleted,
  cleared,
  wait,
  already_open,
  not_open,
  full,
  in_use,
  busy,
  ram_failed,
  not_set_up,
  all_failed,
};

/// As it is sent.
std::string word(Status status);

inline bool operator==(std::string_view frame, Status status) { return frame == word(status); }

/// Empty if it is no status word.
std::string_view meaning_of(std::string_view answer);

/// Whether this is one of the words that report a refusal or a fault, such as <FULL>.
bool is_complaint(std::string_view answer);

/// Throws what an answer such as <FULL> means, with the code that the maker's OLE control has for it.
[[noreturn]] void fail_answer(int address, std::string_view what, std::string_view answer);

}  // namespace shopwire::formula
