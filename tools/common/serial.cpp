#include "cli/serial.hpp"

#include <utility>

namespace shopwire::cli {

Options port_options() {
  return {{"port", "PORT", "/dev/ttyUSB0, COM12, tcp://HOST:PORT or rfc2217://HOST:PORT"},
          {"baud", "N", "110 to 128000"},
          {"parity", "NAME", "none, odd, even, mark or space"},
          {"data-bits", "7|8", "bits in a character"}};
}

Setting setting(const Context& context, std::string_view option, std::string_view section, std::string_view key) {
  return context.option(option).or_else(context.ini().get(section, key));
}

Parity read_parity(const Setting& setting, Parity otherwise) {
  const int index =
      setting.choice({"none", "odd", "even", "mark", "space", "n", "o", "e", "m", "s"}, static_cast<int>(otherwise));
  return static_cast<Parity>(index % 5);
}

LineSettings read_line_settings(const Context& context, std::string_view section, const LineSettings& usual) {
  return {setting(context, "baud", section, "BAUD").integer(110, 128'000, usual.baud),
          setting(context, "data-bits", section, "DATA_BITS").integer(7, 8, usual.data_bits),
          read_parity(setting(context, "parity", section, "PARITY"), usual.parity)};
}

PortOptions read_port(const Context& context, std::string_view section, const LineSettings& usual) {
  const Setting name = setting(context, "port", section, "PORT");
  if (!name) context.fail_unset("the port", strf("Pass --port, or set PORT in [{}]", section));
  PortOptions port{name.text(), read_line_settings(context, section, usual), context.lock_wait()};
  if (const Setting settle = context.ini().get(section, "SETTLE")) port.settle = settle.seconds(0, {});
  port.link_timeout = context.ini().get(section, "LINK_TIMEOUT").seconds(3, port.link_timeout);
  return port;
}

void log_outage(Context& context, const Error& error) {
  context.log_failure(error);
  if (context.has("duration")) context.exit_code = static_cast<int>(error.code);
}

Instant end_of_duration(const Context& context) {
  return real_clock().now() + context.option("duration").seconds(0, 24h * 3650);
}

void keep_connected(Context& context, const PortOptions& port, Instant end, const std::function<void(Line&)>& work) {
  // A job that is meant to end by itself must not wait for ever for a server that was never there.
  const bool is_service = !context.has("count");
  if (is_service) outlive_hangups();
  bool was_open = false;
  std::optional<Error> outage;
  try {
    do {
      try {
        Line line = Line::open(port, context.trace());
        if (outage) context.note(strf("{} is back", port.name));
        was_open = true;
        outage.reset();
        return work(line);
      } catch (Error& error) {
        const bool may_come_up = is_service && error.kind == Failure::unreachable;
        if (error.code != Exit::port || !(was_open || may_come_up)) throw;
        const bool first = !std::exchange(outage, error);
        error.cause += "; waiting for it to come back";
        // An adapter is unplugged by somebody who knows it. A device server dies unseen.
        if (first && port.remote()) context.log_failure(error);
        if (first && !port.remote()) context.warn(error.cause);
      }
      real_clock().sleep_until(std::min(end, real_clock().now() + 250ms));
    } while (real_clock().now() < end);
  } catch (const Error& error) {
    if (error.code != Exit::interrupted || stopped_by_hangup()) throw;
  }
  if (outage) throw Error(*outage);
}

}  // namespace shopwire::cli
