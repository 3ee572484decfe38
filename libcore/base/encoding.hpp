#pragma once

#include <optional>
#include <string>
#include <string_view>

// Text inside the library is UTF-8. These functions convert it at the edges.

namespace shopwire {

enum class Charset { windows1252, cp850, utf8, macintosh };

Charset require_charset(std::string_view what, std::string_view name);
std::string charset_name(Charset charset);

/// The code points of UTF-8 text; a byte that is not valid UTF-8 becomes U+FFFD.
std::u32string code_points(std::string_view text);
std::string to_utf8(std::u32string_view points);

std::size_t count_characters(std::string_view text);

/// `text` followed by as many spaces as make it `width` characters long.
std::string pad_end(std::string_view text, std::size_t width);

std::string decode_text(std::string_view bytes, Charset charset);

/// The characters of `text` that `charset` lacks, each once.
std::string missing_characters(std::string_view text, Charset charset);

/// A character that `charset` lacks is a usage error.
std::string encode_text(std::string_view text, Charset charset);

/// For output that must not fail: a character that `charset` lacks becomes '?'.
std::string encode_lossy(std::string_view text, Charset charset);

bool is_utf8(std::string_view bytes);

/// Whether a file that begins with these bytes is UTF-16, with or without a mark.
bool is_utf16(std::string_view bytes);

/// The text of a file however it was saved: UTF-8, UTF-16 or else `legacy`. Marks and a closing Ctrl-Z are dropped,
/// every line end becomes LF, and a letter with a combining accent becomes one character.
std::string decode_file(std::string bytes, Charset legacy = Charset::windows1252);

/// Lower case without accents, for comparing names that people typed.
std::string fold(std::string_view text);

/// Without zero-width spaces, direction marks and the like, which text picks up when it is copied from a web page.
std::string without_invisible(std::string_view text);

/// Letters lose their accents, and typographic quotes, dashes and spaces become plain ones. Other characters stay.
std::string fold_to_ascii(std::string_view text);

bool is_ascii(std::string_view text);
bool has_control_characters(std::string_view text);

/// `text` with control characters shown as \xNN and invisible ones as \uNNNN, so that it is safe in a log or on a
/// terminal.
std::string printable(std::string_view text);

/// `text` with each control character replaced by '?', so that it keeps its width.
std::string mask_controls(std::string_view text);

}  // namespace shopwire
