#include <algorithm>
#include <new>

#include "app/all_keys.hpp"
#include "app/dos_habits.hpp"
#include "app/help.hpp"
#include "base/usage.hpp"
#include "base/waiting.hpp"
#include "store/marks.hpp"
#include "store/warning_log.hpp"

namespace shopwire::app {
namespace {

/// The command line as logs and traces show it. `argument_count` is 0 until it has been parsed.
std::string shown_command(const Tool& tool, const Strings& words, std::size_t argument_count) {
  Strings shown{tool.name};
  for (const std::string& word : words) {
    // Of a password tool's arguments, only S or T and a number right after it are known to be harmless.
    const std::string last = upper(shown.back());
    const bool harmless = upper(word) == "S" || upper(word) == "T" ||
                          ((last == "S" || last == "T") && word.size() <= 2 && argument_count != 2);
    shown.push_back(tool.secret_arguments && !harmless ? "***" : word);
  }
  return command_line(shown);
}

/// A command line that does not parse must still be logged where its PARGAT.INI says.
void find_config_anyway(Job& job, const Strings& words) {
  const auto flag = std::ranges::find(words, "--ini");
  // The failure that is about to be logged came first, so a second one is dropped.
  failure_of([&] { job.config = Config::find(words.end() - flag > 1 ? std::optional(*(flag + 1)) : job.options.ini); });
}

Strings subcommand_names(const Tool& tool) {
  Strings names;
  for (const Subcommand& each : tool.subcommands) names.emplace_back(each.name);
  return names;
}

void check_subcommand(const Tool& tool, Job& job) {
  if (tool.subcommands.empty()) return;
  if (job.subcommand.empty() && job.arguments.empty()) job.subcommand = tool.default_subcommand;
  const auto given = std::ranges::find(tool.subcommands, job.subcommand, &Subcommand::name);
  if (given == tool.subcommands.end()) fail_unknown_command(job.argument(0, ""), subcommand_names(tool));
  check_argument_count(given->name, given->arguments, job.arguments.size());
}

void open_trace(Job& job, const std::string& command) {
  const Path file = to_path(job.options.trace.value_or("Modulcomm.log"));
  if (FileMarks::read(file).collected)
    fail(Exit::usage, strf("{} holds collected records, so no trace is added to it", show(file)),
         "Give --trace another file");
  job.trace.open(file, command);
}

void parse(const Tool& tool, Program& program, Job& job, const Strings& words) {
  Options options(job.options);
  program.declare(options);
  options.those_of_every_tool();
  try {
    ParsedWords parsed = parse_command_line(options.all(), subcommand_names(tool), words);
    job.subcommand = std::move(parsed.subcommand);
    job.arguments = std::move(parsed.arguments);
  } catch (const Error&) {
    find_config_anyway(job, words);
    throw;
  }
}

/// A script may name /dev/null to have none.
bool has_ini_file(const Config& config) { return config.path() && names_a_file(*config.path()); }

/// A job with no PARGAT.INI makes no state folder for the sake of a warning, since no status would look there.
void keep_warnings(Job& job, const std::string& command) {
  job.console.keep_warnings([&job, command](std::string_view message) {
    failure_of([&] {
      const Path folder = job.line_state_folder();
      if (has_ini_file(job.line_config()) || path_exists(folder)) log_warning(folder, command, message);
    });
  });
}

void check_surroundings(Job& job, bool had_carriage_return) {
  if (had_carriage_return)
    job.console.warn(
        "the command ends with a carriage return, which is left out. Save the script with Linux line ends");
  if (!job.config.ini().entries().empty()) {
    for (const std::string& warning : unknown_keys(job.config.ini(), all_keys())) job.console.warn(warning);
  }
  if (!has_ini_file(job.config) || !is_administrator()) return;
  for (const Path& path : {*job.config.path(), job.config.state_folder()}) {
    if (everyone_may_write(path))
      job.console.warn(
          strf("this job has an administrator's rights, and every user may write {}. Take that right away, or run the "
               "job as an ordinary user",
               show(path)));
  }
}

void dispatch(const Tool& tool, Job& job, Strings words) {
  const bool had_carriage_return = drop_carriage_return(words);
  const std::unique_ptr<Program> program = tool.program();
  job.errors.set_command(shown_command(tool, words, 0));
  job.words = words;
  job.words.insert(job.words.begin(), tool.name);
  // That is how a Windows user asks for help, and no file or value is called so.
  if (std::ranges::count(words, "/?") + std::ranges::count(words, "-?") > 0) return print(help_text(tool));
  parse(tool, *program, job, words);
  if (job.options.help) return print(help_text(tool));
  if (job.options.version) return print(strf("{} (shopwire) {}\n", tool.name, version()));
  const std::string command = shown_command(tool, words, job.arguments.size());
  job.errors.set_command(command);
  job.console.configure(job.options.quiet, false);
  job.config = Config::find(job.options.ini);
  keep_warnings(job, command);
  check_surroundings(job, had_carriage_return);
  const auto& keys = keys_of<GeneralKeys>();
  job.console.set_strict(job.config.get(keys.strict) && !job.options.lenient);
  if (!tool.secret_arguments) mend_backslashes(job.arguments, job.console);
  job.console.configure(job.options.quiet, job.config.get(keys.display));
  if (job.options.trace || job.config.get(keys.debug)) open_trace(job, command);
  check_subcommand(tool, job);
  const WaitNotices notices(job.console);
  program->run(job);
  job.console.end_progress();
}

void note_early_failure(const Tool& tool, Job& job, const Error& failure) {
  if (tool.daily_job.empty() || job.knows_its_scales || std::ranges::count(job.words, "--dry-run") > 0) return;
  failure_of(
      [&] { job.activity_of_all_scales().note_job(Activity::whole_line, std::string(tool.daily_job), &failure); });
}

}  // namespace

int run(Tool (*declare)(), int argc, char** argv) {
  catch_stop_signals();
  const Tool tool = declare();
  Job job(tool.name, tool.name + ' ' + tool.usages.front(), tool.error_detail);
  std::optional<Error> failure;
  try {
    dispatch(tool, job, program_arguments(argc, argv));
  } catch (const Error& error) {
    failure = error;
  } catch (const std::bad_alloc&) {
    failure.emplace(Exit::output, "the machine has run out of memory");
  } catch (const std::exception& error) {
    failure.emplace(Exit::output, strf("an unexpected fault: {}", error.what()), "Please report it, with a --trace");
  }
  if (failure) job.errors.add(*failure);
  if (failure) note_early_failure(tool, job, *failure);
  const int code = failure ? static_cast<int>(failure->code) : job.exit_code;
  job.trace.close(code);
  return code;
}

}  // namespace shopwire::app
