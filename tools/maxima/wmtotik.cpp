#include "maxima/blocking.hpp"
#include "maxima/driver.hpp"
#include "maxima/old_ticket_notes.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_erasing.hpp"
#include "store/journal.hpp"
#include "store/partial_file.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

struct TicketArguments {
  Destination from;
  Range range;
  std::string file;
  TicketMode mode = TicketMode::read;
  bool last_given = false;
};

TicketArguments parse_arguments(const Job& job) {
  job.expect_arguments(0, 6);
  Strings words = job.arguments;
  TicketArguments asked;
  if (words.size() == 6) {
    asked.mode = static_cast<TicketMode>(require_int("the mode", words.back(), 0, 3));
    words.pop_back();
  }
  asked.last_given = words.size() > 3 && parse_integer(words[3]);
  DriverArguments arguments(std::move(words));
  asked.from = arguments.destination();
  asked.range = arguments.range(TicketTypes(0).header);
  asked.range.last = std::min(asked.range.last, last_register - 1);
  asked.file = arguments.file("wmtotik");
  if (asked.file.size() == 1 && all_digits(asked.file))
    fail(Exit::usage, strf("the file is {}, which looks like a mode", quote(asked.file)),
         "Put the file's name before the mode");
  arguments.finish();
  return asked;
}

bool read_tickets(Job& job, const Network& network, const TicketArguments& asked) {
  const OutputStyle style = job.files().style(asked.file);
  const Framing framing = style.framing(ticket_layout());
  Output output(asked.file, job.console);
  const PartialFile partial(OutputName(to_path(asked.file)), asked.from.str(), framing);
  Connection connection(network, job.trace);
  TicketFile tickets(connection.exchange(), asked.from);
  output.write(framing.header);
  output.begin_look(ticket_look);
  std::string all;
  std::vector<Record> lines;
  const auto take = [&](const Record& line) {
    lines.push_back(line);
    job.console.progress(static_cast<std::size_t>(line.reg - asked.range.first) + 1, 0);
    if (!tickets.fits_columns(line)) {
      const bool kept =
          append_to_hex_file(output.path(), hex_line(real_wall_time(), line_name(line), line.data, style.line_end));
      return job.console.warn(strf("{}: left out for a value that fits no column{}: {}", line_name(line),
                                   kept ? ", and kept whole in " + show(hex_file(output.path())) : "",
                                   to_hex(line.data)));
    }
    const std::string text = tickets.text(line, style);
    output.write(text);
    all += text;
    if (job.console.displays(asked.file)) Console::display(tickets.text(line, job.files().style("-")));
  };
  bool reached_end = false;
  try {
    reached_end = tickets.read_range(asked.range, asked.mode == TicketMode::headers, take);
  } catch (Error& error) {
    partial.keep(all, error);
    throw;
  }
  if (const auto nonsense = reached_end ? misreading_of(lines, tickets.types()) : std::nullopt)
    job.console.warn(strf("{}: {}. {}", asked.from.str(), nonsense->symptom, nonsense->cure));
  if (!reached_end && !asked.last_given)
    job.console.warn("only lines 0 and 1 were asked for; 'wmtotik S 0 0 20000' reads them all");
  mark_from_old_notes(job.config.state_folder(), output.path(), framing.header.size());
  output.commit();
  partial.remove_if_within(all);
  return reached_end;
}

void collect(Job& job, const Network& network, const TicketArguments& asked, bool force) {
  CollectOptions options{asked.range, job.files().style(asked.file), job.config.get(keys().append_tickets)};
  options.reporter = &job.console;
  options.force = force;
  const auto journal = open_ticket_journal(job, network, asked.from, asked.file, options.style);
  Connection connection(network, job.trace);
  options.keep_blocked = BlockNote(job.config.state_folder(), network, asked.from).holds();
  TicketFile tickets(connection.exchange(), asked.from);
  options.on_line = [&](const Record& line) {
    if (job.console.displays()) Console::display(tickets.text(line, job.files().style("-")));
  };
  collect_tickets(tickets, *journal, options);
  if (options.keep_blocked)
    job.console.note(strf("{} stays blocked, as wmbloq left it, until wmclrgt", asked.from.str()));
}

class Tickets : public Program {
  void declare(Options& options) override {
    declare_force_for_tickets(options, force_);
    options.format();
    options.dry_run();
    options.allow_assumed();
  }

  void run(Job& job) override {
    const TicketArguments asked = parse_arguments(job);
    const Network network = scale_network(job);
    const int end_code = job.config.get(keys().ticket_end_code);
    const bool erases = asked.mode == TicketMode::collect || asked.mode == TicketMode::erase;
    if (job.options.dry_run) {
      network.require_address_of(asked.from);
      return job.console.note(
          strf("dry run: {}: would {}{}", asked.from.str(),
               asked.mode == TicketMode::erase ? "" : "save the tickets in " + asked.file + ", then ",
               erases ? "erase every ticket" : "stop"));
    }
    if (asked.mode == TicketMode::erase) {
      Connection connection(network, job.trace);
      connection.exchange().require_writable(asked.from);
      TicketFile tickets(connection.exchange(), asked.from);
      return erase_unread_tickets(tickets);
    }
    if (asked.mode == TicketMode::collect) collect(job, network, asked, force_);
    if (asked.mode == TicketMode::collect || read_tickets(job, network, asked)) job.exit_code = end_code;
  }

  bool force_ = false;
};

}  // namespace

Tool wmtotik() {
  const TicketTypes types(0);
  return {.name = "wmtotik",
          .summary = "read, collect or erase a section's tickets",
          .usages = {"[S|T] [NUMBER] [FIRST] [LAST] [FILE] [MODE]"},
          .details = strf(R"(
Arguments that are left out are taken from: S 0 0 1 TOTIK.ASC 0

Modes:
  0  read
  1  collect: append to FILE, then erase
  2  erase every line without reading
  3  read the headers only

Mode 1 blocks the vendors only while it reads the last sales and erases. If the range leaves any line unread, it erases
nothing and ends with code 7. If the lines as a whole make no sense, it saves nothing either. After any failure,
run the same command again: no line is lost or repeated.

Columns of a header line:
{}
Columns of an operation line:
{})",
                          describe(types.header.layout()), describe(types.operation.layout())),
          .example = "wmtotik S 0 0 20000 TOTIK.ASC 1",
          .program = program<Tickets>()};
}

Tool totik() {
  Tool tool = wmtotik();
  tool.name = "totik";
  tool.summary = "wmtotik under the name that the maker's manual gives it";
  tool.details = "See 'wmtotik --help'.";
  tool.example = "totik S 0 0 20000 TOTIK.ASC 1";
  return tool;
}

}  // namespace shopwire::app
