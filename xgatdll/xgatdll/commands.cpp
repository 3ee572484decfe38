#include "maxima/tickets.hpp"
#include "xgatdll.h"
#include "xgatdll/destination.hpp"

// The socket, the special commands, and tickets.

namespace shopwire::xgatdll {
namespace {

using namespace maxima;

constexpr int reached_the_end = 8;

int take_tickets(Session& session, Destination from, Range range, TicketMode mode, std::string& text) {
  TicketFile tickets(session.exchange(), from);
  const auto take = [&](const Record& line) { text += tickets.text(line, {}); };
  if (mode == TicketMode::erase) {
    tickets.erase();
    return 0;
  }
  if (mode != TicketMode::collect)
    return tickets.read_range(range, mode == TicketMode::headers, take, {.as_the_maker = true}) ? reached_the_end : 0;
  session.collect(tickets, range, take);
  return reached_the_end;
}

}  // namespace

extern "C" {

XGATDLL_API opensocket(const char* ipremota, int portlocal, int portdesti, int ingredients) {
  return Session::call([&](Session& session) {
    session.close();
    session.open(require_address("the address", text_in(ipremota)), portlocal, portdesti, ingredients);
    return 0;
  });
}

XGATDLL_API closesockets() {
  return Session::call([](Session& session) {
    session.close();
    return 0;
  });
}

#ifndef _WIN32  // There, the list of exports gives closesockets this second name.
XGATDLL_API closesocket() { return closesockets(); }
#endif

XGATDLL_API settimeouts(int timeout, int nmaxintents, int /*numeromaq*/, int /*traduccio*/) {
  return Session::call([&](Session& session) {
    session.set_timeouts(timeout, nmaxintents);
    return 0;
  });
}

XGATDLL_API AddIPRelTableEntry(int nTerm, int nSecc, int master, const char* ip) {  // NOLINT: the maker's names
  return Session::call([&](Session& session) {
    const std::uint32_t address = require_address("the address", text_in(ip));
    if (address == 0) {
      session.forget_table();
      return 0;
    }
    if (checked("master", master, 0, 2) == 2) {
      session.network().default_address = address;
      return 0;
    }
    const Route route{checked("the section", nSecc, 0, 99), checked("the terminal", nTerm, 0, 99), master == 1,
                      address};
    std::vector<Route>& routes = session.network().routes;
    std::erase_if(routes,
                  [&](const Route& old) { return old.terminal == route.terminal && old.section == route.section; });
    routes.insert(routes.begin(), route);
    return 0;
  });
}

XGATDLL_API totik(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode) {
  return Session::call([&](Session& session) {
    const auto wanted = static_cast<TicketMode>(checked("the mode", mode, 0, 3));
    const Range range{checked("the first line", inireg, 0, last_register - 1),
                      std::min(checked("the last line", fireg, inireg, last_register), last_register - 1)};
    if (wanted != TicketMode::erase) fill_buffer(buf, {});
    std::string text;
    try {
      const int result = take_tickets(session, destination_of(dest, ndest), range, wanted, text);
      if (wanted != TicketMode::erase) fill_buffer(buf, text);
      return result;
    } catch (Error& error) {
      // The failure may have come after the erase, so the caller gets what was read. And here 8 would mean success.
      if (wanted != TicketMode::erase) fill_buffer(buf, text);
      if (error.code == Exit::garbled) error.code = Exit::no_result;
      throw;
    }
  });
}

XGATDLL_API bloq(int dest, int ndest) {
  return Session::call([&](Session& session) {
    const BlockStatus status = session.block(destination_of(dest, ndest));
    if (can_write_in(".")) write_file(block_info_file, status.text("\r\n"));
    return 0;
  });
}

XGATDLL_API clrgt(int dest, int ndest, int option) {
  return Session::call([&](Session& session) {
    session.grand_total(destination_of(dest, ndest), option);
    return 0;
  });
}

XGATDLL_API pass(int dest, int ndest, unsigned char* buf) {
  return Session::call([&](Session& session) {
    const std::string line = split(text_in(buf), '\n').front();
    const auto parts = words(line);
    session.exchange().demand(destination_of(dest, ndest),
                              {Request::password(require_password(parts.empty() ? "" : parts.back()))}, "the password");
    return 0;
  });
}

XGATDLL_API xgat_last_error(char* buf, int size) {
  return Session::call([&](Session& session) {
    const auto room = static_cast<std::size_t>(checked("the size", size, 1, 2'000'000'000)) - 1;
    fill_buffer(reinterpret_cast<unsigned char*>(buf),
                encode_lossy(session.last_error, Charset::windows1252).substr(0, room));
    return 0;
  });
}
}

}  // namespace shopwire::xgatdll
