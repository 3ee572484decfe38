#include "formula/settings.hpp"

#include <algorithm>

namespace shopwire::formula {
namespace {

Member read_member(const Config& config, int address, bool erase) {
  const std::string section = device_name(address);
  const auto& device = keys_of<DeviceKeys>();
  const auto& satellite = keys_of<SatelliteKeys>();
  const auto& terminal = keys_of<TerminalKeys>();
  const Settings own = read_settings(config, address, Settings{}.timeout);
  const std::string file =
      config.get(device.file, section).value_or(strf("{}{:02}.DAT", is_satellite(address) ? "SAT" : "TERM", address));
  return {.collect = {.address = address,
                      .name = is_satellite(address) ? "" : config.get(terminal.name, section).value_or(""),
                      .style = read_record_style(config, address, FileSettings(config, {}).style(file)),
                      .append = config.get(device.append, section),
                      .erase = erase || config.get(device.erase, section),
                      .table = is_satellite(address) ? "" : config.get(terminal.table, section).value_or(""),
                      .may_be_absent = true},
          .file = file,
          .tx_sleep = own.tx_sleep,
          .by_record = config.get(device.by_record, section),
          .immediate = is_satellite(address) && config.get(satellite.mode, section) == SatelliteMode::immediate,
          .radio = config.get(satellite.polling, section),
          .group = config.get(satellite.group, section),
          .range = config.get(satellite.terminals, section),
          .ack_sleep = own.ack_sleep,
          .reset_index = own.reset_index};
}

void add_members(std::vector<Member>& members, const Config& config, std::string_view kind, WholeNumber addresses,
                 bool erase) {
  for (const int address : config.ini().numbered_sections(kind)) {
    addresses.parse(strf("the number of [{} {}]", kind, address), std::to_string(address));
    Member member = read_member(config, address, erase);
    if (config.get(keys_of<DeviceKeys>().enabled, device_name(address))) members.push_back(std::move(member));
  }
}

}  // namespace

int parse_address(std::string_view what, std::string_view text) {
  try {
    return require_int(what, text, 1, last_address);
  } catch (const Error& error) {
    fail_with(ResultCode::address, error.code, error.cause);
  }
}

std::string parse_separator(std::string_view what, std::string_view text) {
  if (count_characters(text) == 1) return std::string(text);
  if (all_digits(text)) return {static_cast<char>(require_int(what, text, 9, 126))};
  const std::string name = lower(trim(text));
  if (name != "tab" && name != "\\t" && name != "space")
    fail(Exit::usage, strf("{} is {}, but must be one character, its decimal code, tab or space", what, quote(text)));
  return name == "space" ? " " : "\t";
}

const Choice<Check>& checks() {
  static const Choice<Check> names{{"sum", Check::sum}, {"xor", Check::exclusive_or}, {"none", Check::none}};
  return names;
}

Settings read_settings(const Config& config, std::optional<int> address, std::optional<Duration> timeout) {
  const std::string section = address ? device_name(*address) : "formula";
  const auto& terminal = keys_of<TerminalKeys>();
  const Duration tx_sleep = config.get(terminal.tx_sleep, section);
  return {.timeout = config.unless_given(timeout, keys().timeout),
          .retries = config.get(keys().retries),
          .tx_sleep = tx_sleep,
          .check = config.get(keys().check),
          .order = config.get(keys().digit_order),
          .compress = config.get(keys().compress),
          .heading_count = config.get(keys().heading_count),
          .source_byte = config.get(keys().source_byte),
          .ack_sleep = config.is_set(terminal.tx_sleep, section) ? tx_sleep : Duration{},
          .reset_index = config.get(terminal.reset_index, section)};
}

RecordStyle read_record_style(const Config& config, int address, const OutputStyle& style) {
  return {style, config.get(keys_of<DeviceKeys>().separator, device_name(address)).value_or(RecordStyle{}.separator)};
}

BarcodeRule read_barcode_rule(const Config& config, int address) {
  const std::string section = device_name(address);
  const auto& device = keys_of<DeviceKeys>();
  return {static_cast<std::size_t>(config.get(device.barcode_field, section) - 1),
          static_cast<std::size_t>(config.get(device.barcode_size, section)), config.get(device.check_digit, section)};
}

std::optional<Table> read_table_definition(const Config& config, int terminal, const TableChoice& chosen) {
  const std::string section = device_name(terminal);
  const auto& own = keys_of<TerminalKeys>();
  const Strings tables = table_names(config.get(own.table, section).value_or(""));
  const auto name = chosen.name || tables.empty() ? chosen.name : tables.front();
  auto fields = chosen.fields ? chosen.fields : config.get(own.fields, section);
  if (!name && !fields) return {};
  const auto listed = std::ranges::find(tables, name.value_or(""));
  const auto place = static_cast<std::size_t>(listed == tables.end() ? 0 : listed - tables.begin());
  if (fields && !chosen.fields && (tables.size() > 1 || fields->find('|') != std::string::npos)) {
    const Strings lists = split(*fields, '|');
    const bool is_known = place < lists.size() && (listed != tables.end() || lists.size() == 1);
    fields = is_known ? std::optional(lists[place]) : std::nullopt;
  }
  if (!name || !fields)
    fail(Exit::usage, strf("a table for terminal {} needs both TABLE and FIELDS", terminal),
         "For several tables, put commas between the names in TABLE, and | between their lists in FIELDS");
  const int number = config.get(own.table_number, section) + static_cast<int>(place);
  if (number > last_table)
    fail(Exit::usage, strf("the table {} would have the number {}, but the last is {}", *name, number, last_table));
  return at_place(chosen.fields ? "--fields" : config.source_of(own.fields, section),
                  [&] { return Table::require(*name, number, *fields); });
}

std::optional<Table> read_fields_to_check(const Config& config, int terminal, const TableChoice& chosen) {
  if (!chosen.fields && !config.get(keys_of<TerminalKeys>().fields, device_name(terminal))) return {};
  const Strings tables = table_names(config.get(keys_of<TerminalKeys>().table, device_name(terminal)).value_or(""));
  return read_table_definition(
      config, terminal,
      {.name = chosen.name.value_or(tables.empty() ? "ANY" : tables.front()), .fields = chosen.fields});
}

std::vector<Member> read_members(const Config& config, bool erase_all) {
  std::vector<Member> members;
  add_members(members, config, "terminal", {1, new_satellite - 1}, erase_all);
  add_members(members, config, "satellite", {new_satellite, last_address}, erase_all);
  for (const Member& member : members) {
    if (member.immediate && members.size() > 1)
      fail(Exit::usage,
           strf("{} is in immediate mode, so it must be alone on its line", device_name(member.collect.address)));
  }
  return members;
}

std::vector<int> configured_addresses(const Config& config) {
  std::vector<int> addresses;
  for (const Member& member : read_members(config)) addresses.push_back(member.collect.address);
  const bool has_members =
      !config.ini().numbered_sections("terminal").empty() || !config.ini().numbered_sections("satellite").empty();
  if (!has_members && config.get(keys().port)) addresses.push_back(config.get(keys().id));
  return addresses;
}

PollOptions read_poll_options(const Config& config) {
  return {.pause = config.get(keys().pause),
          .interval = config.get(keys().interval),
          .group_time = config.get(keys().group_time),
          .dead_interval = config.get(keys().dead_interval),
          .off_retries = config.get(keys().off_retries),
          .report_off_failure = config.get(keys().report_off_failure),
          .acknowledge_immediate = config.get(keys().acknowledge_immediate)};
}

}  // namespace shopwire::formula
