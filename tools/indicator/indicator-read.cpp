#include "indicator/indicator_program.hpp"
#include "indicator/scale_line.hpp"

namespace shopwire::app {
namespace {

using namespace indicator;

class Read : public IndicatorProgram {
  void declare(Options& options) override {
    const Choice<std::size_t> columns{{"stable", 1}, {"weight", 2},      {"tare", 3},
                                      {"gross", 4},  {"unit_weight", 5}, {"pieces", 6}};
    options.value("field", "NAME", column_, columns,
                  "print that value alone: weight, tare, gross, unit_weight, pieces or stable");
    options.flag("stable", stable_, "keep trying until the weight is stable, or the time-out");
    options.flag("next", next_, "wait for the next parcel: until the pan has been empty, and a load has come to rest");
    options.format();
    IndicatorProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 1);
    const Setup chosen = setup(job);
    const std::string file = job.argument(0, "-");
    const OutputStyle style = job.files().style(file);
    Output output(file, job.console);
    if (next_ && chosen.addresses.size() > 1) fail(Exit::usage, "--next waits at one scale");
    ScaleLine line(job, chosen);
    std::string text = column_ ? "" : style.header(reading_layout());
    std::vector<Error> failures;
    for (const int address : chosen.addresses) {
      try {
        const Reading reading =
            next_ ? line.next_parcel(address, job.options.timeout) : line.scales().weigh(address, stable_);
        text += line_for(reading.row(), style);
        job.activity("indicator", chosen.port).gave_record(address);
      } catch (const Error& error) {
        if (!concerns_one_device(error)) throw;
        failures.push_back(error);
        if (column_) text += style.line_end;  // The others' values keep their places.
      }
    }
    if (failures.size() < chosen.addresses.size()) {
      output.write(text);
      output.commit();
      if (job.console.displays(file)) Console::display(decode_file(text));
    }
    fail_together(failures);
  }

  std::string line_for(const Row& row, const OutputStyle& style) const {
    if (!column_) return style.record(reading_layout(), row);
    if (row[*column_].empty())
      fail(Exit::no_result, strf("the indicator's record has no {}", reading_layout()[*column_].name),
           "Set it to send BASE records");
    return style.finish(row[*column_]);
  }

  std::optional<std::size_t> column_;
  bool stable_ = false;
  bool next_ = false;
};

}  // namespace

Tool indicator_read() {
  return {.name = "indicator-read",
          .summary = "read the weight that is on the scale now",
          .usages = {"[FILE]"},
          .details = R"(
It prints to standard output unless FILE is given. It never gives an old, partial or unsigned weight: a display of
dashes, or a weight that --stable waited for in vain, is code 7 with no output. The time-out is 3 s, or 60 s in
automatic mode. --next waits for as long as the scale answers, unless --timeout is given.

--address takes a list such as 1-8,12. A scale that fails then has no line (with --field, an empty line), and sets the
exit code.

Columns; what the record does not tell is blank:
)" + describe(reading_layout()),
          .example = "W=$(indicator-read --port /dev/ttyUSB0 --stable --field weight)",
          .program = program<Read>()};
}

}  // namespace shopwire::app
