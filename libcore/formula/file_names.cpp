#include "formula/file_names.hpp"

#include "formula/commands.hpp"
#include "formula/passes.hpp"

namespace shopwire::formula {

std::optional<DeviceFile> peek_at_heading(Exchange& exchange, int terminal, const std::string& name) {
  const std::string first =
      exchange.peek(terminal, body_of(Command::download, name.empty() ? "*" : padded_name(name))).front();
  if (first == Status::no_file || first == Status::end_of_transfer || first == Status::end_of_file) return {};
  if (is_complaint(first)) fail_answer(terminal, info(Command::download).what, first);
  return file_for(first, exchange.settings());
}

std::string likely_file_name(Exchange& exchange, int terminal, const std::string& name) {
  for (const std::string& other : {upper(name), lower(name)}) {
    const auto exists = [&] { return peek_at_heading(exchange, terminal, other).has_value(); };
    // The terminal of f734drv is sent only that driver's commands, and its names are in capitals.
    const bool may_ask = other != name && (exchange.settings().reset_index || other == upper(name));
    if (may_ask && result_or(false, exists, concerns_one_device)) return other;
  }
  if (!exchange.settings().reset_index) return {};
  return result_or(
      "", [&] { return open_file_name(exchange, terminal); }, concerns_one_device);
}

}  // namespace shopwire::formula
