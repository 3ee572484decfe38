#include "common/tables.hpp"
#include "maxima/job_record.hpp"
#include "maxima/settings.hpp"
#include "prices/sync.hpp"
#include "records/cell.hpp"
#include "store/line_journal.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

DateTime require_date(std::string_view what, std::string_view text) {
  const auto date = parse_date(text);
  if (!date) fail(Exit::usage, strf("{} is {}, but must be a day such as 2026-12-31", what, quote(text)));
  return date.value();
}

class Sync : public Program {
  void declare(Options& options) override {
    options.list("map", "FIELD=COLUMN", reading_.mappings,
                 "take a field from the column of that name, or #N for the Nth, or from none if COLUMN is empty; may "
                 "be repeated");
    options.flag("truncate-names", reading_.truncate_names, "cut names that are too long");
    options.flag("truncate", reading_.truncate, "cut ingredients too, and name the words that each PLU loses");
    options.flag("substitute", reading_.substitute, "send ? for characters that the scale lacks");
    options.flag("full", setup_.rules.full, "send everything again");
    options.flag("verify", setup_.rules.verify,
                 "compare with the scale, not with what it once acknowledged; send what differs, and read that back");
    options.flag("prune", setup_.rules.prune, "delete the PLUs that an earlier sync had and FILE does not");
    declare_force(options, force_);
    options.value("date", "DAY", reading_.day, Custom<DateTime>{require_date},
                  "with --dry-run: take the rows that hold on that day, such as 2026-12-31");
    options.dry_run("show the old and new values, and change nothing; only with --verify does it ask the scale");
    options.format();
    table_.declare(options);
    options.allow_assumed();
  }

  void run(Job& job) override {
    if (reading_.day && !job.options.dry_run)
      fail(Exit::usage, "--date only shows another day, so it needs --dry-run", "The job of that day sends its prices");
    const Network network = scale_network(job);
    setup_.scales = one_or_all_scales(job, network);
    JobRecord record(job, network, "sync", setup_.scales);
    record.run([&] { sync(job, network, record); });
  }

  void sync(Job& job, const Network& network, JobRecord& record) {
    ChangeGuard guard(job.config, force_, job.console);
    const bool dry_run = setup_.rules.dry_run = job.options.dry_run;
    for (const Destination to : dry_run ? std::vector<Destination>() : setup_.scales)
      note_unsent_prices(job, network, to, true);
    const std::vector<Article> list = read_list(job, network);
    setup_.state_folder = job.config.state_folder();
    if (!dry_run) require_state_folder(setup_.state_folder);
    setup_.log_style = job.config.get(keys_of<FileKeys>().csv_style);
    if (dry_run || job.console.displays())
      setup_.show_change = [](const std::string& line) { Console::display(line + '\n'); };

    // The port comes first, as in the tools that mark the state stale, so that no two jobs wait for each other.
    std::optional<Connection> connection;
    if (!dry_run || setup_.rules.verify) connection.emplace(network, job.trace);
    const SyncOutcome outcome =
        sync_prices(connection ? &connection->exchange() : nullptr, network, list, setup_, guard, job.console);

    job.console.end_progress();
    for (const SyncResult& scale : outcome.scales) {
      Console::display(strf("{} at {}: {}{}\n", scale.to, network.endpoint_of(scale.to), scale.summary(dry_run),
                            scale.failure ? strf(": FAILED with code {}", static_cast<int>(scale.failure->code)) : ""));
      if (scale.lost > 0 && !dry_run) note_loss(job, network, scale);
      if (scale.failure || outcome.ran_to_the_end) record.note_end(scale.to, scale.failure ? &*scale.failure : nullptr);
      if (!scale.failure && !dry_run && outcome.ran_to_the_end) note_unsent_prices(job, network, scale.to, false);
    }
    fail_together(outcome.failures);
  }

  static void note_loss(Job& job, const Network& network, const SyncResult& scale) {
    const std::string words = strf(
        "had lost {}, which now have only what the list gives. Restore the rest with wmrestore, before the next backup",
        counted(scale.lost, "PLU"));
    job.console.warn(strf("{} {}", scale.to, words));
    scale_activity(job, network, scale.to).note_event(network.section_of(scale.to).byte(), "lost-plus", words);
  }

  std::vector<Article> read_list(Job& job, const Network& network) {
    const TableFile file = table_.open_price_list(job, job.arguments.back());
    reading_.model = network.model;
    reading_.charset = network.write_charset();
    reading_.explain = true;
    reading_.command = job.words;
    reading_.refuse_garbled = !table_.names_encoding();
    setup_.rules.decimals = reading_.decimals = job.config.get(keys().decimals);
    std::vector<Article> list = read_price_list(file, reading_, job.console);
    drop_other_sections(list, file, setup_.scales, job.arguments.size() == 2, job.console);
    // Only the name and the kind of the file are kept, not its contents.
    TableFile named{{file.text.name, {}}};
    if (file.sheets) named.sheets.emplace();
    setup_.place = [named](int line) { return named.place(line); };
    return list;
  }

  TableOptions table_;
  PriceListOptions reading_;
  SyncSetup setup_;
  bool force_ = false;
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

A row with a date under from or until holds on those days, both included, and then counts before the PLU's row without
dates. So the morning's job begins and ends an offer by itself. Rows whose days overlap are refused.

A price or an offer that changes more than fivefold draws a warning, and so do a price that falls to zero and pruning
more than a fifth of the PLUs. With MAX_PRICE_FACTOR or MAX_DELETE in PARGAT.INI, such a list is refused.

The list that wmexport writes needs no options. In any other, the price's column is one that is named like Precio,
PVP/kg, Preu, Preço (€), Prezzo, Prix TTC or Price. Where that is in doubt, the list is refused until --map says which.
A refusal shows every column and every fault, and ends with the command to run. The other columns are found under
wmplw's names or these, whatever their capitals, accents, spaces and brackets:
)" + describe_column_names(),
          .example = "wmsync all prices.csv --map plu=id --truncate-names",
          .program = program<Sync>(),
          .daily_job = "sync"};
}

}  // namespace shopwire::app
