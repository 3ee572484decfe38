#include <algorithm>

#include "xgatdll3.h"
#include "xgatdll3/calls.hpp"

// The socket, the table of addresses, and the special commands.

namespace shopwire::xgatdll::v3 {
namespace {

using namespace maxima;

constexpr std::size_t table_size = 100;
constexpr int master_of_all_others = 2;

void apply_table(Session& session) {
  session.forget_table();
  for (const TableEntry& entry : table()) {
    if (entry.master == master_of_all_others) {
      session.network().default_address = entry.address;
    } else {
      session.network().routes.push_back({entry.section, entry.terminal, entry.master == 1, entry.address});
    }
  }
}

/// The first six characters fill the digits from the left, each with its low four bits.
Request password_request(std::string_view text) {
  Bytes digits(3);
  for (std::size_t i = 0; i < std::min(text.size(), 2 * digits.size()); ++i)
    digits[i / 2] |= low_byte((text[i] & 0x0F) << (i % 2 == 0 ? 4 : 0));
  return {Command::password, Place::of(digits[0], digits[1] | digits[2] << 8)};
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): these are the maker's names.
extern "C" {

XGATDLL3_API opensocket(const char* ipremota, int portlocal, int portdesti, int ingredients) {
  return call([&](Session& session) {
    if (session.is_open()) return already_open;
    const std::string address(ipremota == nullptr ? "" : trim(ipremota));
    session.open(address.empty() ? std::nullopt : std::optional(require_address("the address", address)), portlocal,
                 portdesti, ingredients);
    apply_table(session);
    return done;
  });
}

XGATDLL3_API closesockets() {
  return call([](Session& session) {
    session.close();
    return done;
  });
}

XGATDLL3_API settimeouts(int timeout, int nmaxintents, int /*numeromaq*/, int /*traduccio*/) {
  return call([&](Session& session) {
    session.set_timeouts(timeout, nmaxintents);
    return done;
  });
}

XGATDLL3_API AddIPRelTableEntry(int nTerm, int nSecc, int master, const char* ip) {
  return call([&](Session& session) {
    const std::uint32_t address = require_address("the address", trim(text_in(ip)));
    if (address == 0) {
      table().clear();
    } else if (std::ranges::any_of(table(), [&](const TableEntry& entry) { return entry.terminal == nTerm; })) {
      return terminal_repeated;
    } else if (table().size() == table_size) {
      return table_full;
    } else {
      table().push_back({nTerm, nSecc, master, address});
    }
    apply_table(session);
    return done;
  });
}

XGATDLL3_API ConfigNumIngre(int* lines, int set) {
  return call([&](Session& session) {
    if (set != 0 && set != 1) return wrong_switch;
    if (lines == nullptr) return wrong_argument;
    int& setting = session.network().model.ingredient_lines;
    if (set == 1) setting = checked("the lines of ingredients", *lines, 1, 255);
    *lines = setting;
    return done;
  });
}

XGATDLL3_API setdebug(int /*first*/, int /*second*/, int /*third*/, int /*fourth*/) { return done; }

XGATDLL3_API getver(unsigned char* buf) {
  return call([&](Session&) {
    fill_buffer(buf, "3, 0, 0, 36");
    return done;
  });
}

XGATDLL3_API bloq(int dest, int ndest) {
  return call(dest, ndest, [](Session& session, Destination to) {
    BlockStatus status = session.block(to);
    if (status.grand_totals >= 128) status.grand_totals -= 256;  // The maker's library prints the byte with a sign.
    const std::string text = status.text("\r\n");
    if (can_write_in(".")) write_file(block_info_file, text.substr(0, text.size() - 2));
    return done;
  });
}

XGATDLL3_API clrgt(int dest, int ndest, int option) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    session.grand_total(to, option);
    return done;
  });
}

XGATDLL3_API pass(int dest, int ndest, const char* password) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    if (password == nullptr) return wrong_argument;
    session.exchange().demand(to, {password_request(password)}, "the password");
    return done;
  });
}
}
// NOLINTEND(readability-identifier-naming)

}  // namespace shopwire::xgatdll::v3
