#include "formula/formula_program.hpp"
#include "formula/loaded_tables.hpp"
#include "formula/misreading.hpp"
#include "store/partial_file.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class DownloadProgram : public FormulaProgram {
 public:
  DownloadProgram() { collect_.append = false; }

  void declare(Options& options) override {
    declare_id(options);
    options.value("name", "NAME", collect_.name, Text{}, "only the terminal's file of this name");
    options.value("current", "N", current_, WholeNumber{1, 999'999}, "only N records, from the terminal's current one");
    options.value("separator", "CHARACTER", separator_, field_separator,
                  "between fields (default a space); also 'tab', or a decimal code");
    options.flag("append", collect_.append, "add to FILE");
    options.flag("erase", collect_.erase, "then erase what was saved");
    declare_force(options, collect_.force);
    options.format();
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    file_ = job.arguments[0];
    const int address = collect_.address = device(job);
    collect_.style = record_style(job, file_);
    if (!is_satellite(address)) {
      const auto& own = keys_of<TerminalKeys>();
      if (collect_.name.empty() && !current_)
        collect_.name = job.config.get(own.name, device_name(address)).value_or("");
      collect_.table = job.config.get(own.table, device_name(address)).value_or("");
    }
    collect_.on_files = [&job, this](const std::vector<DeviceFile>& files) {
      if (collect_.style.style.format != Format::json) warn_of_several(files, collect_.address, job.console);
    };
    const bool named = !collect_.name.empty();
    if (named) padded_name(collect_.name);
    if (named && current_) fail(Exit::usage, "give either --name or --current");
    if (is_satellite(address) && (named || current_)) fail(Exit::usage, "a satellite gives only all of its records");
    collect_.saved = [&, line = port(job), rule = read_barcode_rule(job.config, address),
                      screen = record_style(job, "-")](const Record& record) {
      if (const std::string fault = rule.fault(record); !fault.empty()) job.console.warn(fault + "; it is kept");
      check_separator(job, collect_.style, record);
      job.activity("formula", line).gave_record(record.device);
      if (job.console.displays(file_)) Console::display(screen.line(record));
    };
    collect_.on_partial = [&](const std::string& words) { set_pending(job, collect_.address, "partial", words); };
    if (job.options.dry_run) {
      return job.console.note(strf("dry run: would save {} on {} in {}{}", device_name(address), port(job).name, file_,
                                   collect_.erase ? ", then erase it" : ""));
    }
    take_turn(job);
    if (collect_.erase) return download_and_erase(job);
    if (collect_.append && file_ != "-") return download_and_append(job);
    download_and_replace(job);
  }

 private:
  RecordStyle record_style(const Job& job, const std::string& file) const {
    const OutputStyle style = job.files().style(file);
    return separator_ ? RecordStyle{style, *separator_} : read_record_style(job.config, collect_.address, style);
  }

  void download_and_erase(Job& job) {
    const auto journal =
        open_journal(job, file_, collect_.style.framing(), open_line_journal(job, "formula", port(job)));
    journal->require_writable(journal_name(collect_.address));
    Connection connection = connect(job, collect_.address);
    Collector collector(connection.exchange(), *journal, job.console, collect_);
    const std::size_t count =
        current_ ? collector.take_records(static_cast<std::size_t>(*current_)) : collector.take_files();
    if (collector.saved_earlier() > 0) {
      job.console.note(
          strf("{} had {} that an earlier job has saved, so they are not written again; look in that job's file",
               device_name(collect_.address), counted(collector.saved_earlier(), "record")));
    }
    if (count == 0 && path_exists(journal->output()))
      job.console.note(strf("{} had nothing new; {} is left as it was", device_name(collect_.address), file_));
    journal->create_output();
  }

  void drop_tables(Job& job, const Settings& reading, std::vector<DeviceFile>& files) const {
    drop_table(files, collect_.table);
    if (is_satellite(collect_.address) || current_) return;
    const LoadedTables loaded = result_or({}, [&] {
      const auto line = open_line_journal(job, "formula", port(job), Warn::no);
      return LoadedTables::from(line ? line->file().state_of(LoadedTables::journal_name(collect_.address)) : State{});
    });
    std::erase_if(files, [&](const DeviceFile& file) { return loaded.has(file, reading); });
  }

  /// Reads the device, erases nothing, and hands the records to `save`.
  void look(Job& job, const Path& output, const std::function<void(const RecordBatch&)>& save) {
    const int address = collect_.address;
    Connection connection = connect(job, address);
    Exchange& exchange = connection.exchange();
    Download download = current_ ? Download{{current_file(exchange, address, *current_)}}
                                 : try_download(exchange, address, collect_.name, job.console);
    if (collect_.name.empty()) drop_tables(job, exchange.settings(), download.files);
    collect_.on_files(download.files);
    if (const auto odd = std::ranges::find_if(download.files, heading_is_record);
        !current_ && odd != download.files.end())
      job.console.warn(
          strf("the heading {} is like a record, which is then missing from the output. For a terminal that sends no "
               "headings, use --current",
               quote(odd->name)));
    RecordBatch batch(address, exchange.settings(), collect_.style, real_wall_time());
    batch.add(download.files);
    const PartialFile partial(OutputName(to_path(file_)), device_name(address), collect_.style.framing());
    if (download.failure) {
      partial.keep(batch.text, *download.failure);
      if (!batch.text.empty()) collect_.on_partial(partial.pending());
      throw Error(*download.failure);
    }
    batch.warn_of_damage(job.console, output);
    for (const Record& record : batch.records) collect_.saved(record);
    save(batch);
    partial.remove_if_within(batch.text);
    collect_.on_partial(partial.pending());
  }

  void download_and_append(Job& job) {
    const std::string name = journal_name(collect_.address);
    const auto journal = open_journal(job, file_, collect_.style.framing(), {});
    journal->require_writable(name);
    look(job, journal->output(), [&](const RecordBatch& batch) {
      // A script may empty the terminal after each look, and the same articles be scanned again. So none is left out.
      if (journal->contents().has_line(batch.text))
        job.console.warn(strf("{} already has the record that this download begins with; they may be repeats", file_));
      journal->append_look(name, {batch.text, batch.hex});
      journal->create_output();
    });
  }

  void download_and_replace(Job& job) {
    Output output(file_, job.console);
    look(job, output.path(), [&](const RecordBatch& batch) {
      if (!batch.hex.empty()) append_to_hex_file(output.path(), batch.hex);
      if (batch.text.empty() && file_ != "-" && path_exists(output.path()))
        return job.console.note(strf("{} is empty; {} is left as it was", device_name(collect_.address), file_));
      output.write(collect_.style.framing().header);
      output.begin_look(journal_name(collect_.address));
      output.write(batch.text);
      output.commit();
    });
  }

  std::string file_;
  CollectOptions collect_;
  std::optional<int> current_;
  std::optional<std::string> separator_;
};

}  // namespace

Tool formula_download() {
  return {.name = "formula-download",
          .summary = "save the records of a terminal or a satellite",
          .usages = {"FILE [--id N]"},
          .details = R"(
A line holds a record's fields, with the separator between them. CSV has the fields with no header, and JSON also names
the device and its file. If the device is empty, an existing FILE is left as it is.

With --erase, the device is erased only after FILE is on the disk, and any count that the device gave has been checked.
Without --append, an existing FILE is then renamed, not overwritten. After any failure, run the same command again.
The device is read again after the erase. If it still has the records, the code is 7, and they are not saved twice. If
their EAN check digits hold only with another DIGIT_ORDER or SOURCE_BYTE, nothing is saved or erased, and the code is 7.)",
          .example = "formula-download stock.txt --port /dev/ttyUSB0 --id 1 --separator ';' --erase",
          .program = program<DownloadProgram>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
