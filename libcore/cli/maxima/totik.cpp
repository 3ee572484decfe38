#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "maxima/closing.hpp"
#include "maxima/tickets.hpp"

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

/// Remembers which mode wrote a ticket file. A plain read must not overwrite the only copy of erased tickets, and a
/// collection must not add its lines to a plain read's copy of them.
class TicketFileNote {
 public:
  enum class Origin { read, collected };

  TicketFileNote(const Context& context, const std::string& file) : file_(to_path(file)) {
    std::error_code ignored;
    path_ = context.state_folder() /
            ("tickets-" + fingerprint(show(std::filesystem::absolute(file_, ignored).parent_path())));
  }

  void write(Origin origin) const {
    State files = load_state(path_);
    std::erase_if(files, [&](const auto& entry) { return !path_exists(folder_of(file_) / to_path(entry.first)); });
    files[name()] = mark(origin);
    save_state(path_, files);
  }

  bool says(Origin origin) const {
    if (!is_file()) return false;
    if (path_exists(companion(file_, "journal"))) return origin == Origin::collected;
    return value_of(load_state(path_), name()) == mark(origin);
  }

  bool is_file() const {
    std::error_code ignored;
    return std::filesystem::is_regular_file(file_, ignored) && std::filesystem::file_size(file_, ignored) > 0;
  }

 private:
  std::string name() const { return show(file_.filename()); }

  /// A collected file grows, so it is known by its beginning alone.
  std::string mark(Origin origin) const {
    if (!is_file()) return {};
    File file(file_, File::Mode::read);
    return (origin == Origin::read ? strf("read {} ", file.size()) : "collected ") + fingerprint(file.read(200));
  }

  Path file_;
  Path path_;
};

using Origin = TicketFileNote::Origin;

bool read_tickets(Context& context, const Network& network, const TicketJob& job) {
  const OutputStyle style = context.style(job.file);
  Output output(job.file);
  Shop shop(context, network);
  TicketFile tickets(shop.exchange(), job.from);
  output.write(style.header(ticket_layout()));
  const bool reached_end = tickets.read_range(job.range, job.mode == TicketMode::headers, [&](const Record& line) {
    output.write(tickets.text(line, style));
    if (context.displays(job.file)) Context::display(tickets.text(line, context.style("-")));
    context.progress(static_cast<std::size_t>(line.reg - job.range.first) + 1, 0);
  });
  if (!reached_end && !job.last_given)
    context.warn("only lines 0 and 1 were asked for; 'wmtotik S 0 0 20000' reads them all");
  const TicketFileNote note(context, job.file);
  if (note.says(Origin::collected)) {
    context.warn(strf("{} held collected tickets, which are now in {}", job.file, show(move_aside(to_path(job.file)))));
  }
  output.commit();
  if (note.is_file() && can_write_in(folder_of(context.state_folder()))) note.write(Origin::read);
  return reached_end;
}

void collect(Context& context, const Network& network, const TicketJob& job) {
  CollectOptions options{job.range, context.style(job.file), read_ticket_settings(context).append};
  const Path state = context.state_folder();
  Journal journal(to_path(job.file), options.style.framing(ticket_layout()), network.lock_wait, context);
  make_folder(state);
  const FileLock section(state_file(state, "collecting", network, job.from), network.lock_wait, job.from.str());
  Shop shop(context, network);
  options.keep_blocked = BlockNote(state, network, job.from).holds();
  TicketFile tickets(shop.exchange(), job.from);
  std::size_t seen = 0;
  options.on_line = [&](const Record& line) {
    if (context.displays()) Context::display(tickets.text(line, context.style("-")));
    context.progress(++seen, 0);
  };
  const TicketFileNote note(context, job.file);
  if (note.says(Origin::read)) journal.start_new_output();
  options.before_erase = [&] { note.write(Origin::collected); };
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
