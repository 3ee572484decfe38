#include "cli/help.hpp"

#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire::cli {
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

}  // namespace

std::string_view version() { return SHOPWIRE_VERSION; }

Options all_options(const Tool& tool) {
  return tool.options + Options{
                            {"ini", "FILE", "the configuration to use in place of PARGAT.INI"},
                            {"timeout", "SECONDS", "how long to wait for the device; decimals are allowed"},
                            {"trace", "FILE", "append every frame to FILE, in hex"},
                            {"quiet", "", "print no warnings, notes or progress"},
                            {"help", "", "show this help"},
                            {"version", "", "show the version"},
                        };
}

std::vector<ExitMeaning> exit_meanings() {
  return {{0, "done"},
          {1, "the port cannot be opened, stayed busy, or vanished"},
          {2, "the input file does not exist"},
          {3, "the device did not answer"},
          {4, "bad arguments, configuration or input; nothing was sent"},
          {5, "the output cannot be written"},
          {6, "the device refused"},
          {7, "the device answered, but has no usable result"},
          {8, "the answer stayed garbled"},
          {9, "a command that must not be repeated was sent, and its outcome is unknown"},
          {130, "stopped by Ctrl-C or a signal before the job was done"}};
}

std::string help_text(const Tool& tool) {
  std::string text = strf("{}: {}\n\nUsage:\n", tool.name, tool.summary);
  for (const std::string& usage : tool.usages) text += strf("  {} {}\n", tool.name, usage);
  text += '\n';
  for (const std::string& line : split(tool.details, '\n')) text += line.starts_with(' ') ? line + '\n' : wrap(line, 0);
  text += text.ends_with("\n\n") ? "Options:\n" : "\nOptions:\n";
  for (const Option& option : all_options(tool)) {
    const std::string name = strf("--{} {}", option.name, option.value);
    text += strf("  {:26}{}{}", name, name.size() < 26 ? "" : strf("\n{:28}", ""), wrap(option.help, 28));
  }
  text += strf("\nExample:\n  {}\n\nExit codes (a failure is also appended to ORDENES.ERR):\n",
               replace_all(tool.example, "\n", "\n  "));
  for (const ExitMeaning& exit : exit_meanings()) text += strf("  {:3} {}\n", exit.code, exit.meaning);
  return text;
}

}  // namespace shopwire::cli
