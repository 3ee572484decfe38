#include "cli/formula/settings.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

Duration milliseconds(const Setting& setting, Duration otherwise) {
  return setting ? from_seconds(setting.real(0, 600'000, 0) / 1000) : otherwise;
}

Duration read_tx_sleep(const Context& context, int address) {
  return milliseconds(device_setting(context, address, "TX_SLEEP"), Settings{}.tx_sleep);
}

Member read_member(const Context& context, int address) {
  const auto get = [&](std::string_view key) { return device_setting(context, address, key); };
  Member member;
  member.file = get("FILE").text(strf("{}{:02}.DAT", is_satellite(address) ? "SAT" : "TERM", address));
  member.collect = {address,
                    {},
                    read_record_style(context, address, member.file),
                    get("APPEND").flag(true),
                    context.has("erase") || get("ERASE").flag()};
  member.tx_sleep = read_tx_sleep(context, address);
  member.by_record = get("DOWNLOAD").choice({"file", "record"}, 0) == 1;
  member.immediate = is_satellite(address) && get("MODE").choice({"network", "immediate"}, 0) == 1;
  member.radio = get("POLLING").flag(true);
  member.group = get("GROUP").integer(1, 6, 1);
  if (const Setting range = get("TERMINALS")) member.range = TerminalRange::require(range.source, range.text());
  return member;
}

}  // namespace

PortOptions read_formula_port(const Context& context) { return read_port(context, "formula", usual_line); }

Settings read_formula_settings(const Context& context) {
  const auto get = [&](std::string_view key) { return context.ini().get("formula", key); };
  Settings settings;
  settings.timeout = context.option("timeout").or_else(get("TIMEOUT")).seconds(0.001, settings.timeout);
  settings.retries = get("RETRIES").integer(0, 100, settings.retries);
  settings.tx_sleep = milliseconds(get("TX_SLEEP"), settings.tx_sleep);
  settings.check = get("CHECK").choice({"sum", "xor", "none"}, settings.check);
  settings.order = get("DIGIT_ORDER").choice({"low-first", "high-first"}, settings.order);
  settings.compress = get("COMPRESS").flag();
  settings.heading_count = get("HEADING_COUNT").flag(true);
  settings.source_byte = get("SOURCE_BYTE").flag();
  settings.allow_assumed = context.has("allow-assumed");
  return settings;
}

int read_formula_id(const Context& context) {
  const Setting id = setting(context, "id", "formula", "ID");
  try {
    return id.integer(1, last_address, 1);
  } catch (const Error& error) {
    fail_with(ResultCode::address, error.code, error.cause);
  }
}

Setting device_setting(const Context& context, int address, std::string_view key) {
  return context.ini().get(device_name(address), key).or_else(context.ini().get("formula", key));
}

std::string read_separator(const Setting& setting, const std::string& otherwise) {
  std::string text = setting.text(otherwise);
  if (count_characters(text) == 1) return text;
  if (all_digits(text)) return {static_cast<char>(require_int(setting.source, text, 9, 126))};
  return setting.choice({"tab", "\\t", "space"}, 0) == 2 ? " " : "\t";
}

RecordStyle read_record_style(const Context& context, int address, const std::string& file) {
  return {context.style(file),
          read_separator(context.option("separator").or_else(device_setting(context, address, "SEPARATOR")), " ")};
}

BarcodeRule read_barcode_rule(const Context& context, int address) {
  const auto get = [&](std::string_view key) { return device_setting(context, address, key); };
  return {static_cast<std::size_t>(get("BARCODE_FIELD").integer(1, 99, 1) - 1),
          static_cast<std::size_t>(get("BARCODE_SIZE").integer(0, 32, 0)),
          get("CHECK_DIGIT").choice({"none", "ean", "code39", "2of5", "msi"}, CheckDigit::none)};
}

std::optional<Table> read_table_definition(const Context& context, int terminal) {
  const Setting name = context.option("table").or_else(device_setting(context, terminal, "TABLE"));
  const Setting fields = context.option("fields").or_else(device_setting(context, terminal, "FIELDS"));
  if (!name && !fields) return {};
  if (!name || !fields) fail(Exit::usage, strf("a table for terminal {} needs both TABLE and FIELDS", terminal));
  const int number = device_setting(context, terminal, "TABLE_NUMBER").integer(0, 14, 0);
  return at_place(fields.source, [&] { return Table::require(name.text(), number, fields.text()); });
}

std::vector<Member> read_members(const Context& context) {
  std::vector<Member> members;
  for (const bool satellites : {false, true}) {
    const char* family = satellites ? "satellite" : "terminal";
    for (const int address : context.ini().numbered_sections(family)) {
      require_int(strf("the number of [{} {}]", family, address), std::to_string(address),
                  satellites ? new_satellite : 1, satellites ? last_address : 99);
      Member member = read_member(context, address);
      if (device_setting(context, address, "ENABLED").flag(true)) members.push_back(std::move(member));
    }
  }
  for (const Member& member : members) {
    if (member.immediate && members.size() > 1)
      fail(Exit::usage,
           strf("{} is in immediate mode, so it must be alone on its line", device_name(member.collect.address)));
  }
  return members;
}

PollOptions read_poll_options(const Context& context) {
  const auto get = [&](std::string_view key) { return context.ini().get("formula", key); };
  const PollOptions usual;
  return {milliseconds(get("SLEEP"), usual.pause),
          get("INTERVAL").seconds(0, usual.interval),
          milliseconds(get("GROUP_TIME"), usual.group_time),
          get("DEAD_INTERVAL").seconds(0, usual.dead_interval),
          get("SAT_OFF_RETRY").integer(0, 1000, usual.off_retries),
          get("SAT_OFF_FLAG").flag(usual.report_off_failure),
          get("IMMEDIATE_ACK").flag()};
}

FormulaLink::FormulaLink(Context& context, int address)
    : settings_(read_formula_settings(context)),
      line_(Line::open(read_formula_port(context), context.trace())),
      exchange_(line_, settings_) {
  exchange_.settings().tx_sleep = read_tx_sleep(context, address);
}

Tool formula_tool(Tool tool) {
  tool.options = tool.options + port_options();
  tool.error_detail = [](const Error& error) {
    const ResultCodes codes = result_codes(error);
    return codes.extended == 0 ? strf("ResultCode {}", codes.result)
                               : strf("ResultCode {}, extended {}", codes.result, codes.extended);
  };
  return tool;
}

}  // namespace shopwire::cli
