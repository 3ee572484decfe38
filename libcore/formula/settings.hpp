#pragma once

#include "cli/serial.hpp"
#include "formula/poller.hpp"
#include "formula/table.hpp"

namespace shopwire::cli {

PortOptions read_formula_port(const Context& context);
formula::Settings read_formula_settings(const Context& context);

/// The address that --id or ID names.
int read_formula_id(const Context& context);
/// "terminal 3" or "satellite 101", which is also the device's section. A key that it lacks is taken from [formula].
Setting device_setting(const Context& context, int address, std::string_view key);

/// One character, its decimal code as the control had it, or "tab" or "space".
std::string read_separator(const Setting& setting, const std::string& otherwise);
formula::RecordStyle read_record_style(const Context& context, int address, const std::string& file);
formula::BarcodeRule read_barcode_rule(const Context& context, int address);
std::optional<formula::Table> read_table_definition(const Context& context, int terminal);

/// The enabled devices of PARGAT.INI, still without journals.
std::vector<formula::Member> read_members(const Context& context);
formula::PollOptions read_poll_options(const Context& context);

/// An open line and the exchange on it, for one device.
class FormulaLink {
 public:
  FormulaLink(Context& context, int address);
  formula::Exchange& exchange() { return exchange_; }

 private:
  formula::Settings settings_;
  Line line_;
  formula::Exchange exchange_;
};

/// Adds the port's options, and the control's result codes on error lines.
Tool formula_tool(Tool tool);

constexpr Option id_option{"id", "N", "the device: 1-99 a terminal, 100-199 a satellite"};

}  // namespace shopwire::cli
