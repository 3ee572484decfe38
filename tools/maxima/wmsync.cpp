#include <algorithm>
#include <list>

#include "common/tables.hpp"
#include "maxima/driver.hpp"
#include "maxima/settings.hpp"
#include "prices/sync_log.hpp"
#include "records/amount.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

/// With 'all', a row for a section that [table] lacks is a mistake. Otherwise it is just not for this scale.
void drop_other_sections(Job& job, std::vector<Article>& list, const TableFile& file,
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
    fail(Exit::usage,
         strf("none of the {} in {} is for {}", counted(skipped, "row"), file.text.name, destinations[0].str()),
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
    if (const auto earlier = sync.listed() > 0 ? file.load_from_earlier_address() : std::nullopt)
      sync.inherit(*earlier);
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
  std::optional<Error> survey_failure;
};

class Sync : public Program {
  void declare(Options& options) override {
    options.list("map", "FIELD=COLUMN", reading_.mappings,
                 "take a field from the column of that name, or #N for the Nth, or from none if COLUMN is empty; may "
                 "be repeated");
    options.flag("truncate-names", reading_.truncate_names, "cut names that are too long");
    options.flag("truncate", reading_.truncate, "cut ingredients too, and name the words that each PLU loses");
    options.flag("substitute", reading_.substitute, "send ? for characters that the scale lacks");
    options.flag("full", syncing_.full, "send everything again");
    options.flag("verify", syncing_.verify,
                 "compare with the scale, not with what it once acknowledged; send what differs, and read that back");
    options.flag("prune", syncing_.prune, "delete the PLUs that an earlier sync had and FILE does not");
    declare_force(options, force_);
    options.dry_run(
        "show the columns and the old and new values, and change nothing; only with --verify does it ask the scale");
    options.format();
    table_.declare(options);
    options.allow_assumed();
  }

  void run(Job& job) override {
    network_ = scale_network(job);
    const std::vector<Destination> destinations = one_or_all_scales(job, network_);
    ChangeGuard guard(job.config, force_, job.console);
    syncing_.dry_run = job.options.dry_run;
    for (const Destination to : syncing_.dry_run ? std::vector<Destination>() : destinations)
      note_unsent_prices(job, network_, to, true);
    const std::vector<Article> list = read_list(job, destinations);
    SyncLog log(job.config.state_folder(), job.config.get(keys_of<FileKeys>().csv_style));
    if (!syncing_.dry_run) require_state_folder(job.config.state_folder());
    // The port comes first, as in the tools that mark the state stale, so that no two jobs wait for each other.
    std::optional<Connection> connection;
    if (!syncing_.dry_run || syncing_.verify) connection.emplace(network_, job.trace);
    std::list<ScaleJob> scales;
    for (const Destination to : destinations) {
      if (!syncing_.dry_run) connection->exchange().require_writable(to);
      scales.emplace_back(job.config.state_folder(), network_, to, list, syncing_);
    }
    // With a limit, no scale is written to until all have been read. Without one, a dead scale holds up no other.
    const bool checks_first = guard.limits_prices() || guard.limits_deleting() || !connection;
    listen(job, scales, checks_first ? nullptr : &guard, log);
    if (checks_first) check_all(job, connection, scales, guard);
    std::vector<Error> failures = send_all(job, connection, scales);
    log.sync();
    fail_together(failures);
    guard.enforce();
  }

  std::vector<Article> read_list(Job& job, const std::vector<Destination>& destinations) {
    const TableFile file = table_.open(job, job.arguments.back());
    reading_.model = network_.model;
    reading_.charset = network_.write_charset();
    reading_.explain = syncing_.dry_run;
    reading_.refuse_garbled = !table_.names_encoding();
    syncing_.decimals = reading_.decimals = job.config.get(keys().decimals);
    std::vector<Article> list = read_price_list(file, reading_, job.console);
    drop_other_sections(job, list, file, destinations);
    return list;
  }

  void listen(Job& job, std::list<ScaleJob>& scales, ChangeGuard* guard, SyncLog& log) {
    const auto job_of = [&scales](const ScaleSync& sync) -> const ScaleJob& {
      return *std::ranges::find(scales, &sync, [](const ScaleJob& scale) { return &scale.sync; });
    };
    if (syncing_.dry_run || job.console.displays())
      syncing_.on_change = [](const std::string& line) { Console::display(line + '\n'); };
    syncing_.on_progress = [&] { job.console.progress(++tasks_done_, tasks_); };
    syncing_.on_sent = [&](const SyncChange& change) { log.add(change, network_); };
    syncing_.on_contradiction = [&job, job_of](const ScaleSync& sync, int plu) {
      job.console.warn(
          strf("{} does not have plu {} as it was last sent, so every PLU of the list is compared with the scale",
               sync.destination().str(), plu));
      job_of(sync).file.note_outside_change();
    };
    syncing_.before_sending = [&, job_of, guard](const ScaleSync& sync) {
      tasks_ += sync.tasks();
      if (guard != nullptr) check(job, sync, *guard);
      if (syncing_.dry_run || sync.tasks() == 0) return;
      log.open();
      job_of(sync).save();
      job_of(sync).file.note_own_change(sync.plus_due());
    };
  }

  void check(Job& job, const ScaleSync& sync, ChangeGuard& guard) const {
    const SyncRisks risks = sync.risks();
    const std::string scale = sync.destination().str();
    guard.check_prices(scale, risks.prices, syncing_.decimals);
    guard.check_deleting(scale, risks.deleted.size(), risks.remembered, "PLU", "plu " + int_list_text(risks.deleted));
    if (!risks.new_for_free.empty()) {
      job.console.warn(strf("{}: {} will cost {}: plu {}", scale, counted(risks.new_for_free.size(), "new PLU"),
                            amount_text(0, syncing_.decimals), int_list_text(risks.new_for_free)));
    }
  }

  void check_all(Job& job, std::optional<Connection>& connection, std::list<ScaleJob>& scales,
                 ChangeGuard& guard) const {
    std::vector<Conversation> surveys;
    for (ScaleJob& scale : scales) surveys.push_back(scale.sync.survey());
    if (connection) connection->exchange().run(surveys);
    auto survey = surveys.begin();
    for (ScaleJob& scale : scales) {
      scale.survey_failure = (survey++)->failure;
      if (!scale.survey_failure) check(job, scale.sync, guard);
    }
    // A dry run first shows the changes.
    if (!syncing_.dry_run) guard.enforce();
  }

  /// Without a connection, it only shows what would change.
  std::vector<Error> send_all(Job& job, std::optional<Connection>& connection, std::list<ScaleJob>& scales) const {
    std::vector<Conversation> conversations;
    for (ScaleJob& scale : scales)
      conversations.push_back(scale.survey_failure
                                  ? Conversation{.to = scale.sync.destination(), .failure = scale.survey_failure}
                                  : scale.sync.conversation());
    std::vector<Error> failures;
    try {
      if (connection) connection->exchange().run(conversations);
    } catch (const Error& error) {
      failures.push_back(error);
    }
    const bool ran_to_the_end = failures.empty();
    job.console.end_progress();
    auto conversation = conversations.begin();
    for (ScaleJob& scale : scales) {
      if (!connection) scale.sync.describe_changes();
      const std::optional<Error>& failure = (conversation++)->failure;
      scale.finish(network_, failure);
      if (failure) failures.push_back(*failure);
      if (!failure && !syncing_.dry_run && ran_to_the_end)
        note_unsent_prices(job, network_, scale.sync.destination(), false);
    }
    return failures;
  }

  Network network_;
  TableOptions table_;
  PriceListOptions reading_;
  SyncOptions syncing_;
  bool force_ = false;
  std::size_t tasks_ = 0;
  std::size_t tasks_done_ = 0;
};

}  // namespace

Tool wmsync() {
  return {.name = "wmsync",
          .summary = "make scales match a price list, sending only what has changed",
          .usages = {"S|T NUMBER FILE", "all FILE"},
          .details = R"(
FILE is an .xlsx or .ods workbook, CSV as a spreadsheet saves it, JSON Lines, or wmplw's fixed-width lines. 'all' means
every section in [table], at the same time. A section column says where a row goes; a row without one goes to every
scale. The output ends with a line for each scale, and each change is added to changes.csv in the state folder.

Prices may be written as 1,40 € or 1.234,50, and DECIMALS converts them to the smallest coin. In the drivers' own CSV
they are in the smallest coin already. A field that the file lacks, or whose cell is empty, keeps the scale's value;
only an empty ingredients cell clears them. Rows without a PLU, such as captions and totals, are skipped and counted.

A price that changes more than fivefold or to zero draws a warning, and so does pruning more than a fifth of the PLUs.
With MAX_PRICE_FACTOR or MAX_DELETE in PARGAT.INI, such a list is refused.

The price's column is one that is named like Precio, PVP/kg, Preu, Preço (€), Prezzo, Prix TTC or Price. If two could be
it, the list is refused until --map says which. The other columns are found under wmplw's names or these, whatever their
capitals, accents, spaces and brackets:
)" + describe_column_names(),
          .example = "wmsync all prices.csv --map plu=id --truncate-names",
          .program = program<Sync>()};
}

}  // namespace shopwire::app
