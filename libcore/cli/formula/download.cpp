#include "cli/formula/settings.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

struct DownloadJob {
  std::string file;
  CollectOptions collect;
  std::optional<int> current;
};

void download_and_erase(Context& context, const DownloadJob& job) {
  Journal journal(to_path(job.file), job.collect.style.framing(), context.lock_wait(), context);
  FormulaLink link(context, job.collect.address);
  Collector collector(link.exchange(), journal, context, job.collect);
  const std::size_t count =
      job.current ? collector.take_records(static_cast<std::size_t>(*job.current)) : collector.take_files();
  if (count == 0 && path_exists(journal.output()))
    context.note(strf("{} had nothing new; {} is left as it was", device_name(job.collect.address), job.file));
  journal.append({});
}

void download_only(Context& context, const DownloadJob& job) {
  const int address = job.collect.address;
  std::optional<Journal> journal;
  std::optional<Output> output;
  if (job.collect.append && job.file != "-") {
    journal.emplace(to_path(job.file), job.collect.style.framing(), context.lock_wait(), context);
  } else {
    output.emplace(job.file);
  }
  FormulaLink link(context, address);
  Exchange& exchange = link.exchange();
  std::string text;
  for (const DeviceFile& file :
       job.current ? std::vector<DeviceFile>{{{}, {}, current_records(exchange, address, *job.current)}}
                   : download(exchange, address, job.collect.name, context)) {
    for (const std::string& raw : file.records) {
      const Record record = decode_record(address, file.name, raw, exchange.settings());
      text += job.collect.style.line(record);
      job.collect.saved(record);
    }
  }
  if (journal) return journal->append(text);
  if (text.empty() && job.file != "-" && path_exists(to_path(job.file))) {
    return context.note(strf("{} is empty; {} is left as it was", device_name(address), job.file));
  }
  output->write(text);
  output->commit();
}

void run_download(Context& context) {
  context.expect_arguments(1, 1);
  const int address = read_formula_id(context);
  const std::string file = context.arguments()[0];
  DownloadJob job{file,
                  {address, context.option("name").text(), read_record_style(context, address, file),
                   context.has("append"), context.has("erase")},
                  context.option("current").integer(1, 999'999)};
  if (context.has("name")) padded_name(job.collect.name);
  if (context.has("name") && job.current) fail(Exit::usage, "give either --name or --current");
  if (is_satellite(address) && (context.has("name") || job.current))
    fail(Exit::usage, "a satellite gives only all of its records");
  job.collect.saved = [&, rule = read_barcode_rule(context, address),
                       screen = read_record_style(context, address, "-")](const Record& record) {
    if (const std::string fault = rule.fault(record); !fault.empty()) context.warn(fault + "; it is kept");
    if (context.displays(file)) Context::display(screen.line(record));
  };
  if (context.has("dry-run")) {
    return context.note(strf("dry run: would save {} on {} in {}{}", device_name(address),
                             read_formula_port(context).name, file, job.collect.erase ? ", then erase it" : ""));
  }
  if (job.collect.erase) return download_and_erase(context, job);
  download_only(context, job);
}

}  // namespace

Tool formula_download() {
  return formula_tool(
      {.name = "formula-download",
       .summary = "save the records of a terminal or a satellite",
       .usages = {"FILE [--id N]"},
       .details = "A line holds a record's fields with the separator between them; CSV has the fields with no header, "
                  "and JSON also names the "
                  "device and its file. An empty device leaves an existing FILE as it is.\n\nWith --erase, the device "
                  "is erased only after "
                  "FILE is on the disk and any count that it gave has been checked. Without --append, an existing FILE "
                  "is then moved aside, "
                  "not overwritten. After any failure, run the same command again.",
       .example = "formula-download stock.txt --port /dev/ttyUSB0 --id 1 --separator ';' --erase",
       .options = {id_option,
                   {"name", "NAME", "only the terminal's file of this name"},
                   {"current", "N", "only N records, from the terminal's current one"},
                   {"separator", "CHARACTER", "between fields (default a space); also 'tab', or a decimal code"},
                   {"append", "", "add to FILE"},
                   {"erase", "", "then erase what was saved"},
                   format_option,
                   dry_run_option},
       .run = run_download});
}

}  // namespace shopwire::cli
