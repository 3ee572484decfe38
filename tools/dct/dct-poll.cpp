#include "dct/dct_program.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

class Poll : public DctProgram {
  void declare(Options& options) override {
    declare_address(options);
    options.flag("once", polling_.once, "end when all are empty; one that failed then sets the exit code");
    options.value("load", "FOLDER", load_folder_, Text{}, "for a terminal that asks, as dct-load takes it");
    options.value("answer-list", "FILE", judge_.list, Text{}, "accept what is in this list");
    options.value("answer-program", "COMMAND", judge_.program, Text{}, "ask this program; no shell is involved");
    declare_sequence(options);
    limit_.declare_duration(options);
    options.format();
    options.allow_assumed();
    options.dry_run();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(0, 1);
    const std::string file = job.argument(0, rescue_file(job));
    const PortOptions line_port = port(job);
    const Settings exchange_settings = line_settings(job);
    CollectOptions collect = collect_options(job, file, judge_);
    read_polling(job);
    if (job.options.dry_run)
      return job.console.note(strf("dry run: would poll {} on {} into {}", polling_.addresses, line_port.name, file));
    std::vector<Error> failures;
    polling_.failed = [&](const Error& error) {
      polling_.once ? failures.push_back(error) : log_outage(job, limit_, error);
    };
    collect.judge_failed = polling_.failed;
    // A job that ends by itself and succeeds leaves ORDENES.ERR alone.
    if (!polling_.once && !limit_.duration) {
      collect.on_loss = [&](char address, const std::string& kind, const std::string& words) {
        job.activity("dct", line_port).note_event(address, kind, words);
        job.errors.add(
            {Exit::no_result, strf("{} {}", terminal_name(address), words), "Ask its users about their punches"});
      };
    }
    const PollerOutput output{show(absolute_path(to_path(file))), collect.style.format, collect.shape.sequence};
    SharedLine shared(job, "dct", line_port, limit_, polling_.once, true, output.as_note());
    Journal& journal = shared.journal_for(file, collect.style.framing(collect.shape.layout()));
    journal.unless_outage([&] { journal.require_writable(); });
    polling_.on_purely_interactive = [&](bool any) { shared.lend_only_briefly(any); };
    polling_.watch.found = [&activity = job.activity("dct", line_port)](char address, const std::string& kind,
                                                                        const std::string& words) {
      activity.set_pending(address, kind, words);
    };
    // From here on, a doubt about a list must not keep a terminal from being loaded or answered.
    job.console.set_strict(false);
    limit_.start();
    shared.run([&](Line& line, const Lending& lending) {
      journal.unless_outage([&] { journal.create_output(); });
      polling_.lending = lending;
      Exchange exchange(line, exchange_settings);
      Service service(exchange, job.line_state_folder(), job.line_name(line_port));
      Collector collector(exchange, journal, job.console, collect);
      Poller(exchange, service, collector, job.console, polling_).run(limit_.end);
    });
    fail_together(failures);
  }

  void read_polling(Job& job) {
    const auto configured = address_option() ? std::nullopt : job.config.get(keys().terminals);
    polling_.addresses = configured ? *configured : addresses(job);
    polling_.idle_pause = job.config.get(keys().interval);
    polling_.watch = {job.config.get(keys().set_clock), job.config.get(keys().clock_tolerance)};
    const auto configured_folder = load_folder_ ? std::nullopt : job.config.get(keys().load_folder);
    if (!load_folder_ && !configured_folder) return;
    const Path folder = load_folder_ ? to_path(*load_folder_) : job.config.beside_ini(*configured_folder);
    load_plan(job, folder);  // A mistake in it shows now, and not on the day when a terminal needs it.
    polling_.read_plan = [&job, folder] { return load_plan(job, folder); };
  }

  PollOptions polling_;
  std::optional<std::string> load_folder_;
  JudgeChoice judge_;
  RunLimit limit_;
};

}  // namespace

Tool dct_poll() {
  return {.name = "dct-poll",
          .summary = "collect the terminals' transactions",
          .usages = {"FILE [--once]"},
          .details = R"(
It polls the TERMINALS of [dct], or those of --address, until it is stopped. Each transaction is appended to FILE and
synced before the terminal may forget it. A terminal that asks for its files is loaded, if there is a folder. It warns of a
terminal that is out of service or whose clock is off. While it runs, it lends the line to the other dct tools.

Interactive transactions and validation requests are answered from a list or by a program. A list has one value on each
line, and after a semicolon its message; or it is a table, as dct-load takes it. A program gets four more arguments: transaction or validation, the terminal,
the function or name, and the data. Its exit code 0 accepts, and its first line is the message. With neither,
transactions are accepted and validation requests refused. A program may run dct-cmd, such as 'output' to open a door.

Columns:
)" + describe(TransactionShape{.punch_time = true}.layout()),
          .example = "dct-poll clockings.csv --address a-d --once",
          .program = program<Poll>()};
}

}  // namespace shopwire::app
