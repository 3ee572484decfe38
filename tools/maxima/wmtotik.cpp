#include "close/collected_note.hpp"
#include "maxima/blocking.hpp"
#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_erasing.hpp"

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

std::function<void(const Record&)> displayer(const Job& job, const TicketFile& tickets) {
  return
      [&tickets, style = job.files().style("-")](const Record& line) { Console::display(tickets.text(line, style)); };
}

/// Returns whether the lines ended within the range.
bool read(Job& job, const Network& network, const TicketArguments& asked) {
  TicketCopy copy{asked.file, job.files().style(asked.file), asked.range, asked.mode == TicketMode::headers,
                  job.config.state_folder()};
  Output output(asked.file, job.console);
  Connection connection(network, job.trace);
  TicketFile tickets(connection.exchange(), asked.from);
  if (job.console.displays(asked.file)) copy.on_line = displayer(job, tickets);
  const bool reached_end = copy_tickets(tickets, output, copy, job.console);
  if (!reached_end && !asked.last_given)
    job.console.warn("only lines 0 and 1 were asked for; 'wmtotik S 0 0 20000' reads them all");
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
  if (job.console.displays()) options.on_line = displayer(job, tickets);
  options.on_erased = [&](const std::vector<Record>& lines) {
    sales::CollectedNote(job.config.state_folder(), network, asked.from)
        .add(sales::sum_of(sales::TicketSums(lines, tickets).by_vendor));
  };
  collect_tickets(tickets, *journal, options);
  if (options.keep_blocked) job.console.note(strf("{} stays blocked, as wmbloq left it, until wmclrgt", asked.from));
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
          strf("dry run: {}: would {}{}", asked.from,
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
    if (asked.mode == TicketMode::collect || read(job, network, asked)) job.exit_code = end_code;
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
