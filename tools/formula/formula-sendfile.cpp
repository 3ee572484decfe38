#include "formula/send.hpp"

#include "cli/formula/settings.hpp"
#include "cli/tools.hpp"
#include "formula/intel_hex.hpp"
#include "records/csv.hpp"
#include "records/table.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

constexpr std::size_t max_terminal_file = std::size_t{16} << 20;

bool names_fields(const Strings& cells, const Table& table) {
  return std::equal(
      cells.begin(), cells.end(), table.fields.begin(), table.fields.end(),
      [](const std::string& cell, const TableField& field) { return column_key(cell) == column_key(field.name); });
}

Strings read_records(const Context& context, int address, const std::optional<Table>& table) {
  const TextFile file = context.read_text(context.arguments()[0], max_terminal_file);
  const bool csv = format_implied_by(file.name) == Format::csv;
  const std::string separator =
      read_separator(context.option("separator"), std::string(1, csv ? guess_separator(file.text) : '|'));
  Strings records;
  file.each_line([&](std::string_view line, int /*number*/) {
    if (trim(line).empty() || (csv && line.size() == 5 && line.starts_with("sep="))) return;
    line = separator == "\t" ? line.substr(0, line.find_last_not_of(' ') + 1) : trim_end(line);
    Strings fields = csv ? CsvReader(line, separator[0]).next().value() : split(replace_all(line, separator, "|"), '|');
    if (trim(join(fields, "")).empty() || (csv && table && records.empty() && names_fields(fields, *table))) return;
    if (csv ? join(fields, "").find('|') != std::string::npos
            : separator != "|" && line.find('|') != std::string_view::npos)
      fail(Exit::usage, "a field has |, which separates fields on the wire");
    while (table && fields.size() > table->fields.size() && fields.back().empty()) fields.pop_back();
    if (table) table->check(fields);
    records.push_back(join(fields, "|"));
    require_plain("the record", records.back(), longest_record_for(address));
  });
  if (records.empty()) fail(Exit::usage, strf("{} has no records", file.name));
  return records;
}

void check_for_satellite(const Context& context, const Strings& records) {
  if (context.has("single") && records.size() != 1)
    fail(Exit::usage, strf("--single sends one record, but the file has {}", records.size()));
  if (const std::size_t size = join(records, "").size(); size > satellite_file_memory) {
    fail_with(ResultCode::memory_full, Exit::usage,
              strf("the records have {} bytes, but a satellite holds {} (60 KB)", size, satellite_file_memory));
  }
}

void run_sendfile(Context& context) {
  context.expect_arguments(1, 1);
  const int address = read_formula_id(context);
  const auto terminal = context.option("terminal").integer(1, 99);
  if (is_satellite(address) && !terminal) fail(Exit::usage, "a file for a satellite needs --terminal N");
  if (!is_satellite(address) && (terminal || context.has("single") || context.has("wait")))
    fail(Exit::usage, "--terminal, --single and --wait go with a satellite's --id");
  const auto table = terminal ? std::nullopt : read_table_definition(context, address);
  const Duration wait = context.option("wait").seconds(0, {});
  const Strings records = read_records(context, address, table);
  if (terminal) check_for_satellite(context, records);
  if (table) table->commands(records.size());
  if (context.has("dry-run")) return print(join(records, "\n") + '\n');
  FormulaLink link(context, address);
  Exchange& exchange = link.exchange();
  if (!terminal) {
    send_to_terminal(exchange, address, records, table, context);
  } else {
    if (context.has("replace")) cancel_file(exchange, address, *terminal);
    if (context.has("single")) send_single(exchange, address, *terminal, records[0]);
    if (!context.has("single")) send_through_satellite(exchange, address, *terminal, records, context);
    if (context.has("wait")) wait_for_delivery(exchange, address, *terminal, wait);
  }
  if (context.displays()) Context::display(join(records, "\n") + '\n');
}

void run_hexload(Context& context) {
  context.expect_arguments(1, 1);
  const int address = read_formula_id(context);
  if (is_satellite(address)) fail_with(ResultCode::address, Exit::usage, "a program goes to a terminal, 1 to 99");
  const Strings lines = check_intel_hex(context.read_text(context.arguments()[0], max_terminal_file));
  if (context.has("dry-run"))
    return context.note(strf("dry run: the file is in order, with {}", counted(lines.size(), "record")));
  if (!context.has("allow-assumed")) {
    fail(Exit::usage,
         "the file is in order, but how a program is loaded is assumed, and a wrong guess could leave the terminal "
         "without one",
         "Save its data first, then pass --allow-assumed");
  }
  load_program(FormulaLink(context, address).exchange(), address, lines, context);
}

}  // namespace

Tool formula_sendfile() {
  return formula_tool(
      {.name = "formula-sendfile",
       .summary = "send a file to a terminal, in its cradle or through a satellite",
       .usages = {"FILE [--id N]", "FILE --id SATELLITE --terminal N"},
       .details = "FILE has a record on each line, in ASCII, with | between fields; a .csv file is read as CSV. All of "
                  "it is checked first. If "
                  "the memory fills or an acknowledgement is lost, the file is cancelled, and in the second case begun "
                  "again.\n\n"
                  "For a cradle, TABLE and FIELDS in [terminal N] define the table, which replaces any of that name. A "
                  "field is NAME:LENGTH, "
                  "then any of :left, :zero, :digits or a range such as :A-Z. Without them the records are added to "
                  "the open file, which "
                  "cannot be cancelled: a lost acknowledgement is then code 9.",
       .example = "formula-sendfile prices.txt --id 1 --table PRICES --fields "
                  "CODE:13:digits,NAME:20:left\nformula-sendfile prices.txt --id 101 --terminal 1 --wait 60",
       .options = {id_option,
                   {"terminal", "N", "the terminal that the satellite is to give it to"},
                   {"single", "", "send a file of one record with one command"},
                   {"replace", "", "first cancel a file that still waits for that terminal"},
                   {"wait", "SECONDS", "wait so long for the terminal to fetch it; otherwise code 7"},
                   {"table", "NAME", "in place of TABLE"},
                   {"fields", "LIST", "in place of FIELDS"},
                   {"separator", "CHARACTER", "between the fields in FILE"},
                   dry_run_option},
       .run = run_sendfile});
}

Tool formula_hexload() {
  return formula_tool({.name = "formula-hexload",
                       .summary = "load a program into a terminal",
                       .usages = {"FILE.HEX [--id N] --allow-assumed"},
                       .details =
                           "It checks the Intel HEX file, sends each line as a record, and starts the program. No "
                           "manual prints this exchange, so it needs "
                           "--allow-assumed. Download the terminal's data first. --dry-run only checks the file.",
                       .example = "formula-hexload F734.HEX --id 1 --allow-assumed",
                       .options = {id_option, allow_assumed_option, dry_run_option},
                       .run = run_hexload});
}

}  // namespace shopwire::cli
