#pragma once

#include "dct/exchange.hpp"

namespace shopwire::dct {

/// The longest frame that all terminals on a line are sure to take.
constexpr std::size_t longest_broadcast = 128;

/// A command that a user has asked for, checked and ready to be sent.
struct Order {
  std::string body;
  Traits traits;
  bool raw = false;             ///< It is sent just as it was written.
  std::string place{};          ///< In a script.
  std::string enhanced_body{};  ///< If a terminal in the enhanced mode needs another.

  Command command() const { return command_of(body); }
  /// The bodies of its frames: key commands and records may need several. A clock is set to the time of this call.
  Strings frames(std::size_t frame_size) const;
};

/// What decides whether an order may be sent.
struct OrderRules {
  std::size_t frame_size = Settings{}.frame_size;
  bool broadcast = false;
  bool allow_assumed = false;
};

/// `name` is one of order_words(). Anything wrong is a usage error.
Order prepare_order(std::string_view name, const Strings& arguments, const OrderRules& rules);

/// An order for each line, except those that are blank or begin with #.
std::vector<Order> parse_script(const TextFile& script, const OrderRules& rules);

}  // namespace shopwire::dct
