#pragma once

#include "base/text.hpp"

// Checks of the words that a user gives a command, on the command line or in a script.

namespace shopwire {

/// A usage error unless so many arguments fit the pattern. It has a word for each; those in brackets are optional, and
/// "..." allows any number more.
void check_argument_count(std::string_view command, std::string_view pattern, std::size_t count);

/// `word` is empty if no command was given.
[[noreturn]] void fail_unknown_command(std::string_view word, const Strings& names);

/// Text in which <ESC>, <RS> and the like, and \xHH, stand for their bytes.
std::string parse_raw_text(std::string_view text);

}  // namespace shopwire
