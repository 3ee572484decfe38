#pragma once

#include "base/text.hpp"
#include "dct/command_table.hpp"

// The words by which dct-cmd and its scripts name the commands.

namespace shopwire::dct {

struct OrderWord {
  std::string_view name;
  std::string_view arguments;  ///< As check_argument_count() takes them.
  Command command;
  /// Checks the arguments, and returns what follows the command's bytes. Null if nothing does.
  std::string (*data)(const Strings& arguments) = nullptr;
  std::string_view own_help{};  ///< In place of the command's.

  std::string help() const;
};

std::span<const OrderWord> order_words();

}  // namespace shopwire::dct
