#include "app/all_keys.hpp"
#include "app/help.hpp"
#include "shopwire/subcommands.hpp"

namespace shopwire::app {

Tool shopwire_tool();

namespace {

std::vector<Tool> every_tool() {
  std::vector<Tool> all{shopwire_tool()};
  for (const ListedTool& listed : all_tools()) all.push_back(listed.tool);
  return all;
}

void list_tools(Job& /*job*/) {
  std::string_view task;
  for (const ListedTool& listed : all_tools()) {
    if (task != listed.task) print(strf("{}{}\n", task.empty() ? "" : "\n", listed.task));
    task = listed.task;
    print(strf("  {:21}{}\n", listed.tool.name, listed.tool.summary));
  }
}

void show_help(Job& job) {
  const std::string wanted = replace_all(lower(job.argument(0, "shopwire")), ".exe", "");
  Strings names;
  for (const Tool& tool : every_tool()) {
    if (names.emplace_back(tool.name) == wanted) return print(help_text(tool));
  }
  fail(Exit::usage, strf("there is no tool {}", quote(wanted)),
       strf("The nearest is {}; 'shopwire list' has all", nearest(wanted, names)));
}

void check(Job& job) {
  if (!job.arguments.empty()) {
    job.config = Config::find(job.arguments[0]);
    for (const std::string& warning : unknown_keys(job.config.ini(), all_keys())) job.console.warn(warning);
  }
  check_config(job);
}

void write_man_pages(Job& job) {
  const Path folder = to_path(job.arguments[0]);
  make_folder(folder);
  for (const Tool& tool : every_tool()) File(folder / (tool.name + ".1"), File::Mode::replace).write(man_page(tool));
}

struct Verb {
  Subcommand declaration;
  std::function<void(Job&)> run;
};

std::vector<Verb> verbs(std::optional<Duration> max_age = {}) {
  return {
      {{"list", "", "all tools, by task (the default)"}, list_tools},
      {{"help", "[TOOL]", "that tool's help"}, show_help},
      {{"check", "[FILE]", "read every setting as the tools would, and open no port"}, check},
      {{"doctor", "[scale|formula|dct|indicator]", "compare the devices with the settings; it only reads"}, run_doctor},
      {{"explain", "FILE", "put a trace, a .hex file or captured datagrams into words"}, run_explain},
      {{"status", "", "when each device and job last worked, what is pending, and recent warnings"},
       [=](Job& job) { show_status(job, max_age); }},
      {{"keys", "", "the keys of PARGAT.INI"}, [](Job&) { print(keys_page()); }},
      {{"reference", "", "every tool's help, as Markdown"}, [](Job&) { print(tools_page(all_tools())); }},
      {{"completion", "", "the script for bash"}, [](Job&) { print(bash_completion(every_tool())); }},
      {{"man", "FOLDER", "write every tool's man page there"}, write_man_pages},
  };
}

class Shopwire : public Program {
  void declare(Options& options) override {
    options.value(
        "max-age", "SECONDS", max_age_, TimeSpan{in_seconds()},
        "with status: code 7 if a device has not answered or been closed for so long, or has something pending");
    options.format();
  }

  void run(Job& job) override {
    for (const Verb& verb : verbs(max_age_)) {
      if (verb.declaration.name == job.subcommand) verb.run(job);
    }
  }

  std::optional<Duration> max_age_;
};

}  // namespace

Tool shopwire_tool() {
  std::vector<Subcommand> subcommands;
  for (const Verb& verb : verbs()) subcommands.push_back(verb.declaration);
  return {.name = "shopwire",
          .summary = "list the tools, check a PARGAT.INI and its devices, and show their status",
          .usages = {"[COMMAND]"},
          .details = R"(
With check, a mistake is code 4. A file, folder or port that this user may not use is code 5.

The doctor prints a line for each check: right, wrong with its cure, or unknown if reading cannot tell. It ends with the
lines to add to PARGAT.INI. The code is 7 if anything is wrong, 3 if no device answers, and 1 if no port can be opened.
It changes no device, and borrows the line of a running poller. With --trace it writes the file that a maintainer needs.

explain also reads what 'tshark -T fields -e udp.payload' prints; - is standard input. It takes settings such as
DIGIT_ORDER from PARGAT.INI, if there is one.)",
          .example =
              "shopwire check PARGAT.INI\nshopwire doctor --trace doctor.trace\nshopwire explain "
              "doctor.trace\nshopwire status --max-age 90000",
          .program = program<Shopwire>(),
          .subcommands = subcommands,
          .default_subcommand = "list"};
}

}  // namespace shopwire::app
