#include "xgatdll3/calls.hpp"

#include <algorithm>

#include "maxima/record_file.hpp"

namespace shopwire::xgatdll::v3 {
namespace {

int result_of(Exit code) {
  switch (code) {
    case Exit::done: return done;
    case Exit::port: return no_socket;
    case Exit::usage: return wrong_argument;
    case Exit::refused: return refused;
    case Exit::no_input:
    case Exit::output: return no_file;
    case Exit::no_result:
    case Exit::garbled: return garbled;
    case Exit::silent:
    case Exit::unknown_outcome:
    case Exit::interrupted: break;
  }
  return silent;
}

}  // namespace

std::string line_of(const maxima::RecordType& type, const maxima::Record& record) {
  return maxima::LineWriter(type, {.charset = any_bytes}).line(record, any_bytes);
}

std::vector<TableEntry>& table() {
  static std::vector<TableEntry> entries;
  return entries;
}

int call(const Session::Work& work) noexcept { return Session::call(work, result_of); }

int call(int dest, int ndest, const std::function<int(Session&, maxima::Destination)>& work) noexcept {
  return call([&](Session& session) -> int {
    if (!session.is_open()) return no_socket;
    if (table().empty()) return table_empty;
    // Programs pass a character, of which only the low byte is defined.
    const bool terminal = low_byte(dest) == 'T' || low_byte(dest) == 't';
    return work(session, maxima::Destination::require(terminal ? "T" : "S", std::to_string(ndest)));
  });
}

maxima::Range range_between(int one, int other) {
  return {checked("the first register", std::min(one, other), 0, maxima::last_register),
          std::min(std::max(one, other), maxima::last_register)};
}

}  // namespace shopwire::xgatdll::v3
