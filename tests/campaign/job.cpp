#include "campaign/job.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

namespace shopwire::test {
namespace {

constexpr std::string_view struck_notice = "mishap struck";
constexpr std::string_view earlier_line = "an earlier line";

struct MishapRow {
  Mishap mishap;
  const char* name;
  const char* in_library;
  bool at_any_call;
};

constexpr std::array<MishapRow, 16> mishap_rows{{
    {Mishap::kill, "kill", "kill", false},
    {Mishap::term, "SIGTERM", "term", false},
    {Mishap::power, "power cut", "power", false},
    {Mishap::full_disk, "full disk", "full", false},
    {Mishap::read_only_disk, "read-only disk", "readonly", false},
    {Mishap::call_fails_once, "call fails once", "fail-once", true},
    {Mishap::call_fails_for_good, "call fails for good", "fail-always", true},
    {Mishap::made_read_only, "made read-only", "pause", false},
    {Mishap::made_unreadable, "made unreadable", "pause", false},
    {Mishap::held_open, "held open", "pause", false},
    {Mishap::renamed, "renamed", "pause", true},
    {Mishap::deleted, "deleted", "pause", false},
    {Mishap::renamed_while_held, "renamed while held", "pause", false},
    {Mishap::second_job, "second job", "", false},
    {Mishap::named_differently, "named differently", "kill", false},
    {Mishap::another_user, "another user", "kill", false},
}};

const MishapRow& row_of(Mishap mishap) {
  return *std::ranges::find_if(mishap_rows, [&](const MishapRow& row) { return row.mishap == mishap; });
}

/// False while the collector keeps readers waiting. It cannot let go while it is paused.
bool can_open_now(const Path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  return descriptor >= 0 && close(descriptor) == 0;
}

void import_and_delete(const Sandbox& box, const std::string& name) {
  const std::string text = box.read(name);
  box.append("imported", text.substr(0, text.rfind('\n') + 1));
  remove_file(box.path(name));
}

}  // namespace

bool warns_of_repeats(const std::string& line) {
  return line.find("warning: ") != std::string::npos && line.find(" repeat") != std::string::npos;
}

void keep_if_asked(const Sandbox& box, const std::string& job_name) {
  const auto folder = environment("CAMPAIGN_KEEP");
  if (!folder) return;
  make_folder(to_path(*folder));
  std::filesystem::copy(box.path(""), to_path(*folder) / safe_name(job_name.substr(0, job_name.find(" --lateness"))),
                        std::filesystem::copy_options::skip_symlinks | std::filesystem::copy_options::recursive |
                            std::filesystem::copy_options::overwrite_existing);
}

Strings mishap_variables(Mishap mishap, int step, const Platform& platform) {
  const MishapRow& row = row_of(mishap);
  return {strf("MISHAP={}", mishap == Mishap::named_differently ? platform.way_to_fail() : row.in_library),
          strf("MISHAP_STEP={}", step),
          strf("MISHAP_STEPS={}", row.at_any_call && platform.sees_all_calls() ? "calls" : "changes")};
}

std::string name_of(Mishap mishap) { return row_of(mishap).name; }
bool strikes_at_any_call(Mishap mishap) { return row_of(mishap).at_any_call; }

std::string Tally::str() const {
  return strf(
      "{} jobs, {} mishaps, {} records, {} lost, {} repeats with a warning, {} without, {} devices left stopped", jobs,
      mishaps, records, lost, announced_repeats, silent_extras, left_stopped);
}

std::unique_ptr<Process> Platform::start(Sandbox& box, const std::string& command, const Strings& launcher,
                                         const Strings& variables) const {
  box.launcher = launcher;
  box.launcher.emplace_back("/usr/bin/env");
  box.launcher.insert(box.launcher.end(), variables.begin(), variables.end());
  auto process = box.start(command);
  box.launcher.clear();
  return process;
}

std::shared_ptr<void> Platform::hold_open(Sandbox& box, const std::string& name) const {
  return can_open_now(box.path(name)) ? std::make_shared<File>(box.path(name), File::Mode::read) : nullptr;
}

Platform::Afterwards Platform::take(Sandbox& box, const std::string& name) const {
  if (!box.exists(name)) return [] {};
  std::filesystem::rename(box.path(name), box.path("taken"));
  if (!can_open_now(box.path("taken"))) return [&box] { import_and_delete(box, "taken"); };
  import_and_delete(box, "taken");
  return [] {};
}

Job::Job(Site site, Tally& tally, std::string name, const Platform& platform)
    : site_(std::move(site)), box_(*site_.box), tally_(tally), name_(std::move(name)), platform_(platform) {
  platform_.set_up(site_);
  command_ = site_.collect_into(output_);
}

std::unique_ptr<Process> Job::start(const std::string& command, const Strings& variables) {
  Strings all = variables;
  all.push_back("LD_PRELOAD=" + show(public_copy(built_path("../tests/libmishap.so"))));
  // The simulator makes a new pseudo-terminal each time that it is unplugged.
  std::error_code just_now;
  std::filesystem::permissions(box_.path("line"), std::filesystem::perms(0666), just_now);
  return platform_.start(box_, command, launcher_, all);
}

void Job::begin_with_output() { box_.write(output_, std::string(earlier_line) + '\n'); }

void Job::take_output() {
  look_must_be_adopted_ = false;
  platform_.take(box_, output_)();
}

void Job::look() {
  const bool is_first = runs_ == 0 && !box_.exists(output_);
  const Strings before = box_.lines(output_);
  const std::string command = site_.look_into(output_);
  const Result result = start(command, {})->wait();
  said_ += "[look] " + result.err;
  if (result.code != 0) return;
  const Strings after = box_.lines(output_);
  const std::size_t kept = command.find("--append") != std::string::npos ? std::min(before.size(), after.size()) : 0;
  looked_at_.insert(looked_at_.end(), after.begin() + static_cast<std::ptrdiff_t>(kept), after.end());
  look_must_be_adopted_ = is_first && !site_.look_has_other_columns;
}

/// Does its part while the run is paused, and lets it go on to its end.
void Job::meddle(Mishap mishap, Process& run) {
  std::shared_ptr<void> holder;
  Platform::Afterwards afterwards = [] {};
  const bool locks_out = mishap == Mishap::made_read_only || mishap == Mishap::made_unreadable;
  if (locks_out && box_.exists(output_)) box_.set_mode(output_, mishap == Mishap::made_read_only ? 0444 : 0222);
  if (mishap == Mishap::held_open) holder = platform_.hold_open(box_, output_);
  if (mishap == Mishap::deleted && can_open_now(box_.path(output_))) {
    import_and_delete(box_, output_);
  } else if (!locks_out && mishap != Mishap::held_open) {
    afterwards = platform_.take(box_, output_);
  }
  box_.write("resume", "");
  if (platform_.sees_all_calls()) std::exchange(afterwards, [] {})();
  run.wait();
  afterwards();
  remove_file(box_.path("resume"));
  for (const std::string& name : list_folder(box_.path(""))) {
    if (locks_out && name.starts_with("out")) box_.set_mode(name, 0644);
  }
}

bool Job::run_with(Mishap mishap, int step, const Strings& more_variables) {
  const MishapRow& row = row_of(mishap);
  const bool pauses = std::string_view(row.in_library) == "pause";
  const bool only_hinders =
      mishap == Mishap::made_read_only || mishap == Mishap::made_unreadable || mishap == Mishap::held_open;
  if ((pauses && !only_hinders) || mishap == Mishap::named_differently) look_must_be_adopted_ = false;
  Strings variables = more_variables;
  for (const std::string& each : mishap_variables(mishap, step, platform_)) variables.push_back(each);
  variables.push_back("MISHAP_RESUME=" + show(box_.path("resume")));
  if (mishap == Mishap::another_user) {
    box_.hand_over();
    launcher_ = under_strict_umask();
  }
  const auto holder = mishap == Mishap::renamed_while_held ? platform_.hold_open(box_, output_) : nullptr;
  const auto run = start(command_, variables);
  if (mishap == Mishap::second_job) said_ += start(command_, {})->wait().err;
  if (pauses && run->comes_to(struck_notice)) meddle(mishap, *run);
  const std::string errors = run->wait().err;
  said_ += strf("[{} at {}] {}", row.name, step, errors);
  last_exit_code_ = run->wait().code;
  ++runs_;
  if (mishap == Mishap::another_user) launcher_ = as_other_user();
  if (mishap == Mishap::named_differently) command_ = site_.collect_into(output_ = strf("out{}", runs_));
  const bool has_struck = mishap == Mishap::second_job || errors.find(struck_notice) != std::string::npos;
  tally_.mishaps += has_struck ? 1 : 0;
  return has_struck;
}

std::multiset<std::string> Job::saved_records() const {
  std::multiset<std::string> saved;
  for (const std::string& file : list_folder(box_.path(""))) {
    // A download that broke off keeps its records apart, and the device still has them.
    if ((!file.starts_with("out") && file != "imported") || file.ends_with(".partial")) continue;
    for (const std::string& line : box_.lines(file)) {
      if (line != earlier_line) saved.insert(site_.as_ledger_line(line));
    }
  }
  return saved;
}

void Job::finish() {
  bool done = false;
  Strings issued;  // The last frame of the last run may yet set off a scan, which then stays in the device.
  for (int attempt = 0; attempt < 60 && !done; ++attempt) {
    issued = box_.lines("ledger");
    const Result result = start(command_, {})->wait();
    said_ += result.err;
    done = result.code == 0 && box_.lines("ledger") == issued;
  }
  judge(done ? issued : box_.lines("ledger"), done);
}

void Job::judge(const Strings& issued, bool done) {
  std::multiset<std::string> saved = saved_records();
  std::set<std::string> known;
  std::size_t lost = 0;
  for (const std::string& line : issued) {
    if (words(line)[0].size() > 3) continue;  // Not a record, but a message on a display or the like.
    const std::string record = site_.is_scale ? line : line.substr(line.find(' ') + 1);
    known.insert(record);
    ++tally_.records;
    lost += saved.extract(record).empty() ? 1 : 0;
  }
  for (const std::string& line : look_must_be_adopted_ ? Strings{} : looked_at_)
    saved.extract(site_.as_ledger_line(line));
  const Strings said = lines_of(said_);
  const bool announced = std::ranges::any_of(said, warns_of_repeats) &&
                         std::ranges::all_of(saved, [&](const std::string& record) { return known.contains(record); });
  const bool working = site_.device_is_working();
  ++tally_.jobs;
  tally_.lost += lost;
  (announced ? tally_.announced_repeats : tally_.silent_extras) += saved.size();
  tally_.left_stopped += working ? 0 : 1;
  if (lost == 0 && (announced || saved.empty()) && working && done) return;
  tally_.failures.push_back(strf("{}: {} lost, {} extra, working: {}, done: {}\n{}", name_, lost, saved.size(), working,
                                 done, said_.substr(0, 3000)));
  keep_if_asked(box_, name_);
}

}  // namespace shopwire::test
