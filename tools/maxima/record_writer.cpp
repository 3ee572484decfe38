#include <algorithm>

#include "common/tables.hpp"
#include "maxima/driver.hpp"
#include "maxima/kinds.hpp"
#include "maxima/record_file.hpp"
#include "maxima/room.hpp"
#include "maxima/scale_clock.hpp"
#include "maxima/text_check.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

bool is_clock(std::string_view record) { return record == "rel"; }

void warn_of_plu_numbers(const std::vector<Record>& records, Reporter& reporter) {
  std::map<std::uint8_t, std::vector<int>> by_scale;
  for (const Record& record : records) by_scale[record.to.byte()].push_back(record.reg);
  for (auto& [scale, plus] : by_scale) {
    if (const std::string doubt = doubt_about_long_plus(Destination::from_byte(scale), std::move(plus)); !doubt.empty())
      reporter.doubt(doubt);
  }
}

/// If accents were sent in a code page that is only assumed, a few of the scale's own texts are worth reading.
void check_code_page(Exchange& exchange, const RecordType& type, const std::vector<Record>& records,
                     Reporter& reporter) {
  const Wire& wire = type.fields.front().wire;
  const auto accented = std::ranges::find_if(records, [&](const Record& record) {
    return wire.coding == Coding::text && !is_ascii(chars_of(record.data).substr(0, wire.size));
  });
  if (exchange.network().charset || accented == records.end()) return;
  TextCheck texts;
  failure_of([&] { texts.add_from_scale(exchange, accented->to); });  // The records are sent, whatever comes of this.
  texts.warn(accented->to, exchange.charset(accented->to), reporter);
}

class RecordWriter : public Program {
 public:
  RecordWriter(std::string_view name, std::string_view record) : name_(name), record_(record) {}

  void declare(Options& options) override {
    declare_verify(options, verify_);
    options.dry_run();
    options.format();
    table_.declare(options);
    options.allow_assumed();
    if (is_clock(record_)) options.flag("now", now_, "set the clock from this computer's");
  }

  void run(Job& job) override {
    const Network network = scale_network(job);
    const RecordType type = record_type(record_, network.model);
    const Charset charset = network.write_charset();
    std::vector<Record> records = select_records(job, type, charset);
    if (type.is_by_plu()) require_plu(network, std::ranges::max_element(records, {}, &Record::reg)->reg);
    if (record_ == "pl") warn_of_plu_numbers(records, job.console);
    const LineWriter screen(type, job.files().style("-"));
    if (job.options.dry_run) return show_dry_run(job, network, screen, records);
    std::map<int, std::size_t> prices_left;
    for (const Record* record :
         record_ == "pl" || record_ == "prpl" ? last_of_each(records) : std::vector<const Record*>()) {
      if (prices_left[record->to.byte()]++ == 0) note_unsent_prices(job, network, record->to, true);
    }
    Connection connection(network, job.trace);
    const auto old_clock = now_ ? look_at_clock(connection.exchange(), records.front().to) : std::nullopt;
    // Waiting for the port may have taken a minute.
    if (now_) records = {clock_record(records.front().to, DateTime::now())};
    for (std::size_t i = 0; type.is_by_plu() && i < records.size(); ++i) {
      if (i == 0 || records[i].to != records[i - 1].to) note_plu_change(job, network, records[i].to);
    }
    std::size_t arrived = 0;
    const auto on_arrival = [&](const Record& record) {
      if (job.console.displays()) Console::display(screen.line(record, charset));
      if (!prices_left.empty() && --prices_left[record.to.byte()] == 0)
        note_unsent_prices(job, network, record.to, false);
      job.console.progress(++arrived, records.size());
    };
    // A single record is sent with just the frames of the maker's tools.
    write_records(connection.exchange(), type, records, {verify_, on_arrival, verify_ || records.size() > 1});
    if (records.size() > 1) check_code_page(connection.exchange(), type, records, job.console);
    if (old_clock && old_clock->is_far_off()) {
      job.console.warn(
          strf("{}: its clock said {}, so the tickets sold until now have wrong times. It is set now; if "
               "this happens again, have its battery checked",
               records.front().to, old_clock->str()));
    }
  }

 private:
  static void show_dry_run(Job& job, const Network& network, const LineWriter& screen,
                           std::span<const Record> records) {
    for (const Record& record : records) network.require_address_of(record.to);
    print(screen.header());
    for (const Record& record : records) print(screen.line(record, network.write_charset()));
    job.console.note(strf("dry run: {} would be sent", counted(records.size(), "record")));
  }

  std::vector<Record> select_records(Job& job, const RecordType& type, Charset charset) const {
    DriverArguments arguments(job.arguments);
    const auto to = arguments.file_alone() ? std::nullopt : std::optional(arguments.destination());
    if (now_) {
      arguments.finish();
      return {clock_record(to.value_or(Destination{}), DateTime::now())};
    }
    const bool whole_file = !arguments.empty() && !arguments.number_follows();
    const Range range = whole_file ? Range{0, last_register} : arguments.range(type);
    const std::string file_name = arguments.file(name_);
    arguments.finish();

    const TableFile file = table_.open(job, file_name);
    std::vector<Record> records = parse_records(type, file, charset, to, job.console);
    if (records.empty()) fail(Exit::usage, strf("{} has no records", file.text.name));
    if (!to) return records;
    const std::size_t skipped = keep_only(records, *to, range);
    const std::string wanted =
        to->str() +
        (whole_file || !type.has_key() ? "" : strf(", {} {} to {}", type.key.name, range.first, range.last));
    if (records.empty()) {
      fail(Exit::usage, strf("none of the {} in {} is for {}", counted(skipped, "line"), file.text.name, wanted),
           strf("'{} FILE' sends every line to the destination that it names", name_));
    }
    if (skipped > 0)
      job.console.doubt(strf("skipped {} of {} not for {}", counted(skipped, "line"), file.text.name, wanted));
    return records;
  }

  std::string_view name_;
  std::string_view record_;
  TableOptions table_;
  bool verify_ = false;
  bool now_ = false;
};

}  // namespace

Tool record_writer(std::string_view name, std::string_view record) {
  const RecordType type = record_type(record);
  const RecordHelp help(type, name);
  Strings usages{help.usage, "FILE"};
  if (is_clock(record)) usages.emplace_back("[S|T] [NUMBER] --now");
  return {.name = std::string(name),
          .summary = strf("write a scale's {}", type.title),
          .usages = usages,
          .details = R"(
S is a section, T one terminal. Lines for other destinations or outside the range are skipped and counted. FILE alone
sends every line to the destination that it names.

FILE is fixed-width, CSV or JSON Lines, as the reading driver writes them, or a workbook with the same columns; - is
standard input. All of it is checked before anything is sent. )" +
                     help.defaults_and_columns,
          .example = help.example,
          .program = program<RecordWriter>(name, record)};
}

}  // namespace shopwire::app
