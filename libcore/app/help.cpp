#include "app/help.hpp"

#include <algorithm>
#include <utility>

namespace shopwire::app {
namespace {

constexpr std::size_t screen_width = 100;

std::string wrap(std::string_view paragraph, std::size_t indent) {
  std::string text;
  std::size_t column = indent;
  for (const std::string_view word : words(paragraph)) {
    if (column > indent && column + word.size() >= screen_width) {
      text += '\n' + std::string(indent, ' ');
      column = indent;
    } else if (column > indent) {
      text += ' ';
    }
    text += word;
    column += word.size() + 1;
  }
  return text + '\n';
}

std::vector<OptionHelp> help_of(const std::function<void(Options&)>& declare) {
  StandardOptions unused;
  Options options(unused);
  declare(options);
  std::vector<OptionHelp> all;
  for (const Option& option : options.all()) all.push_back({option.name, option.value_name, option.help});
  return all;
}

}  // namespace

std::string_view version() { return SHOPWIRE_VERSION; }

std::vector<OptionHelp> own_options(const Tool& tool) {
  return help_of([&](Options& options) { tool.program()->declare(options); });
}

std::vector<OptionHelp> options_of_every_tool() { return help_of(&Options::those_of_every_tool); }

std::vector<OptionHelp> all_options(const Tool& tool) {
  std::vector<OptionHelp> all = own_options(tool);
  std::ranges::move(options_of_every_tool(), std::back_inserter(all));
  return all;
}

Strings detail_lines(const Tool& tool) {
  const auto is_prose = [](const std::string& line) { return !line.empty() && !line.starts_with(' '); };
  Strings lines;
  for (const std::string& line : split(tool.details, '\n')) {
    if (!lines.empty() && is_prose(lines.back()) && is_prose(line)) {
      lines.back() += ' ' + line;
    } else if (!lines.empty() || !line.empty()) {
      lines.push_back(line);
    }
  }
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  if (!tool.subcommands.empty()) lines.insert(lines.end(), {"", "Commands:"});
  constexpr std::size_t form_width = 34;
  for (const Subcommand& each : tool.subcommands) {
    std::string form = strf("{} {}", each.name, each.arguments);
    if (form.size() >= form_width) lines.push_back("  " + std::exchange(form, {}));
    lines.push_back(strf("  {:{}}{}", form, form_width, each.help));
  }
  return lines;
}

std::vector<ExitMeaning> exit_meanings() {
  return {{Exit::done, "done"},
          {Exit::port, "the port cannot be opened, stayed busy, or vanished"},
          {Exit::no_input, "the input file does not exist"},
          {Exit::silent, "the device did not answer"},
          {Exit::usage, "bad arguments, configuration or input; nothing was sent"},
          {Exit::output, "the output cannot be written"},
          {Exit::refused, "the device refused"},
          {Exit::no_result, "the device answered, but has no usable result"},
          {Exit::garbled, "the answer stayed garbled"},
          {Exit::unknown_outcome, "a command that must not be repeated was sent, and its outcome is unknown"},
          {Exit::interrupted, "stopped by Ctrl-C or a signal before the job was done"}};
}

std::string help_text(const Tool& tool) {
  std::string text = strf("{}: {}\n\nUsage:\n", tool.name, tool.summary);
  for (const std::string& usage : tool.usages) text += strf("  {} {}\n", tool.name, usage);
  text += '\n';
  for (const std::string& line : detail_lines(tool)) text += line.starts_with(' ') ? line + '\n' : wrap(line, 0);
  text += text.ends_with("\n\n") ? "Options:\n" : "\nOptions:\n";
  for (const OptionHelp& option : all_options(tool)) {
    const std::string name = strf("--{} {}", option.name, option.value_name);
    text += strf("  {:26}{}{}", name, name.size() < 26 ? "" : strf("\n{:28}", ""), wrap(option.help, 28));
  }
  text += strf("\nExample:\n  {}\n\nExit codes (a failure is also appended to ORDENES.ERR):\n",
               replace_all(tool.example, "\n", "\n  "));
  for (const ExitMeaning& exit : exit_meanings())
    text += strf("  {:3} {}\n", static_cast<int>(exit.code), exit.meaning);
  return text;
}

}  // namespace shopwire::app
