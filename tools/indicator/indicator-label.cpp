#include "indicator/label.hpp"

#include "cli/indicator/settings.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace indicator;

Reading given_weighing(const Context& context) {
  const auto value = [&](std::string_view name) {
    return Decimal::require(strf("--{}", name), context.option(name).text("0"));
  };
  Reading reading{1,
                  true,
                  value("net"),
                  value("tare"),
                  {},
                  value("unit-weight"),
                  Decimal{context.option("pieces").integer(0, 999'999, 0), 0}};
  reading.gross = *reading.weight + *reading.tare;
  reading.tare = reading.tare->with_places(reading.gross->places);
  return reading;
}

Reading measured_weighing(Context& context) {
  const IndicatorJob job = read_indicator_job(context);
  if (job.addresses.size() > 1) fail(Exit::usage, "a label is of one scale");
  Line line = Line::open(job.port, context.trace());
  Reading reading = Indicator(line, job.settings).weigh(job.addresses.front(), true);
  reading.address = 1;  // The variable has one digit, and the indicator's own records always say 1.
  return reading;
}

void write_label(Context& context) {
  const auto printer =
      context.option("printer").choice({"c4", "ec301", "ec-301"}, 0) == 0 ? Printer::c4 : Printer::ec301;
  Label label{context.option("layout").text("FLY"),
              {},
              context.option("article").integer(0, 999, 0),
              context.option("sequence").integer(0, 99'999, 1)};
  encode_label(printer, label);  // A bad name is refused before any port is opened.
  const PortOptions printer_port{context.option("to").text(),
                                 {context.option("printer-baud").integer(110, 128'000, 9600)},
                                 context.lock_wait(),
                                 0s};
  if (!context.has("net") && (context.has("tare") || context.has("unit-weight") || context.has("pieces")))
    fail(Exit::usage, "--tare, --unit-weight and --pieces go with --net");
  if (context.has("to") && !context.arguments().empty()) fail(Exit::usage, "give either FILE or --to");
  Output output(context.has("dry-run") ? "-" : context.argument(0, "-"), context);
  label.reading = context.has("net") ? given_weighing(context) : measured_weighing(context);
  const std::string stream = encode_label(printer, label);
  if (!context.has("to") || context.has("dry-run")) {
    output.write(stream);
    return output.commit();
  }
  Line line = Line::open(printer_port, context.trace());
  line.send(stream);
  line.drain();
}

void capture_file(Context& context, RecordLog& log) {
  const std::string name = context.option("from").text();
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

void capture_labels(Context& context) {
  const auto port = context.has("from") ? std::nullopt : std::optional(read_port(context, "indicator", {}));
  RecordLog log(context, context.argument(0, "-"), with_time(label_layout()), port);
  if (!port) return capture_file(context, log);
  const Instant end = end_of_duration(context);
  const Duration patience = context.option("timeout").seconds(0.001, 24h * 3650);
  keep_connected(context, *port, end, [&](Line& line) {
    context.note(strf("reading labels from {}", port->name));
    Instant patience_ends = real_clock().now() + patience;
    while (!log.full() && real_clock().now() < end) {
      log.catch_up();
      const auto frame = line.receive_whole(split_labels, std::min({end, patience_ends, real_clock().now() + 1s}));
      if (frame) patience_ends = real_clock().now() + patience;
      if (real_clock().now() >= patience_ends && real_clock().now() < end)
        fail(Exit::silent, strf("no label came within {:g} s", to_seconds(patience)));
      const auto label = frame ? parse_label(*frame) : std::nullopt;
      if (label) log.add(with_time(label->row()));
      if (frame && !label) context.warn(strf("a damaged label was not recorded: {}", cite(*frame)));
    }
  });
  log.finish();
}

}  // namespace

Tool indicator_label() {
  return {.name = "indicator-label",
          .summary = "write a weighing for a label printer, or take the printer's place",
          .usages = {"[FILE] [--printer c4|ec301] [--to PORT]", "--capture [FILE]"},
          .details =
              "It waits for a stable weight, or takes the one that --net gives, and writes the printer's variable "
              "stream to FILE, standard output "
              "or the port --to.\n\nWith --capture it reads either stream from --port or --from, and appends a record "
              "for each label to FILE:\n" +
              describe(with_time(label_layout())),
          .example = "indicator-label --port /dev/ttyUSB0 --article 42 --printer ec301 --to /dev/ttyUSB1",
          .options = Options{{"printer", "c4|ec301", "the stream to write (default c4)"},
                             {"to", "PORT", "the printer's port"},
                             {"printer-baud", "N", "its speed (default 9600)"},
                             {"article", "N", "article code, 0 to 999"},
                             {"sequence", "N", "the weighing's number, 0 to 99999 (default 1)"},
                             {"layout", "NAME", "the layout stored in the printer (default FLY)"},
                             {"net", "WEIGHT", "use this weight, and no indicator"},
                             {"tare", "WEIGHT", "with --net"},
                             {"unit-weight", "GRAMS", "with --net"},
                             {"pieces", "N", "with --net"},
                             {"capture", "", "take the printer's place"},
                             {"from", "FILE", "with --capture: read the stream from a file"},
                             count_option,
                             duration_option,
                             format_option,
                             dry_run_option} +
                     indicator_options(),
          .run = [](Context& context) {
            context.expect_arguments(0, 1);
            if (context.has("capture") || context.has("from")) return capture_labels(context);
            write_label(context);
          }};
}

}  // namespace shopwire::cli
