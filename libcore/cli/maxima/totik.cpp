#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "maxima/closing.hpp"
#include "maxima/tickets.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

enum class TicketMode { read, collect, erase, headers };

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
  arguments.finish();
  return job;
}

/// Remembers which files hold the only copy of erased tickets, so that a plain read does not overwrite them.
class CollectedNote {
 public:
  CollectedNote(const Context& context, const std::string& file) : file_(to_path(file)) {
    std::error_code ignored;
    path_ = context.state_folder() /
            ("collected-" + fingerprint(show(std::filesystem::absolute(file_, ignored).parent_path())));
  }

  void write() const {
    State files = load_state(path_);
    std::erase_if(files, [&](const auto& entry) { return !path_exists(folder_of(file_) / to_path(entry.first)); });
    files[name()] = mark();
    save_state(path_, files);
  }

  bool applies() const {
    const std::string noted = value_of(load_state(path_), name());
    return !noted.empty() && path_exists(file_) && noted == mark();
  }

 private:
  std::string name() const { return show(file_.filename()); }
  std::string mark() const { return path_exists(file_) ? fingerprint(File(file_, File::Mode::read).read(200)) : ""; }

  Path file_;
  Path path_;
};

bool read_tickets(Context& context, const Network& network, const TicketJob& job) {
  const OutputStyle style = context.style(job.file);
  Output output(job.file);
  Shop shop(context, network);
  TicketFile tickets(shop.exchange(), job.from);
  output.write(style.header(ticket_layout()));
  int line = job.range.first;
  for (; line <= job.range.last; ++line) {
    const auto record = tickets.read(line);
    if (!record) break;
    if (job.mode == TicketMode::headers && !tickets.is_header(*record)) continue;
    output.write(tickets.text(*record, style));
    if (context.displays(job.file)) Context::display(tickets.text(*record, context.style("-")));
    context.progress(static_cast<std::size_t>(line - job.range.first) + 1, 0);
  }
  const bool reached_end = line <= job.range.last;
  if (!reached_end && !job.last_given)
    context.warn("only lines 0 and 1 were asked for; 'wmtotik S 0 0 20000' reads them all");
  if (CollectedNote(context, job.file).applies()) {
    context.warn(strf("{} held tickets that are no longer in the scale; they are now in {}", job.file,
                      show(move_aside(to_path(job.file)))));
  }
  output.commit();
  return reached_end;
}

void collect(Context& context, const Network& network, const TicketJob& job) {
  CollectOptions options{job.range, context.style(job.file), read_ticket_settings(context).append};
  const Path state = context.state_folder();
  Journal journal(to_path(job.file), options.style.framing(ticket_layout()), network.lock_wait, context);
  make_folder(state);
  const FileLock section(state_file(state, "collecting", network, job.from), network.lock_wait, job.from.str());
  Shop shop(context, network);
  options.keep_blocked = BlockNote(state, network, job.from).exists();
  TicketFile tickets(shop.exchange(), job.from);
  std::size_t seen = 0;
  options.on_line = [&](const Record& line) {
    if (context.displays()) Context::display(tickets.text(line, context.style("-")));
    context.progress(++seen, 0);
  };
  options.before_erase = [note = CollectedNote(context, job.file)] { note.write(); };
  collect_tickets(tickets, journal, options);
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
