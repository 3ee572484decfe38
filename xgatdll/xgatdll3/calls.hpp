#pragma once

#include "session.hpp"

// What all functions of xgatdll3 share: the maker's result codes, and how arguments are understood.

namespace shopwire::xgatdll::v3 {

enum Result : int {
  not_supported = -1,
  done = 0,
  no_socket = 1,
  silent = 3,
  wrong_argument = 4,  ///< Our own. The maker's library sends whatever it is given.
  refused = 8,
  garbled = 9,
  no_label = 14,
  wrong_label_crc = 15,
  wrong_label_kind = 16,
  label_too_long = 18,
  label_too_short = 19,
  no_file = 23,
  terminal_repeated = 31,
  table_full = 32,
  table_empty = 34,
  wrong_switch = 35,
  already_open = 11111,
};

/// The maker's library passes text through as bytes. This encoding has a character for every byte, so text that is
/// decoded and encoded with it comes through unchanged, whichever encoding it really has.
constexpr Charset any_bytes = Charset::cp850;

/// The record's fixed-width line.
std::string line_of(const maxima::RecordType& type, const maxima::Record& record);

/// One call of AddIPRelTableEntry.
struct TableEntry {
  int terminal;
  int section;
  int master;
  std::uint32_t address;
};

/// It outlives the socket. Use it only inside call().
std::vector<TableEntry>& table();

/// As Session::call(), with the maker's codes.
int call(const Session::Work& work) noexcept;
/// The same for work with one destination, which is not begun without a socket and a table.
int call(int dest, int ndest, const std::function<int(Session&, maxima::Destination)>& work) noexcept;

/// From the smaller to the larger, and no further than a scale's registers go.
maxima::Range range_between(int one, int other);

}  // namespace shopwire::xgatdll::v3
