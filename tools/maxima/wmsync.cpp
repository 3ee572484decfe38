#include <algorithm>
#include <list>

#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "maxima/sync.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

/// With 'all', a row for a section that [table] lacks is a mistake. Otherwise it is just not for this scale.
void drop_other_sections(Job& job, std::vector<Article>& list, const TextFile& file,
                         const std::vector<Destination>& destinations) {
  const auto is_stray = [&](const Article& article) {
    return article.only_for && std::ranges::count(destinations, *article.only_for) == 0;
  };
  const auto stray = std::ranges::find_if(list, is_stray);
  if (stray == list.end()) return;
  if (job.arguments.size() == 2)
    fail(Exit::usage, strf("{}: {} is not a section of [table]", file.place(stray->line), stray->only_for->str()));
  const std::size_t skipped = std::erase_if(list, is_stray);
  if (list.empty()) {
    fail(Exit::usage, strf("none of the {} in {} is for {}", counted(skipped, "row"), file.name, destinations[0].str()),
         "If its section column is not a scale's section, pass --map section=");
  }
  job.console.warn(strf("skipped {} for other sections", counted(skipped, "row")));
}

/// One scale's sync, with its state file.
struct ScaleJob {
  ScaleJob(const Path& state_folder, const Network& network, Destination to, const std::vector<Article>& list,
           const SyncOptions& options)
      : file(state_folder, network, to),
        lock(options.dry_run ? nullptr
                             : std::make_unique<FileLock>(companion(file.path(), "lock"), network.lock_wait, to.str())),
        sync(to, list, file.load(), network, options) {
    if (sync.listed() == 0 && sync.tasks() > 0)
      fail(Exit::usage, strf("the file has no row for {}, so --prune would empty it", to.str()),
           "If that is meant, use wmdelplu");
  }

  void save() const {
    if (lock && sync.tasks() > 0) file.save(sync.state());
  }

  /// Stores what the scale has acknowledged, and prints its line.
  void finish(const Network& network, const std::optional<Error>& failure) {
    sync.recall_unsent(failure && failure->code == Exit::refused);
    save();
    Console::display(strf("{} at {}: {}{}\n", sync.destination().str(), network.endpoint_of(sync.destination()).str(),
                          sync.summary(),
                          failure ? strf(": FAILED with code {}", static_cast<int>(failure->code)) : ""));
  }

  SyncFile file;
  std::unique_ptr<FileLock> lock;
  ScaleSync sync;
};

/// Without a connection, it only shows what would change.
void sync_all(Job& job, const Network& network, std::optional<Connection>& connection, std::list<ScaleJob>& scales) {
  std::vector<Conversation> conversations;
  for (ScaleJob& scale : scales) {
    conversations.push_back(scale.sync.conversation());
    scale.save();
  }
  std::vector<Error> failures;
  try {
    if (connection) connection->exchange().run(conversations);
  } catch (const Error& error) {
    failures.push_back(error);
  }
  job.console.end_progress();
  auto conversation = conversations.begin();
  for (ScaleJob& scale : scales) {
    if (!connection) scale.sync.describe_changes();
    const std::optional<Error>& failure = (conversation++)->failure;
    scale.finish(network, failure);
    if (failure) failures.push_back(*failure);
  }
  fail_together(failures);
}

class Sync : public Program {
  void declare(Options& options) override {
    options.list("map", "FIELD=COLUMN", reading_.mappings,
                 "take a field from that column, or from none if COLUMN is empty; may be repeated");
    options.flag("truncate", reading_.truncate, "cut texts that are too long");
    options.flag("substitute", reading_.substitute, "send ? for characters that the scale lacks");
    options.flag("full", syncing_.full, "send everything again");
    options.flag("verify", syncing_.verify,
                 "compare with the scale, not with what it once acknowledged; send what differs, and read that back");
    options.flag("prune", syncing_.prune, "delete the PLUs that an earlier sync had and FILE does not");
    options.dry_run("show old and new values, and change nothing; only with --verify does it ask the scale");
    options.format();
    options.allow_assumed();
  }

  void run(Job& job) override {
    const Network network = scale_network(job);
    const std::vector<Destination> destinations = one_or_all_scales(job, network);
    const TextFile file = job.files().read_text(job.arguments.back());
    reading_.model = network.model;
    reading_.charset = network.write_charset();
    syncing_.decimals = reading_.decimals = job.config.get(keys().decimals);
    std::vector<Article> list = read_price_list(file, job.files().format_of(file), reading_, job.console);
    drop_other_sections(job, list, file, destinations);

    syncing_.dry_run = job.options.dry_run;
    if (syncing_.dry_run || job.console.displays())
      syncing_.on_change = [](const std::string& line) { Console::display(line + '\n'); };
    syncing_.on_progress = [&] { job.console.progress(++tasks_done_, tasks_); };
    if (!syncing_.dry_run) require_state_folder(job.config.state_folder());
    // The port comes first, as in the tools that mark the state stale, so that no two jobs wait for each other.
    std::optional<Connection> connection;
    if (!syncing_.dry_run || syncing_.verify) connection.emplace(network, job.trace);
    std::list<ScaleJob> scales;
    for (const Destination to : destinations) {
      if (!syncing_.dry_run) connection->exchange().require_writable(to);
      tasks_ += scales.emplace_back(job.config.state_folder(), network, to, list, syncing_).sync.tasks();
    }
    sync_all(job, network, connection, scales);
  }

  PriceListOptions reading_;
  SyncOptions syncing_;
  std::size_t tasks_ = 0;
  std::size_t tasks_done_ = 0;
};

}  // namespace

Tool wmsync() {
  return {.name = "wmsync",
          .summary = "make scales match a price list, sending only what has changed",
          .usages = {"S|T NUMBER FILE", "all FILE"},
          .details = R"(
FILE is CSV as a spreadsheet saves it, JSON Lines, or wmplw's fixed-width lines. 'all' means every section in [table],
at the same time. A section column says where a row goes; a row without one goes to every scale. The output ends with
a line for each scale.

Prices may be written as 1,40 € or 1.234,50, and DECIMALS converts them to the smallest coin. In the drivers' own CSV
they are in the smallest coin already. A field that the file lacks, or whose cell is empty, keeps the scale's value;
only an empty ingredients cell clears them.

Columns are found under wmplw's names or these, whatever their capitals, accents and spaces:
)" + describe_column_names(),
          .example = "wmsync all prices.csv --map plu=id --truncate",
          .program = program<Sync>()};
}

}  // namespace shopwire::app
