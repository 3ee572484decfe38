#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shopwire {

using Strings = std::vector<std::string>;

/// Without spaces and tabs at the ends.
std::string_view trim(std::string_view text);
std::string_view trim_end(std::string_view text);

/// ASCII letters only: the result never depends on the locale.
std::string lower(std::string_view text);
std::string upper(std::string_view text);

bool all_digits(std::string_view text);

/// Every piece between separators, empty ones too.
Strings split(std::string_view text, char separator);

/// The words between spaces and tabs.
std::vector<std::string_view> words(std::string_view text);

/// Words as a command line has them: double quotes hold a word together, and "" inside them is one quote.
Strings command_words(std::string_view text);

/// The line that command_words() would split into `arguments`.
std::string command_line(std::span<const std::string> arguments);

std::string join(std::span<const std::string> pieces, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Whether each line of `part` is also a line of `whole`, however often and in whatever order.
bool has_all_lines(std::string_view whole, std::string_view part);

std::optional<std::int64_t> parse_integer(std::string_view text);

/// A whole number from `min` to `max`; anything else is a usage error that names `what` and the range.
std::int64_t require_integer(std::string_view what, std::string_view text, std::int64_t min, std::int64_t max);
int require_int(std::string_view what, std::string_view text, int min, int max);

/// The index of `text` in `choices`, in any letter case; anything else is a usage error.
std::size_t require_choice(std::string_view what, std::string_view text, const std::vector<std::string_view>& choices);

/// "1-3,7" as 1, 2, 3, 7, without repeats.
std::vector<int> require_int_list(std::string_view what, std::string_view text, int min, int max);

/// The reverse of require_int_list(), for messages.
std::string int_list_text(std::span<const int> numbers);

/// The candidate that takes the fewest edits to reach from `word`.
std::string nearest(std::string_view word, std::span<const std::string> candidates);

/// `text` in single quotes for a message, cut short if it is long.
std::string quote(std::string_view text);
[[deprecated("use quote()")]] inline std::string cite(std::string_view text) { return quote(text); }

/// "1 record", "2 records".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace shopwire
