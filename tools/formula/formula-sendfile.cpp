#include "common/tables.hpp"
#include "formula/formula_program.hpp"
#include "formula/record_file.hpp"

namespace shopwire::app {
namespace {

using namespace formula;

class SendFile : public FormulaProgram {
  void declare(Options& options) override {
    declare_id(options);
    options.value("terminal", "N", terminal_, WholeNumber{1, 99}, "the terminal that the satellite is to give it to");
    options.flag("single", single_, "send a file of one record with one command");
    options.flag("replace", replace_, "first cancel a file that still waits for that terminal");
    options.value("wait", "SECONDS", wait_, in_seconds(),
                  "wait so long for the terminal to fetch it; otherwise code 7");
    options.value("table", "NAME", table_.name, Text{}, "one of those in TABLE, or another");
    options.value("fields", "LIST", table_.fields, Text{}, "in place of FIELDS");
    options.value("separator", "CHARACTER", separator_, field_separator, "between the fields in FILE");
    options.flag("force", force_, "replace a file of the table's name even if it may hold unsaved scans");
    options.flag("truncate", truncate_, "cut words that are too long for their field, but never a code or a number");
    input_.declare(options);
    options.dry_run();
    FormulaProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    const int address = device(job);
    if (is_satellite(address) && !terminal_) fail(Exit::usage, "a file for a satellite needs --terminal N");
    if (!is_satellite(address) && (terminal_ || single_ || wait_))
      fail(Exit::usage, "--terminal, --single and --wait go with a satellite's --id");
    const auto table = terminal_ ? read_fields_to_check(job.config, *terminal_, table_)
                                 : read_table_definition(job.config, address, table_);
    const Strings records =
        parse_record_file(input_.open(job, job.arguments[0], max_terminal_file), separator_, address, table,
                          job.console, truncate_ ? LongText::cut : LongText::refuse);
    if (terminal_) check_for_satellite(records);
    if (table && !terminal_) table->commands(records.size());  // This fails for a table that is too large.
    if (job.options.dry_run) return print(join(records, "\n") + '\n');
    if (terminal_) {
      send_by_radio(job, address, *terminal_, records);
    } else if (table) {
      send_as_table(job, {address, *table, records});
    } else {
      send_to_terminal(connect(job, address).exchange(), address, records, {}, job.console);
    }
    if (job.console.displays()) Console::display(join(records, "\n") + '\n');
  }

  void check_for_satellite(const Strings& records) const {
    if (single_ && records.size() != 1)
      fail(Exit::usage, strf("--single sends one record, but the file has {}", records.size()));
    if (const std::size_t size = join(records, "").size(); size > satellite_file_memory) {
      fail_with(ResultCode::memory_full, Exit::usage,
                strf("the records have {} bytes, but a satellite holds {} (60 KB)", size, satellite_file_memory));
    }
  }

  void send_as_table(Job& job, TableLoad load) {
    load.force = force_;
    Connection connection = connect(job, load.terminal);
    std::shared_ptr<LineJournal> line;
    if (const auto error =
            failure_of([&] { line = open_line_journal(job, "formula", port(job), Warn::no); }, {Exit::output}))
      job.console.warn(strf("the table cannot be noted in the journal, so name it in TABLE: {}", error->cause));
    if (line) load.journal = &line->file();
    const std::string kind = table_kind(load.table.name);
    load.before_replacing = [&] {
      set_pending(job, load.terminal, kind, strf("its table {} is not loaded whole", trim(load.table.name)));
    };
    load_table(connection.exchange(), load, job.console);
    set_pending(job, load.terminal, kind, "");
  }

  void send_by_radio(Job& job, int satellite, int terminal, const Strings& records) {
    Connection connection = connect(job, satellite);
    Exchange& exchange = connection.exchange();
    if (replace_) cancel_file(exchange, satellite, terminal);
    set_pending(job, satellite, file_kind(terminal), strf("the last file for terminal {} is not sent whole", terminal));
    if (single_) {
      send_single(exchange, satellite, terminal, records[0]);
    } else {
      send_through_satellite(exchange, satellite, terminal, records, job.console);
    }
    set_pending(job, satellite, file_kind(terminal), "");
    if (wait_) wait_for_delivery(exchange, satellite, terminal, *wait_, [&] { pause(job, exchange.line()); });
  }

  /// A running poller gets the line back meanwhile, since it is the one that switches the satellite's radio on.
  void pause(Job& job, Line& line) {
    if (!LineTurns(port(job)).shows(PollerSign::running)) return real_clock().sleep(200ms);
    line.close();
    end_turn();
    real_clock().sleep(1s);
    take_turn(job);
    line.reopen(port(job));
  }

  std::optional<int> terminal_;
  bool single_ = false;
  bool replace_ = false;
  bool force_ = false;
  bool truncate_ = false;
  std::optional<Duration> wait_;
  TableChoice table_;
  TableOptions input_;
  std::optional<std::string> separator_;
};

}  // namespace

Tool formula_sendfile() {
  return {.name = "formula-sendfile",
          .summary = "send a file to a terminal, in its cradle or through a satellite",
          .usages = {"FILE [--id N]", "FILE --id SATELLITE --terminal N"},
          .details = R"(
FILE has a record on each line, with | between fields; or it is .csv, .jsonl, .xlsx or .ods, which may name the columns.
All of it is checked first, against FIELDS if there are any. Accents are taken off, with a warning, since a terminal has
only ASCII. If the memory fills, the file is cancelled. If an acknowledgement is lost, it is cancelled and begun again.

For a cradle, TABLE and FIELDS in [terminal N] define the table, which replaces any of that name. If that file may
hold unsaved scans, it stays, and the code is 7. A field is
NAME:LENGTH, then any of :left, :zero, :digits or a range such as :A-Z. Without them the records are added to the open
file, which cannot be cancelled: a lost acknowledgement is then code 9.)",
          .example =
              "formula-sendfile prices.txt --id 1 --table PRICES --fields CODE:13:digits,NAME:20:left\n"
              "formula-sendfile prices.txt --id 101 --terminal 1 --wait 60",
          .program = program<SendFile>(),
          .error_detail = result_code_text};
}

}  // namespace shopwire::app
