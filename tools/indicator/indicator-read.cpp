#include "cli/indicator/settings.hpp"
#include "cli/tools.hpp"

namespace shopwire::cli {
namespace {

using namespace indicator;

void run_read(Context& context) {
  context.expect_arguments(0, 1);
  const IndicatorJob job = read_indicator_job(context);
  const std::string file = context.argument(0, "-");
  const OutputStyle style = context.style(file);
  const Layout& layout = reading_layout();
  std::optional<std::size_t> field;
  if (context.has("field"))
    field = 1 + context.option("field").choice<std::size_t>(
                    {"stable", "weight", "tare", "gross", "unit_weight", "pieces"}, 0);
  Output output(file, context);
  Line line = Line::open(job.port, context.trace());
  Indicator scales(line, job.settings);
  std::string text = field ? "" : style.header(layout);
  std::vector<Error> failures;
  for (const int address : job.addresses) {
    try {
      const Row row = scales.weigh(address, context.has("stable")).row();
      if (field && row[*field].empty())
        fail(Exit::no_result, strf("the indicator's record has no {}", layout[*field].name),
             "Set it to send BASE records");
      text += field ? style.finish(row[*field]) : style.record(layout, row);
    } catch (const Error& error) {
      if (!concerns_one_device(error)) throw;
      failures.push_back(error);
      if (field) text += style.line_end;  // The others' values keep their places.
    }
  }
  if (failures.size() < job.addresses.size()) {
    output.write(text);
    output.commit();
    if (context.displays(file)) Context::display(decode_file(text));
  }
  fail_together(failures);
}

void run_indicator_command(Context& context, Command command) {
  context.expect_arguments(0, 0);
  const IndicatorJob job = read_indicator_job(context);
  if (context.has("dry-run"))
    return context.note(strf("dry run: would send {} to {}", static_cast<char>(command), job.port.name));
  Line line = Line::open(job.port, context.trace());
  Indicator scales(line, job.settings);
  for_each_device(job.addresses, [&](int address) { scales.command(command, address); });
}

}  // namespace

Tool indicator_read() {
  return {.name = "indicator-read",
          .summary = "read the weight that is on the scale now",
          .usages = {"[FILE]"},
          .details =
              "It prints to standard output unless FILE is given. It never gives an old, partial or unsigned weight: a "
              "display of dashes, or a "
              "weight that --stable waited for in vain, is code 7 with no output. The time-out is 3 s, or 60 s in "
              "automatic mode.\n\n"
              "--address takes a list such as 1-8,12. A scale that fails then costs its own line (with --field, that "
              "line is empty) and sets the "
              "exit code.\n\nColumns; what the record does not tell is blank:\n" +
              describe(reading_layout()),
          .example = "W=$(indicator-read --port /dev/ttyUSB0 --stable --field weight)",
          .options =
              Options{{"field", "NAME", "print that value alone: weight, tare, gross, unit_weight, pieces or stable"},
                      {"stable", "", "keep trying until the weight is stable, or the time-out"},
                      format_option} +
              indicator_options(),
          .run = run_read};
}

Tool indicator_command(std::string_view name) {
  const Command command = name == "indicator-tare"   ? Command::tare
                          : name == "indicator-zero" ? Command::zero
                                                     : Command::clear_tare;
  return {
      .name = std::string(name),
      .summary = command == Command::tare   ? "add the load on the scale to its tare"
                 : command == Command::zero ? "set the scale to zero"
                                            : "clear the scale's tare",
      .usages = {"[OPTIONS]"},
      .details =
          command == Command::tare
              ? "Tare accumulates, so it is sent once only: without a clear answer the code is 9. A refusal is code 6."
              : "It is sent again after silence. A refusal is code 6.",
      .example = strf("{} --port /dev/ttyUSB0", name),
      .options = Options{dry_run_option} + indicator_options(),
      .run = [command](Context& context) { run_indicator_command(context, command); }};
}

}  // namespace shopwire::cli
