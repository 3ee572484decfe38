#include "session.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "store/journal.hpp"

namespace shopwire::xgatdll {
namespace {

Path ticket_copy() {
  if (const auto named = environment("XGATDLL_TICKETS")) return to_path(*named);
  const Path folder = can_write_in(".") ? Path(".") : system_state_folder();
  make_folder(folder);
  return folder / "XGATDLL-TICKETS.ASC";
}

}  // namespace

Session::Session() {
  network_.timeout = 6s;
  network_.lock_wait = {};
}

int Session::call(const Work& work, int (*code_of)(Exit)) noexcept {
  Exit code = Exit::output;
  try {
    // Never destroyed: on Windows, closing a socket while the library is being unloaded can hang.
    static auto& session = *new Session;
    static auto& mutex = *new std::mutex;
    const std::lock_guard lock(mutex);
    try {
      return work(session);
    } catch (const Error& error) {
      session.last_error = printable(error.cause);
      code = error.code;
    }
  } catch (...) {
    code = Exit::output;
  }
  return code_of == nullptr ? static_cast<int>(code) : code_of(code);
}

void Session::open(std::optional<std::uint32_t> address, int local_port, int scale_port, int ingredient_lines) {
  close();
  const auto adapter = environment("XGATDLL_IP_LOCAL");
  network_.default_address = opened_for_ = address;
  network_.local = {adapter ? require_address("XGATDLL_IP_LOCAL", *adapter) : 0,
                    static_cast<std::uint16_t>(checked("the local port", local_port, 0, 65535))};
  network_.port = static_cast<std::uint16_t>(checked("the scales' port", scale_port, 1, 65535));
  network_.model.ingredient_lines = ingredient_lines <= 0
                                        ? maxima::Model{}.ingredient_lines
                                        : checked("the lines of ingredients", ingredient_lines, 1, 255);
  open_socket();
  is_open_ = true;
}

/// The table decides which groups the socket joins and which address it takes, so a new table may need a new socket.
void Session::open_socket() {
  const UdpOptions options = network_.socket_options();
  if (socket_ && options.local == opened_with_.local && options.groups == opened_with_.groups) return;
  socket_.reset();
  socket_ = open_udp(options);
  opened_with_ = options;
}

void Session::close() {
  exchange_.reset();
  socket_.reset();
  is_open_ = false;
}

maxima::Network& Session::network() {
  exchange_.reset();
  return network_;
}

maxima::Exchange& Session::exchange() {
  if (!is_open_) fail(Exit::port, "the socket is not open");
  if (exchange_) return *exchange_;
  open_socket();
  return exchange_.emplace(network_, *socket_, real_clock(), trace_);
}

void Session::forget_table() {
  network().routes.clear();
  network_.default_address = opened_for_;
}

void Session::set_timeouts(int milliseconds, int attempts) {
  if (milliseconds >= 0) network().timeout = std::chrono::milliseconds(std::clamp(milliseconds, 1, 3'600'000));
  if (attempts >= 0) network().retries = std::min(attempts, 1000);
}

maxima::BlockStatus Session::block(maxima::Destination to) {
  const maxima::BlockStatus status = maxima::block(exchange(), to);
  blocked_[to.byte()] = status.grand_totals;
  return status;
}

void Session::grand_total(maxima::Destination to, int option) {
  const auto note = blocked_.find(to.byte());
  maxima::grand_total(exchange(), to, checked("the option", option, 0, 15),
                      note == blocked_.end() ? std::nullopt : std::exchange(note->second, {}));
  blocked_.erase(to.byte());
}

void Session::collect(maxima::TicketFile& tickets, maxima::Range range,
                      const std::function<void(const maxima::Record&)>& take) {
  Reporter nobody;
  Journal journal(ticket_copy(), {"", "\r\n"}, usual_lock_wait, nobody);
  collect_tickets(tickets, journal, {range, {}, true, blocked_.contains(tickets.source().byte()), take});
}

int checked(std::string_view what, int value, int min, int max) {
  return require_int(what, std::to_string(value), min, max);
}

std::string text_in(const void* buffer) {
  if (buffer == nullptr) fail(Exit::usage, "the buffer is a null pointer");
  return decode_file(decode_text(static_cast<const char*>(buffer), Charset::windows1252));
}

void fill_buffer(unsigned char* buffer, std::string_view bytes) {
  if (buffer == nullptr) fail(Exit::usage, "the buffer is a null pointer");
  *std::ranges::copy(bytes, buffer).out = 0;
}

}  // namespace shopwire::xgatdll
