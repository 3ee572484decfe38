#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "maxima/lines.hpp"
#include "maxima/transfer.hpp"
#include "records/table.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

std::vector<Record> select_records(Context& context, const RecordType& type, std::string_view name, Charset charset) {
  DriverArguments arguments(context.arguments());
  const auto to = arguments.file_alone() ? std::nullopt : std::optional(arguments.destination());
  if (context.has("now")) {
    arguments.finish();
    return {clock_record(to.value_or(Destination{}), DateTime::now())};
  }
  const bool whole_file = !arguments.empty() && !arguments.number_follows();
  const Range range = whole_file ? Range{0, last_register} : arguments.range(type);
  const std::string file_name = arguments.file(name);
  arguments.finish();

  const TextFile file = context.read_text(file_name);
  std::vector<Record> records =
      parse_records(type, file, context.chosen_format().value_or(guess_format(file)), charset, to);
  if (records.empty()) fail(Exit::usage, strf("{} has no records", file.name));
  if (!to) return records;
  const std::size_t skipped = keep_only(records, *to, range);
  const std::string wanted =
      to->str() + (whole_file || !type.has_key() ? "" : strf(", {} {} to {}", type.key.name, range.first, range.last));
  if (records.empty()) {
    fail(Exit::usage, strf("none of the {} in {} is for {}", counted(skipped, "line"), file.name, wanted),
         strf("'{} FILE' sends every line to the destination that it names", name));
  }
  if (skipped > 0) context.warn(strf("skipped {} of {} not for {}", counted(skipped, "line"), file.name, wanted));
  return records;
}

void run_writer(Context& context, std::string_view name) {
  const Network network = read_network(context);
  const RecordType type = type_of_driver(name, network.model);
  std::vector<Record> records = select_records(context, type, name, network.write_charset());
  const LineWriter screen(type, context.style("-"));
  if (context.has("dry-run")) {
    for (const Record& record : records) network.endpoint_of(record.to);
    print(screen.header());
    for (const Record& record : records) print(screen.line(record, network.write_charset()));
    return context.note(strf("dry run: {} would be sent", counted(records.size(), "record")));
  }
  Shop shop(context, network);
  // Waiting for the port may have taken a minute.
  if (context.has("now")) records = {clock_record(records.front().to, DateTime::now())};
  for (std::size_t i = 0; type.key.name == "plu" && i < records.size(); ++i) {
    if (i == 0 || records[i].to != records[i - 1].to) note_plu_change(context, network, records[i].to);
  }
  std::size_t arrived = 0;
  write_records(shop.exchange(), type, records, {context.has("verify"), [&](const Record& record) {
                                                   if (context.displays())
                                                     Context::display(screen.line(record, network.write_charset()));
                                                   context.progress(++arrived, records.size());
                                                 }});
}

}  // namespace

Tool maxima_writer(std::string_view name) {
  const RecordType type = type_of_driver(name);
  Tool tool{
      .name = std::string(name),
      .summary = strf("write a scale's {}", type.title),
      .usages = {type.has_key() ? "[S|T] [NUMBER] [FIRST] [LAST] [FILE]" : "[S|T] [NUMBER] [FILE]", "FILE"},
      .details =
          "S is a section, T one terminal. Lines for other destinations or outside the range are skipped and counted. "
          "FILE alone sends every line to the destination that it names. FILE is fixed-width, CSV or JSON Lines, as "
          "the "
          "reading driver writes them, and is checked whole before anything is sent; - is standard input. " +
          record_details(type, name),
      .example = strf("{} S 0 {}{}", name, type.has_key() ? strf("0 {} ", type.defaults.last) : "",
                      DriverArguments({}).file(name)),
      .options = {verify_option, dry_run_option, format_option, allow_assumed_option},
      .run = [name](Context& context) { run_writer(context, name); }};
  if (type.name == "rel") {
    tool.usages.emplace_back("[S|T] [NUMBER] --now");
    tool.options.push_back({"now", "", "set the clock from this computer's"});
  }
  return tool;
}

}  // namespace shopwire::cli
