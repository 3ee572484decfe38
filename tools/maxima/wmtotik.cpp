#include "cli/collecting.hpp"
#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "maxima/closing.hpp"
#include "maxima/old_ticket_notes.hpp"
#include "maxima/ticket_state.hpp"
#include "maxima/tickets.hpp"
#include "store/partial_file.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

struct TicketJob {
  Destination from;
  Range range;
  std::string file;
  TicketMode mode = TicketMode::read;
  bool last_given = false;
};

TicketJob parse_job(const Context& context) {
  context.expect_arguments(0, 6);
  Strings words = context.arguments();
  TicketJob job;
  if (words.size() == 6) {
    job.mode = static_cast<TicketMode>(require_int("the mode", words.back(), 0, 3));
    words.pop_back();
  }
  job.last_given = words.size() > 3 && parse_integer(words[3]);
  DriverArguments arguments(std::move(words));
  job.from = arguments.destination();
  job.range = arguments.range(TicketTypes(0).header);
  job.range.last = std::min(job.range.last, last_register - 1);
  job.file = arguments.file("wmtotik");
  if (job.file.size() == 1 && all_digits(job.file))
    fail(Exit::usage, strf("the file is {}, which looks like a mode", cite(job.file)),
         "Put the file's name before the mode");
  arguments.finish();
  return job;
}

bool read_tickets(Context& context, const Network& network, const TicketJob& job) {
  const OutputStyle style = context.style(job.file);
  const Framing framing = style.framing(ticket_layout());
  Output output(job.file, context);
  const PartialFile partial(OutputName(to_path(job.file)), job.from.str(), framing);
  Shop shop(context, network);
  TicketFile tickets(shop.exchange(), job.from);
  output.write(framing.header);
  output.begin_look(ticket_look);
  std::string all;
  const auto take = [&](const Record& line) {
    context.progress(static_cast<std::size_t>(line.reg - job.range.first) + 1, 0);
    if (!tickets.fits_columns(line)) {
      const bool kept =
          append_to_hex_file(output.path(), hex_line(real_wall_time(), line_name(line), line.data, style.line_end));
      return context.warn(strf("{}: left out for a value that fits no column{}: {}", line_name(line),
                               kept ? ", and kept whole in " + show(hex_file(output.path())) : "", to_hex(line.data)));
    }
    const std::string text = tickets.text(line, style);
    output.write(text);
    all += text;
    if (context.displays(job.file)) Context::display(tickets.text(line, context.style("-")));
  };
  bool reached_end = false;
  try {
    reached_end = tickets.read_range(job.range, job.mode == TicketMode::headers, take);
  } catch (Error& error) {
    partial.keep(all, error);
    throw;
  }
  if (!reached_end && !job.last_given)
    context.warn("only lines 0 and 1 were asked for; 'wmtotik S 0 0 20000' reads them all");
  mark_from_old_notes(context.state_folder(), output.path(), framing.header.size());
  output.commit();
  partial.remove_if_within(all);
  return reached_end;
}

void collect(Context& context, const Network& network, const TicketJob& job) {
  CollectOptions options{job.range, context.style(job.file), read_ticket_settings(context).append};
  options.reporter = &context;
  const Path state = context.state_folder();
  const Framing framing = options.style.framing(ticket_layout());
  const LineName scale{std::string(TicketDevice::family), TicketDevice::of(network, job.from).place()};
  const auto journal =
      open_journal(context, job.file, framing, std::make_shared<LineJournal>(state, scale, network.lock_wait, context));
  prepare_collection(*journal, network, job.from);
  mark_from_old_notes(state, journal->output(), framing.header.size());
  Shop shop(context, network);
  options.keep_blocked = BlockNote(state, network, job.from).holds();
  TicketFile tickets(shop.exchange(), job.from);
  std::size_t seen = 0;
  options.on_line = [&](const Record& line) {
    if (context.displays()) Context::display(tickets.text(line, context.style("-")));
    context.progress(++seen, 0);
  };
  collect_tickets(tickets, *journal, options);
  if (options.keep_blocked) context.note(strf("{} stays blocked, as wmbloq left it, until wmclrgt", job.from.str()));
}

void run_totik(Context& context) {
  const TicketJob job = parse_job(context);
  const Network network = read_network(context);
  const int end_code = read_ticket_settings(context).end_code;
  const bool erases = job.mode == TicketMode::collect || job.mode == TicketMode::erase;
  if (context.has("dry-run")) {
    network.endpoint_of(job.from);
    return context.note(strf("dry run: {}: would {}{}", job.from.str(),
                             job.mode == TicketMode::erase ? "" : "save the tickets in " + job.file + ", then ",
                             erases ? "erase every ticket" : "stop"));
  }
  if (job.mode == TicketMode::erase) {
    Shop shop(context, network);
    shop.exchange().require_writable(job.from);
    return TicketFile(shop.exchange(), job.from).erase();
  }
  if (job.mode == TicketMode::collect) collect(context, network, job);
  if (job.mode == TicketMode::collect || read_tickets(context, network, job)) context.exit_code = end_code;
}

}  // namespace

Tool wmtotik() {
  const TicketTypes types(0);
  return {
      .name = "wmtotik",
      .summary = "read, collect or erase a section's tickets",
      .usages = {"[S|T] [NUMBER] [FIRST] [LAST] [FILE] [MODE]"},
      .details =
          "Arguments that are left out are taken from: S 0 0 1 TOTIK.ASC 0\n\nModes:\n"
          "  0  read\n  1  collect: append to FILE, then erase\n  2  erase every line without reading\n  3  read the "
          "headers only\n\n"
          "Mode 1 blocks the vendors only while it reads the last sales and erases. If the range leaves any line "
          "unread it "
          "erases nothing, with code 7. After any failure, run the same command again: no line is lost or repeated.\n\n"
          "Columns of a header line:\n" +
          describe(types.header.layout()) + "\nColumns of an operation line:\n" + describe(types.operation.layout()),
      .example = "wmtotik S 0 0 20000 TOTIK.ASC 1",
      .options = {format_option, dry_run_option, allow_assumed_option},
      .run = run_totik};
}

}  // namespace shopwire::cli
