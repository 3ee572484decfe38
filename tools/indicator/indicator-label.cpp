#include "indicator/indicator_program.hpp"
#include "indicator/label.hpp"
#include "indicator/record_log.hpp"
#include "indicator/scale_line.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

void capture_file(const std::string& name, RecordLog& log) {
  const std::string bytes = read_input(name);
  std::vector<Label> labels;
  for (std::string_view rest = bytes; rest.find_first_not_of(" \r\n\x1A") != std::string_view::npos;) {
    const std::size_t length = split_labels(rest.substr(0, max_line_length));
    const auto label = parse_label(rest.substr(0, length));
    if (!label) fail(Exit::usage, strf("{}: label {} is not a whole C4 or EC-301 stream", name, labels.size() + 1));
    labels.push_back(*label);
    rest.remove_prefix(length);
  }
  for (const Label& label : labels) {
    if (!log.full()) log.add(with_time(label.row()));
  }
}

/// Without a label for as long as `patience`, it fails. So it does at the end, if every label was damaged.
void capture_line(Line& line, RecordLog& log, const RunLimit& limit, Duration patience, Reporter& reporter) {
  Instant patience_ends = real_clock().now() + patience;
  bool any_damaged = false;
  while (!log.full() && !limit.time_is_up()) {
    log.catch_up();
    const auto frame = line.receive_whole(split_labels, std::min({limit.end, patience_ends, real_clock().now() + 1s}));
    if (frame) patience_ends = real_clock().now() + patience;
    if (real_clock().now() >= patience_ends && !limit.time_is_up())
      fail(Exit::silent, strf("no label came within {:g} s", to_seconds(patience)));
    const auto label = frame ? parse_label(*frame) : std::nullopt;
    if (label) log.add(with_time(label->row()));
    if (frame && !label) reporter.warn(strf("a damaged label was not recorded: {}", quote(*frame)));
    any_damaged = any_damaged || (frame && !label);
  }
  if (any_damaged && log.empty())
    fail(Exit::garbled, "none of the labels that came could be read", "--trace FILE shows the bytes");
}

constexpr int last_sequence = 99'999;

std::optional<int> parse_sequence(std::string_view what, std::string_view text) {
  return lower(text) == "next" ? std::nullopt : std::optional(require_int(what, text, 0, last_sequence));
}

/// The number is taken before the label is written, so a failure may leave one out, and none is given twice.
int next_sequence(const Job& job) {
  const Path file = job.config.state_folder() / "label-number";
  if (!job.options.dry_run) require_state_folder(folder_of(file));
  const auto lock = job.options.dry_run
                        ? nullptr
                        : std::make_unique<FileLock>(companion(file, "lock"), job.config.lock_wait(), show(file));
  const State state = load_state(file);
  const int last = state.empty() ? 0 : require_int("last in " + show(file), value_of(state, "last"), 0, last_sequence);
  const int number = last % last_sequence + 1;
  if (lock) save_state(file, {{"last", std::to_string(number)}});
  return number;
}

class Labels : public IndicatorProgram {
  void declare(Options& options) override {
    const Choice<Printer> printers{{"c4", Printer::c4}, {"ec301", Printer::ec301}, {"ec-301", Printer::ec301}};
    options.value("printer", "c4|ec301", printer_, printers, "the stream to write (default c4)");
    options.value("to", "PORT", printer_port_, Text{}, "the printer's port");
    options.value("printer-baud", "N", printer_line_.baud, baud_rates, "its speed (default 9600)");
    options.value("article", "N", label_.article, WholeNumber{0, 999}, "article code, 0 to 999");
    options.value("sequence", "N|next", sequence_, Custom<std::optional<int>>{parse_sequence},
                  "the weighing's number, 0 to 99999 (default 1); 'next' counts on from the last such label");
    options.flag("next", next_, "wait for the next parcel, as indicator-read --next does");
    options.value("layout", "NAME", label_.layout, Text{}, "the layout stored in the printer (default FLY)");
    options.value("net", "WEIGHT", net_, weight_value, "use this weight, and no indicator");
    options.value("tare", "WEIGHT", tare_, weight_value, "with --net");
    options.value("unit-weight", "GRAMS", unit_weight_, weight_value, "with --net");
    options.value("pieces", "N", pieces_, WholeNumber{0, 999'999}, "with --net");
    options.flag("capture", capture_, "take the printer's place");
    options.value("from", "FILE", stream_file_, Text{}, "with --capture: read the stream from a file");
    limit_.declare_count(options);
    limit_.declare_duration(options);
    options.format();
    options.dry_run();
    IndicatorProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 1);
    if (capture_ || stream_file_) return capture(job);
    write_label(job);
  }

  Reading given_weighing(Decimal net) const {
    const Decimal tare = tare_.value_or(Decimal{});
    const Decimal gross = net + tare;
    return {1,
            true,
            net,
            tare.with_places(gross.places),
            gross,
            unit_weight_.value_or(Decimal{}),
            Decimal{pieces_.value_or(0), 0}};
  }

  Reading measured_weighing(Job& job) {
    const Setup chosen = setup(job);
    if (chosen.addresses.size() > 1) fail(Exit::usage, "a label is of one scale");
    ScaleLine line(job, chosen);
    const int address = chosen.addresses.front();
    Reading reading = next_ ? line.next_parcel(address, job.options.timeout) : line.scales().weigh(address, true);
    if (reading.weight.value().units == 0)
      fail(Exit::no_result, "the scale shows zero, so no label is written", "Put the parcel on first, or pass --next");
    reading.address = 1;  // The variable has one digit, and the indicator's own records always say 1.
    return reading;
  }

  void write_label(Job& job) {
    encode_label(printer_, label_);  // A bad name is refused before any port is opened.
    if (!net_ && (tare_ || unit_weight_ || pieces_))
      fail(Exit::usage, "--tare, --unit-weight and --pieces go with --net");
    if (printer_port_ && !job.arguments.empty()) fail(Exit::usage, "give either FILE or --to");
    Output output(job.options.dry_run ? "-" : job.argument(0, "-"), job.console);
    label_.reading = net_ ? given_weighing(*net_) : measured_weighing(job);
    label_.sequence = sequence_ ? *sequence_ : next_sequence(job);
    const std::string stream = encode_label(printer_, label_);
    if (!printer_port_ || job.options.dry_run) {
      output.write(stream);
      return output.commit();
    }
    Line line = Line::open({*printer_port_, printer_line_, job.config.lock_wait(), 0s}, job.trace);
    line.send(stream);
    line.drain();
  }

  void capture(Job& job) {
    const auto source = stream_file_ ? std::nullopt : std::optional(port(job));
    RecordLog log(job, job.argument(0, "-"), with_time(label_layout()), source, limit_);
    if (stream_file_) return capture_file(*stream_file_, log);
    limit_.start();
    keep_connected(job, *source, limit_, [&](Line& line) {
      job.console.note(strf("reading labels from {}", source->name));
      capture_line(line, log, limit_, job.options.timeout.value_or(RunLimit::practically_forever), job.console);
    });
    log.finish();
  }

  Printer printer_ = Printer::c4;
  std::optional<std::string> printer_port_;
  LineSettings printer_line_;
  Label label_;
  std::optional<Decimal> net_;
  std::optional<Decimal> tare_;
  std::optional<Decimal> unit_weight_;
  std::optional<int> pieces_;
  std::optional<int> sequence_ = label_.sequence;
  bool next_ = false;
  bool capture_ = false;
  std::optional<std::string> stream_file_;
  RunLimit limit_;
};

}  // namespace

Tool indicator_label() {
  return {.name = "indicator-label",
          .summary = "write a weighing for a label printer, or take the printer's place",
          .usages = {"[FILE] [--printer c4|ec301] [--to PORT]", "--capture [FILE]"},
          .details = R"(
It waits for a stable weight, or takes the one that --net gives, and writes the printer's variable stream to FILE,
standard output or the port --to.

With --capture it reads either stream from --port or --from, and appends a record for each label to FILE:
)" + describe(with_time(label_layout())),
          .example = "indicator-label --port /dev/ttyUSB0 --article 42 --printer ec301 --to /dev/ttyUSB1",
          .program = program<Labels>()};
}

}  // namespace shopwire::app
