#include "cli/collecting.hpp"
#include "cli/formula/settings.hpp"
#include "cli/tools.hpp"
#include "store/partial_file.hpp"

namespace shopwire::cli {
namespace {

using namespace formula;

struct DownloadJob {
  std::string file;
  CollectOptions collect;
  std::optional<int> current;
};

void download_and_erase(Context& context, const DownloadJob& job) {
  const auto journal = open_journal(context, job.file, job.collect.style.framing(),
                                    open_line_journal(context, "formula", read_formula_port(context)));
  journal->require_writable(journal_name(job.collect.address));
  FormulaLink link(context, job.collect.address);
  Collector collector(link.exchange(), *journal, context, job.collect);
  const std::size_t count =
      job.current ? collector.take_records(static_cast<std::size_t>(*job.current)) : collector.take_files();
  if (count == 0 && path_exists(journal->output()))
    context.note(strf("{} had nothing new; {} is left as it was", device_name(job.collect.address), job.file));
  journal->create_output();
}

/// Reads the device, erases nothing, and hands the records to `save`.
void look(Context& context, const DownloadJob& job, const Path& file,
          const std::function<void(const RecordBatch&)>& save) {
  const int address = job.collect.address;
  FormulaLink link(context, address);
  Exchange& exchange = link.exchange();
  Download download = job.current ? Download{{current_file(exchange, address, *job.current)}}
                                  : try_download(exchange, address, job.collect.name, context);
  RecordBatch batch(address, exchange.settings(), job.collect.style, real_wall_time());
  batch.add(download.files);
  const PartialFile partial(OutputName(to_path(job.file)), device_name(address), job.collect.style.framing());
  if (download.failure) {
    partial.keep(batch.text, *download.failure);
    throw Error(*download.failure);
  }
  batch.warn_of_damage(context, file);
  for (const Record& record : batch.records) job.collect.saved(record);
  save(batch);
  partial.remove_if_within(batch.text);
}

void download_and_append(Context& context, const DownloadJob& job) {
  const std::string device = journal_name(job.collect.address);
  const auto journal = open_journal(context, job.file, job.collect.style.framing(), {});
  journal->require_writable(device);
  look(context, job, journal->output(), [&](const RecordBatch& batch) {
    // A script may empty the terminal after each look, and the same articles be scanned again. So none is left out.
    if (journal->contents().has_line(batch.text))
      context.warn(strf("{} already has the record that this download begins with; they may be repeats", job.file));
    journal->append_look(device, {batch.text, batch.hex});
    journal->create_output();
  });
}

void download_and_replace(Context& context, const DownloadJob& job) {
  Output output(job.file, context);
  look(context, job, output.path(), [&](const RecordBatch& batch) {
    if (!batch.hex.empty()) append_to_hex_file(output.path(), batch.hex);
    if (batch.text.empty() && job.file != "-" && path_exists(output.path()))
      return context.note(strf("{} is empty; {} is left as it was", device_name(job.collect.address), job.file));
    output.begin_look(journal_name(job.collect.address));
    output.write(batch.text);
    output.commit();
  });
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
  if (job.collect.append && file != "-") return download_and_append(context, job);
  download_and_replace(context, job);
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
