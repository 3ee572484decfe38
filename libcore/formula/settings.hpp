#pragma once

#include "formula/keys.hpp"
#include "formula/table.hpp"
#include "records/file_settings.hpp"

// The Formula part of PARGAT.INI. A device's section has its name, as device_name() gives it.

namespace shopwire::formula {

inline const Keys& keys() { return keys_of<Keys>(); }

/// With an address, also that device's own settings. `timeout` takes the place of TIMEOUT.
Settings read_settings(const Config& config, std::optional<int> address = {}, std::optional<Duration> timeout = {});

RecordStyle read_record_style(const Config& config, int address, const OutputStyle& style);
BarcodeRule read_barcode_rule(const Config& config, int address);

/// What the command line says in place of TABLE and FIELDS.
struct TableChoice {
  std::optional<std::string> name;
  std::optional<std::string> fields;
};

/// A satellite defines no table, so for a file that goes through one, FIELDS alone is enough.
std::optional<Table> read_fields_to_check(const Config& config, int terminal, const TableChoice& chosen);

std::optional<Table> read_table_definition(const Config& config, int terminal, const TableChoice& chosen = {});

/// The enabled devices, still without journals.
std::vector<Member> read_members(const Config& config, bool erase_all = false);
/// Theirs or, if PARGAT.INI has a port and no section for any device, ID.
std::vector<int> configured_addresses(const Config& config);
PollOptions read_poll_options(const Config& config);

}  // namespace shopwire::formula
