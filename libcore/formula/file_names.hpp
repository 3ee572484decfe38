#pragma once

#include "formula/download.hpp"

// Finding out what a terminal's files are called, without downloading them.

namespace shopwire::formula {

/// The heading of the file of that name, or for "" of the terminal's first file. Nothing if there is no such file.
std::optional<DeviceFile> peek_at_heading(Exchange& exchange, int terminal, const std::string& name);

/// For a terminal that lacks the file `name`: one whose name differs only in its capitals, or else its open file. Empty
/// if it shows neither.
std::string likely_file_name(Exchange& exchange, int terminal, const std::string& name);

}  // namespace shopwire::formula
