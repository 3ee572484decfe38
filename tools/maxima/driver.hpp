#pragma once

#include "cli/context.hpp"
#include "maxima/exchange.hpp"

// What the scale tools share: their settings, their socket, and the first of their arguments.

namespace shopwire::cli {

maxima::Model read_model(const Context& context);
maxima::Network read_network(Context& context);

struct TicketSettings {
  bool append = true;
  int end_code = 0;
};

TicketSettings read_ticket_settings(const Context& context);

int read_decimals(const Context& context);

/// Tells wmsync that another tool is about to change PLUs there.
void note_plu_change(const Context& context, const maxima::Network& network, maxima::Destination to);

/// An open socket and the exchange on it.
class Shop {
 public:
  Shop(Context& context, const maxima::Network& network);
  maxima::Exchange& exchange() { return exchange_; }

 private:
  std::unique_ptr<Datagrams> socket_;
  maxima::Exchange exchange_;
};

/// A driver's arguments, taken from the left. Those that are left out take their defaults.
class DriverArguments {
 public:
  explicit DriverArguments(Strings words) : words_(std::move(words)) {}

  bool empty() const { return next_ == words_.size(); }
  /// Whether there is a single argument, and it can only be a file's name.
  bool file_alone() const;
  bool number_follows() const;
  /// A driver that erases has no defaults: fails unless at least `count` arguments remain.
  void require(std::size_t count) const;

  maxima::Destination destination();
  int number(std::string_view what, int max, int otherwise);
  maxima::Range range(const maxima::RecordType& type);
  /// The default is the driver's name without "wm", in capitals, with ".ASC".
  std::string file(std::string_view tool);
  /// Fails if any are left over.
  void finish() const;

 private:
  Strings words_;
  std::size_t next_ = 0;
};

/// The record type that a driver such as wmplr serves.
maxima::RecordType type_of_driver(std::string_view name, const maxima::Model& model = {});

/// The sentence on defaults and the table of columns, for a driver's help.
std::string record_details(const maxima::RecordType& type, std::string_view tool);

constexpr Option verify_option{"verify", "", "read back what was written; a difference is code 7"};

}  // namespace shopwire::cli
