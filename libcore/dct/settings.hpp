#pragma once

#include "cli/collecting.hpp"
#include "cli/serial.hpp"
#include "dct/load.hpp"

namespace shopwire::cli {

PortOptions read_dct_port(const Context& context);
dct::Settings read_dct_settings(const Context& context);
dct::TransactionShape read_transaction_shape(const Context& context);

/// TERMINALS, or --terminals; empty if neither is set.
std::string configured_terminals(const Context& context);
/// --address, or else the only configured terminal, or else a.
std::string read_dct_addresses(const Context& context);

/// The file in which transactions are saved before a terminal is wiped.
std::string rescue_file(const Context& context);

/// How transactions are written to that file, and answered.
dct::CollectOptions read_collect_options(Context& context, const std::string& file);

constexpr std::size_t max_load_file = std::size_t{2} << 20;

/// Without --allow-assumed or --dry-run, a routine is a usage error.
dct::Routine read_routine(const Context& context, const std::string& file);

/// Reads and checks a folder of text files, and its plan.ini.
dct::LoadPlan read_load_plan(Context& context, const Path& folder);

/// An open line, and what works on it.
class DctLink {
 public:
  explicit DctLink(Context& context);

  dct::Exchange& exchange() { return exchange_; }
  dct::Service& service() { return service_; }
  /// Saves into rescue_file(), which is locked from the first call on.
  dct::Collector& collector();

 private:
  Context& context_;
  dct::Settings settings_;
  PortOptions port_;
  Line line_;
  dct::Exchange exchange_;
  dct::Service service_;
  std::unique_ptr<Journal> journal_;
  std::optional<dct::Collector> collector_;
};

/// As for_each_device(), for terminals' addresses.
void for_each_terminal(std::string_view addresses, const std::function<void(char)>& work);

constexpr Option address_option{"address", "LIST", "the terminal, a-y or 0-6, or a list such as a-d,0"};
constexpr Option sequence_option{"sequence", "", "transactions end with a sequence number"};
constexpr Option save_option{
    "save", "FILE", "where transactions are saved before a terminal is wiped (default FILE in [dct], or DCT.ASC)"};

}  // namespace shopwire::cli
