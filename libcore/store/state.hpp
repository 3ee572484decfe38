#pragma once

#include <map>

#include "base/files.hpp"

// The text form of everything that the tools remember between runs. docs/formats.md describes it.

namespace shopwire {

using State = std::map<std::string, std::string, std::less<>>;

/// `text` with '%', '=' and control bytes as %XX.
std::string escape_value(std::string_view text);
std::optional<std::string> unescape_value(std::string_view text);

/// Takes the line "shopwire-KIND 1" off `text`. Any other first line is a usage error: the file is not ours to change.
void take_version_line(std::string_view& text, std::string_view kind);
std::string version_line(std::string_view kind);

/// key=value, escaped.
std::string state_entry(std::string_view key, std::string_view value);
bool read_state_entry(std::string_view entry, State& state);

std::string state_text(const State& state, std::string_view kind);
State parse_state(std::string_view text, std::string_view kind);

/// Empty if the file does not exist.
State load_state(const Path& path, std::string_view kind = "state");

/// Replaces the file atomically, and creates its folder if need be.
void save_state(const Path& path, const State& state, std::string_view kind = "state");

/// The value of `key`, or nothing as an empty string.
std::string value_of(const State& state, std::string_view key);

}  // namespace shopwire
