#include "dct/files.hpp"

#include "cli/dct/settings.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace dct;

void change_list(Context& context, const std::string& addresses, std::string_view action) {
  const char file = require_file(context.option(action).text(), validation_files);
  const std::string records = parse_file(file, context.read_text(context.arguments()[0], max_load_file));
  if (records.empty() && action != "replace") fail(Exit::usage, strf("{} has no records", context.arguments()[0]));
  if (context.has("dry-run"))
    return context.note(
        strf("dry run: would {} {} in file {}", action, counted(split(records, rs).size() - 1, "record"), file));
  DctLink link(context);
  for_each_terminal(addresses, [&](char address) {
    if (action == "add") return add_records(link.exchange(), address, file, records, context);
    if (action == "delete") return delete_records(link.exchange(), address, file, records);
    // Nobody must be turned away because the list is only half there.
    link.service().while_out(address, [&] { replace_records(link.exchange(), address, file, records, context); });
  });
}

void run_load(Context& context) {
  context.expect_arguments(1, 1);
  const std::string addresses = read_dct_addresses(context);
  Strings actions{"replace", "add", "delete"};
  std::erase_if(actions, [&](const std::string& action) { return !context.has(action); });
  if (actions.size() > 1) fail(Exit::usage, "give one of --replace, --add and --delete");
  if (!actions.empty()) return change_list(context, addresses, actions[0]);
  const LoadPlan plan = read_load_plan(context, to_path(context.arguments()[0]));
  if (context.has("dry-run")) {
    for (const PlannedFile& each : plan.files)
      context.note(
          strf("dry run: file {}: {} bytes, allocated as {}", each.file, each.records.size(), each.allocation));
    return;
  }
  DctLink link(context);
  for_each_terminal(addresses, [&](char address) {
    load_terminal(link.exchange(), link.service(), link.collector(), address, plan, context);
  });
}

void run_dump(Context& context) {
  context.expect_arguments(1, 2);
  const char file = require_file(context.arguments()[0], "0123456789ae");
  const std::string addresses = read_dct_addresses(context);
  if (addresses.size() > 1) fail(Exit::usage, "a dump is of one terminal");
  const std::string name = context.argument(1, "-");
  const OutputStyle style = context.style(name);
  const Layout layout{{.name = "record", .kind = Kind::text}};
  Output output(name, context);
  const Strings records = read_records(DctLink(context).exchange(), addresses[0], file, context);
  output.write(style.header(layout));
  for (const std::string& record : records) output.write(style.record(layout, {shown_text(record)}));
  output.commit();
}

void run_cfr(Context& context) {
  context.expect_arguments(1, 1);
  const std::string addresses = read_dct_addresses(context);
  const Routine routine = read_routine(context, context.arguments()[0]);
  if (context.has("dry-run"))
    return context.note(strf("dry run: the routine needs {} paragraphs", routine.paragraphs()));
  DctLink link(context);
  for_each_terminal(addresses, [&](char address) {
    link.service().while_out(address, [&] { load_routine(link.exchange(), address, routine, context); });
  });
}

}  // namespace

Tool dct_load() {
  return {
      .name = "dct-load",
      .summary = "load a terminal's files, or change one validation list",
      .usages = {"FOLDER [--address LIST]", "FILE --replace|--add|--delete N"},
      .details =
          "FOLDER holds a text file for each of the terminal's, with a record on each line. A name may go on after a "
          "dash, as in 2-badges.txt:\n"
          "  0.txt     the parameter record, then up to 64 programs (needed)\n"
          "  1.txt     fast-clock periods, as 0700:0830\n"
          "  2-7.txt   validation lists\n"
          "  8.txt     10 to 1000 messages; a blank line is a gap (needed)\n"
          "  a.txt     the key map of a Model 200\n  e.txt     sent as it is\n"
          "  plan.ini  optional: SIZE_f=bytes, NUMERIC_f=1, ALLOCATE_f=text of 9B, POLLING=text of CMD 8, CFR=file\n\n"
          "A load wipes the terminal, so the transactions that wait there are saved first. It sets the clock, and ends "
          "in service. Lists get room "
          "to double, and transactions the rest of the memory.",
      .example = "dct-load clocking --address a-d\ndct-load new-staff.txt --add 2 --address a-d",
      .options = Options{address_option,
                         {"replace", "N", "make FILE the whole of list N, 2 to 7"},
                         {"add", "N", "add FILE's records to it"},
                         {"delete", "N", "delete them from it"},
                         save_option,
                         sequence_option,
                         allow_assumed_option,
                         dry_run_option} +
                 port_options(),
      .run = run_load};
}

Tool dct_dump() {
  return {.name = "dct-dump",
          .summary = "write one of a terminal's files as text",
          .usages = {"N [FILE]"},
          .details =
              "N is 0 to 9, a or e. The text has a record on each line, as dct-load takes it, and goes to standard "
              "output unless FILE is given. Reading file 9 "
              "leaves its transactions in the terminal.",
          .example = "dct-dump 2 badges.txt --address a",
          .options = Options{address_option, format_option} + port_options(),
          .run = run_dump};
}

Tool dct_cfr() {
  return {.name = "dct-cfr",
          .summary = "relocate a custom function routine and load it",
          .usages = {"FILE.EXE --allow-assumed"},
          .details =
              "FILE.EXE is a DOS program. The order of bytes in the commands, and the jump to its entry point, are "
              "assumed. --dry-run only checks the file. "
              "If the transaction file has all the free memory, load the routine with dct-load and plan.ini instead.",
          .example = "dct-cfr ROUTINE.EXE --address a --allow-assumed",
          .options = Options{address_option, allow_assumed_option, dry_run_option} + port_options(),
          .run = run_cfr};
}

}  // namespace shopwire::cli
