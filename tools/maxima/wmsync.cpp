#include "maxima/sync.hpp"

#include <list>

#include "cli/maxima/shop.hpp"
#include "cli/tools.hpp"
#include "records/table.hpp"
#include "store/line_journal.hpp"

namespace shopwire::cli {
namespace {

using namespace maxima;

std::vector<Destination> sync_destinations(const Context& context, const Network& network) {
  const bool all = lower(context.argument(0, "")) == "all";
  context.expect_arguments(all ? 2 : 3, all ? 2 : 3);
  if (!all) return {Destination::require(context.arguments()[0], context.arguments()[1])};
  if (network.sections().empty())
    context.fail_unset("a section's master in [table]", "'all' means those sections; name one as S 0 instead");
  return network.sections();
}

std::vector<Article> read_list(Context& context, const Network& network, const std::vector<Destination>& destinations) {
  const TextFile file = context.read_text(context.arguments().back());
  const PriceListOptions options{network.model,           network.write_charset(),   read_decimals(context),
                                 context.has("truncate"), context.has("substitute"), context.option_values("map")};
  std::vector<Article> list =
      read_price_list(file, context.chosen_format().value_or(guess_format(file)), options, context);
  const auto is_stray = [&](const Article& article) {
    return article.only_for &&
           std::find(destinations.begin(), destinations.end(), *article.only_for) == destinations.end();
  };
  const auto stray = std::find_if(list.begin(), list.end(), is_stray);
  if (stray == list.end()) return list;
  if (context.arguments().size() == 2)
    fail(Exit::usage, strf("{}: {} is not a section of [table]", file.place(stray->line), stray->only_for->str()));
  const std::size_t skipped = std::erase_if(list, is_stray);
  if (list.empty())
    fail(Exit::usage, strf("none of the {} in {} is for {}", counted(skipped, "row"), file.name, destinations[0].str()),
         "If its section column is not a scale's section, pass --map section=");
  context.warn(strf("skipped {} for other sections", counted(skipped, "row")));
  return list;
}

/// One scale's sync, with its state file.
struct SyncJob {
  SyncJob(Context& context, const Network& network, Destination to, const std::vector<Article>& list,
          const SyncOptions& options)
      : file(context.state_folder(), network, to),
        lock(options.dry_run ? nullptr
                             : std::make_unique<FileLock>(companion(file.path(), "lock"), network.lock_wait, to.str())),
        sync(to, list, file.load(), network, options) {}

  void save() const {
    if (lock && sync.tasks() > 0) file.save(sync.state());
  }

  SyncFile file;
  std::unique_ptr<FileLock> lock;
  ScaleSync sync;
};

void run_sync(Context& context) {
  const Network network = read_network(context);
  const std::vector<Destination> destinations = sync_destinations(context, network);
  const std::vector<Article> list = read_list(context, network, destinations);
  SyncOptions options{context.has("full"), context.has("verify"), context.has("prune"), context.has("dry-run"),
                      read_decimals(context)};
  if (options.dry_run || context.displays())
    options.on_change = [](const std::string& line) { Context::display(line + '\n'); };
  std::size_t done = 0;
  std::size_t total = 0;
  options.on_progress = [&] { context.progress(++done, total); };
  if (!options.dry_run) require_state_folder(context.state_folder());
  // The port comes first, as in the tools that mark the state stale, so that no two jobs wait for each other.
  std::optional<Shop> shop;
  if (!options.dry_run || options.verify) shop.emplace(context, network);
  std::list<SyncJob> jobs;
  std::vector<Conversation> conversations;
  for (const Destination to : destinations) {
    if (!options.dry_run) shop->exchange().require_writable(to);
    ScaleSync& sync = jobs.emplace_back(context, network, to, list, options).sync;
    if (sync.listed() == 0 && sync.tasks() > 0)
      fail(Exit::usage, strf("the file has no row for {}, so --prune would empty it", to.str()),
           "If that is meant, use wmdelplu");
    conversations.push_back(sync.conversation());
    total += sync.tasks();
  }
  for (const SyncJob& job : jobs) job.save();
  std::vector<Error> failures;
  try {
    if (shop) shop->exchange().run(conversations);
  } catch (const Error& error) {
    failures.push_back(error);
  }
  context.end_progress();
  auto conversation = conversations.begin();
  for (SyncJob& job : jobs) {
    if (!shop) job.sync.describe_changes();
    const std::optional<Error>& failure = (conversation++)->failure;
    job.sync.recall_unsent(failure && failure->code == Exit::refused);
    job.save();
    const Destination to = job.sync.destination();
    if (failure) failures.push_back(*failure);
    Context::display(strf("{} at {}: {}{}\n", to.str(), network.endpoint_of(to).str(), job.sync.summary(),
                          failure ? strf(": FAILED with code {}", static_cast<int>(failure->code)) : ""));
  }
  fail_together(failures);
}

}  // namespace

Tool wmsync() {
  return {
      .name = "wmsync",
      .summary = "bring scales into line with a price list, sending only what has changed",
      .usages = {"S|T NUMBER FILE", "all FILE"},
      .details =
          "FILE is CSV as a spreadsheet saves it, JSON Lines, or wmplw's fixed-width lines. 'all' means every section "
          "in [table], at the same time. A section "
          "column routes the rows; a row without one goes to every scale. It ends with a line for each scale.\n\n"
          "Prices may be written as 1,40 € or 1.234,50; DECIMALS scales them. In the drivers' own CSV they are already "
          "in the smallest coin. A field that "
          "the file lacks, or whose cell is empty, keeps the scale's value; only an empty ingredients cell clears "
          "them.\n\n"
          "Columns are found under wmplw's names or these, whatever their capitals, accents and spaces:\n" +
          describe_column_names(),
      .example = "wmsync all prices.csv --map plu=id --truncate",
      .options = {{"map", "FIELD=COLUMN", "take a field from that column, or with no COLUMN from none; repeat it"},
                  {"truncate", "", "cut texts that are too long"},
                  {"substitute", "", "send ? for characters that the scale lacks"},
                  {"full", "", "send everything again"},
                  {"verify", "",
                   "compare with the scale, not with what it once acknowledged; send what differs, and read that back"},
                  {"prune", "", "delete the PLUs that an earlier sync had and FILE does not"},
                  {"dry-run", "",
                   "show old and new values, and change nothing; only with --verify does it ask the scale"},
                  format_option,
                  allow_assumed_option},
      .run = run_sync};
}

}  // namespace shopwire::cli
