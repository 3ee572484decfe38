#pragma once

#include <string_view>
#include <vector>

namespace shopwire {

/// The scale maker's manual puts several pairs on a line, as in "[table] SEC1=0 TERM1=1 ; a comment". This cuts such a
/// line into the lines of an ordinary INI file, here "[table]", "SEC1=0" and "TERM1=1", and drops the comment.
std::vector<std::string_view> split_ini_line(std::string_view line);

/// Whether `text` begins with a key's name and an equals sign.
bool begins_with_key(std::string_view text);

/// Letters, digits, "_" and "-", and not too many.
bool is_ini_name(std::string_view text);

}  // namespace shopwire
