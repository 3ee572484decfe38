#pragma once

#include "base/reporter.hpp"
#include "dct/exchange.hpp"

// A terminal's files, and the text files on the PC that hold them.

namespace shopwire::dct {

constexpr std::string_view loadable_files = "012345678ae";
constexpr std::string_view validation_files = "234567";
constexpr std::size_t largest_file = 65'535;

/// One of the characters of `allowed`; anything else is a usage error.
char require_file(std::string_view text, std::string_view allowed);

/// The records of a text file, checked for that terminal file, each followed by RS.
std::string parse_file(char file, const TextFile& text);

/// The text of CMD 9B. Its layout is assumed to mirror the reply to 9A.
std::string allocation_text(std::size_t size, bool numeric, bool polled);

/// Sends records with CMD 9C. After a lost answer, the file's free space shows whether the block arrived. A frame
/// that the terminal will not take is sent again in shorter ones, and the exchange keeps to that size.
void add_records(Exchange& exchange, char address, char file, std::string_view records, Reporter& reporter);
/// A record that is not in the file is passed over.
void delete_records(Exchange& exchange, char address, char file, std::string_view records);
/// Fails if the records are known not to fit. A terminal in 7525 mode does not tell.
void require_room(Exchange& exchange, char address, char file, std::string_view records);
/// Fails before anything is erased if the records are known not to fit.
[[deprecated("use replace_list()")]] void replace_records(Exchange& exchange, char address, char file,
                                                          std::string_view records, Reporter& reporter);

/// The file's records, as they came.
Strings read_records(Exchange& exchange, char address, char file, Reporter& reporter);

}  // namespace shopwire::dct
