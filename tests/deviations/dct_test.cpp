#include <algorithm>

#include "deviations/outcome.hpp"
#include "sim/deviation.hpp"
#include "support/time_clock.hpp"

namespace shopwire::test {
namespace {
namespace ibm_7526 {

using namespace dct;

using Files = std::map<char, std::string>;

/// What people need of a terminal, besides its transactions.
struct Setup {
  Files files;
  bool in_service = false;

  static Setup of(const sim::DctTerminal& terminal) {
    Setup setup{{}, terminal.in_service()};
    for (const char file : loadable_files) {
      if (!terminal.contents(file).empty()) setup.files[file] = terminal.contents(file);
    }
    return setup;
  }
  bool operator==(const Setup&) const = default;
};

struct Job {
  std::string_view name;
  std::function<void(TimeClocks&)> run;
  /// Turns the setup that the job finds into the one that it should leave.
  std::function<void(Setup&)> change = [](Setup&) {};
  /// What else is not as it should be.
  std::function<std::string(TimeClocks&)> unfinished = [](TimeClocks&) { return ""; };
  void (*prepare)(sim::DctOptions&) = [](sim::DctOptions&) {};
  bool takes_queue = true;  ///< If not, the terminal begins without transactions.
};

std::string still_queued(TimeClocks& clocks) { return clocks.queued().empty() ? "" : "transactions are left"; }
std::string lacks_routine(TimeClocks& clocks) { return clocks.terminal().has_routine() ? "" : "there is no routine"; }

Routine small_routine() {
  return Routine(hex("4D 5A 00 01 01 00 00 00 02 00 00 00" + repeat(" 00", 20) + repeat(" 02 03 1B 90", 56)));
}

std::function<void(Setup&)> loaded_with(const LoadPlan& plan) {
  return [plan](Setup& setup) {
    setup = {{}, true};
    for (const PlannedFile& each : plan.files) setup.files[each.file] = each.records;
  };
}

Job load_job(std::string_view name, const LoadPlan& plan) {
  Job job;
  job.name = name;
  job.run = [plan](TimeClocks& clocks) {
    load_terminal(clocks.exchange, clocks.service, clocks.collector, 'a', plan, clocks.warnings);
  };
  job.change = loaded_with(plan);
  if (plan.routine) job.unfinished = lacks_routine;
  return job;
}

Job order_job(
    std::string_view name, const std::string& words, std::function<void(Setup&)> change = [](Setup&) {}) {
  const bool to_all = name.find("zz") != std::string_view::npos;
  return {name, [=](TimeClocks& clocks) { clocks.order(words, to_all); }, std::move(change)};
}

/// The same badge comes at the end of one block and at the start of the next.
void poll_twins(TimeClocks& clocks, const std::string& badge) {
  clocks.poll();
  // A terminal with time stamps cannot tell two such punches within a second apart either.
  const bool has_stamps = clocks.made.back().size() > badge.size() + 2;
  clocks.punch(badge);
  clocks.collector.poll('a');
  clocks.punch(has_stamps ? "0000000099" : badge);
  clocks.poll();
}

void poll_interactive(TimeClocks& clocks) {
  clocks.punch("0000000077");
  clocks.poll();
  clocks.wire.clock.sleep(1min);  // Timer A runs out.
  clocks.poll();
}

/// This job is right if it fails, and leaves the old list.
void replace_with_too_many(TimeClocks& clocks) {
  const Error failure = error_of([&] { clocks.replace('2', badge_records(101, 300)); });
  CHECK(failure.code != Exit::done);
}

std::vector<Job> collecting_jobs() {
  const auto unchanged = [](Setup&) {};
  const LoadPlan plan = clocking_plan();
  return {
      {"dct-poll", [](TimeClocks& clocks) { poll_twins(clocks, "0000998877"); }, unchanged, still_queued},
      {"dct-poll, a badge like a time", [](TimeClocks& clocks) { poll_twins(clocks, "0000101500"); }, unchanged,
       still_queued},
      {"dct-poll, interactive", poll_interactive, unchanged, still_queued,
       [](sim::DctOptions& options) { options.queue_mode = 'A'; }, false},
      {"dct-poll --load", [plan](TimeClocks& clocks) { clocks.poll(&plan); }, loaded_with(plan), still_queued,
       [](sim::DctOptions& options) { options.loaded = false; }, false},
  };
}

std::vector<Job> loading_jobs() {
  LoadPlan with_routine = clocking_plan();
  with_routine.routine = small_routine();
  with_routine.polling = "B10";
  const auto list_is = [](const std::string& records) { return [=](Setup& setup) { setup.files['2'] = records; }; };
  return {
      load_job("dct-load", clocking_plan()),
      load_job("dct-load, a long record", clocking_plan("140" + repeat("0", 201))),
      load_job("dct-load, a routine", with_routine),
      {"dct-load --replace", [](TimeClocks& clocks) { clocks.replace('2', badge_records(101, 130)); },
       list_is(badge_records(101, 130))},
      {"dct-load --replace, too many", replace_with_too_many},
      {"dct-load --add",
       [](TimeClocks& clocks) { add_records(clocks.exchange, 'a', '2', badge_records(31, 60), clocks.warnings); },
       list_is(badge_records(1, 60))},
      {"dct-load --delete", [](TimeClocks& clocks) { delete_records(clocks.exchange, 'a', '2', badge_records(0, 20)); },
       list_is(badge_records(21, 30))},
      {"dct-cfr",
       [](TimeClocks& clocks) {
         clocks.service.while_out('a', [&] { load_routine(clocks.exchange, 'a', small_routine(), clocks.warnings); });
       },
       [](Setup&) {}, lacks_routine},
      {"dct-dump",
       [](TimeClocks& clocks) {
         clocks.write("dump", join(read_records(clocks.exchange, 'a', '2', clocks.warnings), "\x1E") + rs);
       },
       [](Setup&) {},
       [](TimeClocks& clocks) {
         return clocks.exists("dump") && clocks.read("dump") == badge_records(1, 30) ? "" : "the dump is not the list";
       }},
  };
}

std::vector<Job> command_jobs() {
  const auto wiped = [](Setup& setup) { setup = {}; };
  const auto list_erased = [](Setup& setup) { setup.files.erase('2'); };
  return {order_job("dct-cmd reset cool", "reset cool", wiped),
          order_job("dct-cmd zz reset cool", "reset cool", wiped),
          order_job("dct-cmd reset", "reset"),
          order_job("dct-cmd allocate", "allocate 9 5000"),
          order_job("dct-cmd erase", "erase 2", list_erased),
          order_job("dct-cmd zz erase", "erase all", list_erased),
          order_job("dct-cmd set-clock", "set-clock"),
          order_job("dct-cmd polling", "polling buffered 5"),
          order_job("dct-cmd display", "display Fire drill at eleven")};
}

/// A list that is added to or deleted from may be left anywhere between what it was and what it should be. A terminal
/// that had no files has none to lose.
bool is_no_worse(const Job& job, const Setup& before, const Setup& wanted, const Setup& after) {
  if (after == before || after == wanted || (before.files.empty() && !after.in_service)) return true;
  if (job.name != "dct-load --add" && job.name != "dct-load --delete") return false;
  const auto [shorter, longer] = std::minmax(before.files.at('2'), wanted.files.at('2'),
                                             [](const auto& a, const auto& b) { return a.size() < b.size(); });
  const std::string& list = after.files.at('2');
  return after.in_service && longer.find(list) != std::string::npos && list.find(shorter) != std::string::npos;
}

Outcome outcome_of(const Job& job, const Strings& deviations, bool enhanced) {
  sim::MultidropOptions options;
  options.terminal.enhanced = enhanced;
  job.prepare(options.terminal);
  sim::deviate(options.terminal, sim::dct_deviations(), deviations);
  TimeClocks clocks(options);
  for (int badge = 1; badge <= 30 && options.terminal.loaded; ++badge) clocks.fill('2', badge_records(badge, badge));
  for (int badge = 1; badge <= 9 && job.takes_queue; ++badge) clocks.punch(strf("00000077{:02}", badge));
  const Setup before = Setup::of(clocks.terminal());
  Setup wanted = before;
  job.change(wanted);

  Outcome outcome{error_of([&] { job.run(clocks); })};
  const Setup after = Setup::of(clocks.terminal());
  outcome.unfinished = after == wanted ? job.unfinished(clocks) : "the terminal is not as it should be";
  outcome.harm = lost_or_doubled(clocks.made, clocks.saved(), clocks.queued());
  if (outcome.harm.empty() && !is_no_worse(job, before, wanted, after))
    outcome.harm = after.in_service ? "it serves with neither the old files nor the new" : "it is left out of service";
  return outcome;
}

void judge_all(const std::vector<Job>& jobs, std::initializer_list<bool> modes = {false, true}) {
  for (const bool enhanced : modes) {
    CAPTURE(enhanced);
    for (const Job& job : jobs) {
      check_outcome("", job.name, outcome_of(job, {}, enhanced));
      for (const auto& deviation : sim::dct_deviations())
        check_outcome(deviation.name, job.name, outcome_of(job, {std::string(deviation.name)}, enhanced));
    }
  }
}

TEST_CASE("no deviation of a 7526 makes collecting do harm") { judge_all(collecting_jobs()); }
TEST_CASE("no deviation of a 7526 makes loading do harm") { judge_all(loading_jobs()); }
TEST_CASE("no deviation of a 7526 makes a command do harm") { judge_all(command_jobs(), {false}); }

TEST_CASE("each deviation of a 7526 stands beside its assumption") {
  for (const auto& deviation : sim::dct_deviations()) check_documented(deviation.name);
}

}  // namespace ibm_7526
}  // namespace
}  // namespace shopwire::test
