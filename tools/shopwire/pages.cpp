#include "base/encoding.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "cli/help.hpp"
#include "cli/ini_keys.hpp"
#include "cli/toolbox.hpp"

namespace shopwire::cli {
namespace {

std::string roff(std::string_view line) {
  std::string text = line.starts_with('.') || line.starts_with('\'') ? "\\&" : "";
  for (const char32_t point : code_points(line)) {
    if (point >= 0x80) {
      text += strf("\\[u{:04X}]", static_cast<unsigned>(point));
    } else {
      text += point == '\\'   ? "\\e"
              : point == '-'  ? "\\-"
              : point == '\'' ? "\\(aq"
                              : std::string(1, static_cast<char>(point));
    }
  }
  return text;
}

/// Details as paragraphs, with each run of indented lines between `open` and `close`.
std::string render_details(const std::string& details, std::string_view open, std::string_view close,
                           std::string_view paragraph, std::string (*escape)(std::string_view, bool)) {
  std::string text;
  bool in_block = false;
  for (const std::string& line : split(details + '\n', '\n')) {
    const bool indented = line.starts_with(' ');
    if (indented != in_block) text += indented ? open : close;
    in_block = indented;
    if (!line.empty()) text += strf("{}{}\n", indented ? "" : paragraph, escape(line, indented));
  }
  return text;
}

std::string markdown(std::string_view line, bool in_block) {
  return in_block ? std::string(line) : replace_all(replace_all(line, "<", "\\<"), "*", "\\*");
}

std::string cell(std::string_view text) { return replace_all(text, "|", "\\|"); }

std::string options_table(const Options& options) {
  if (options.empty()) return {};
  std::string text = "\n| Option | Meaning |\n|---|---|\n";
  for (const Option& option : options)
    text += strf("| `{}` | {} |\n", cell(trim(strf("--{} {}", option.name, option.value))),
                 cell(markdown(option.help, false)));
  return text;
}

}  // namespace

std::string man_page(const Tool& tool) {
  std::string text = strf(".TH {} 1 \"\" \"shopwire {}\" \"shopwire\"\n.SH NAME\n{} \\- {}\n.SH SYNOPSIS\n",
                          roff(upper(tool.name)), version(), roff(tool.name), roff(tool.summary));
  for (const std::string& usage : tool.usages) text += strf("\\fB{}\\fR {}\n.br\n", roff(tool.name), roff(usage));
  text += ".SH DESCRIPTION\n" + render_details(tool.details, ".PP\n.nf\n", ".fi\n", ".PP\n",
                                               [](std::string_view line, bool) { return roff(line); });
  text += ".SH OPTIONS\n";
  for (const Option& option : all_options(tool))
    text += strf(".TP\n\\fB\\-\\-{}\\fR {}\n{}\n", roff(option.name), roff(option.value), roff(option.help));
  text += ".SH EXIT STATUS\nA failure also appends a line to ORDENES.ERR.\n";
  for (const ExitMeaning& exit : exit_meanings()) text += strf(".TP\n{}\n{}\n", exit.code, roff(exit.meaning));
  text += ".SH EXAMPLE\n.nf\n";
  for (const std::string& line : split(tool.example, '\n')) text += roff(line) + '\n';
  return text +
         ".fi\n.SH FILES\nPARGAT.INI holds the settings; \\fBshopwire keys\\fR lists them.\n.SH SEE "
         "ALSO\n\\fBshopwire\\fR(1)\n";
}

std::string bash_completion(const std::vector<Tool>& tools) {
  std::string cases;
  Strings names;
  for (const Tool& tool : tools) {
    Strings offered = tool.subcommands;
    for (const Option& option : all_options(tool)) offered.push_back(strf("--{}", option.name));
    cases += strf("    {}) words='{}' ;;\n", tool.name, join(offered, " "));
    names.push_back(tool.name);
  }
  return strf(R"(# Bash completion for shopwire's tools. 'shopwire completion' writes it.
_shopwire() {{
  local words='' word=${{COMP_WORDS[COMP_CWORD]}}
  case ${{1##*/}} in
{}  esac
  # With nothing typed, offer subcommands or else files, not every option.
  [[ $word == -* ]] || words=${{words%%--*}}
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _shopwire {}
)",
              cases, join(names, " "));
}

std::string tools_page(const Toolbox& tools) {
  std::string text =
      "# Tools\n\n`shopwire reference` writes this page from the same declarations as `--help`. Every tool also "
      "takes:\n" +
      options_table(all_options({}));
  std::string_view task;
  for (const ListedTool& listed : tools) {
    const Tool& tool = listed.tool;
    if (task != listed.task) text += strf("\n## {}\n", task = listed.task);
    text += strf("\n### {}\n\n{}{}.\n\n```\n", tool.name, upper(tool.summary.substr(0, 1)), tool.summary.substr(1));
    for (const std::string& usage : tool.usages) text += strf("{} {}\n", tool.name, usage);
    text += "```\n" + render_details(tool.details, "\n```\n", "```\n", "\n", markdown) + options_table(tool.options);
  }
  return text;
}

std::string keys_page() {
  std::string text =
      "# Keys of PARGAT.INI\n\n`shopwire keys` writes this page. `#` stands for a number. A key of "
      "`[terminal #]` or `[satellite #]` may also stand in `[formula]`, for all devices. The file's syntax is in [the "
      "contract](contract.md).\n";
  std::optional<std::string_view> section;
  for (const IniKey& key : ini_keys()) {
    if (section != key.section) {
      section = key.section;
      text += strf("\n## {}\n\n| Key | Default | Meaning |\n|---|---|---|\n",
                   key.section.empty() ? "Before the first section" : strf("[{}]", key.section));
    }
    text += strf("| `{}` | {} | {} |\n", key.name, cell(key.otherwise), cell(key.meaning));
  }
  return text;
}

}  // namespace shopwire::cli
