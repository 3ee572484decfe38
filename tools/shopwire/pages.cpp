#include "shopwire/subcommands.hpp"

#include <utility>

#include "app/all_keys.hpp"
#include "app/help.hpp"

namespace shopwire::app {
namespace {

std::string roff(std::string_view line) {
  std::string text = line.starts_with('.') || line.starts_with('\'') ? "\\&" : "";
  for (const char32_t point : code_points(line)) {
    switch (point) {
      case '\\': text += "\\e"; break;
      case '-': text += "\\-"; break;
      case '\'': text += "\\(aq"; break;
      default:
        text +=
            point < 0x80 ? std::string(1, static_cast<char>(point)) : strf("\\[u{:04X}]", static_cast<unsigned>(point));
    }
  }
  return text;
}

/// Details as paragraphs, with each run of indented lines between `open` and `close`.
std::string render_details(const Tool& tool, std::string_view open, std::string_view close, std::string_view paragraph,
                           std::string (*escape)(std::string_view, bool)) {
  std::string text;
  bool in_block = false;
  Strings lines = detail_lines(tool);
  lines.emplace_back();
  for (const std::string& line : lines) {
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

std::string options_table(const std::vector<OptionHelp>& options) {
  if (options.empty()) return {};
  std::string text = "\n| Option | Meaning |\n|---|---|\n";
  for (const OptionHelp& option : options)
    text += strf("| `{}` | {} |\n", cell(trim(strf("--{} {}", option.name, option.value_name))),
                 cell(markdown(option.help, false)));
  return text;
}

std::string heading_of(const KeyGroup& group) {
  Strings headings;
  for (const std::string_view section : group.sections)
    headings.push_back(section.empty() ? "Before the first section" : strf("[{}]", section));
  return join(headings, " and ");
}

}  // namespace

std::string man_page(const Tool& tool) {
  std::string text = strf(".TH {} 1 \"\" \"shopwire {}\" \"shopwire\"\n.SH NAME\n{} \\- {}\n.SH SYNOPSIS\n",
                          roff(upper(tool.name)), version(), roff(tool.name), roff(tool.summary));
  for (const std::string& usage : tool.usages) text += strf("\\fB{}\\fR {}\n.br\n", roff(tool.name), roff(usage));
  text += ".SH DESCRIPTION\n" +
          render_details(tool, ".PP\n.nf\n", ".fi\n", ".PP\n", [](std::string_view line, bool) { return roff(line); });
  text += ".SH OPTIONS\n";
  for (const OptionHelp& option : all_options(tool))
    text += strf(".TP\n\\fB\\-\\-{}\\fR {}\n{}\n", roff(option.name), roff(option.value_name), roff(option.help));
  text += ".SH EXIT STATUS\nA failure also appends a line to ORDENES.ERR.\n";
  for (const ExitMeaning& exit : exit_meanings())
    text += strf(".TP\n{}\n{}\n", static_cast<int>(exit.code), roff(exit.meaning));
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
    Strings offered;
    for (const Subcommand& each : tool.subcommands) offered.emplace_back(each.name);
    for (const OptionHelp& option : all_options(tool)) offered.push_back(strf("--{}", option.name));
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
      options_table(options_of_every_tool());
  std::string_view task;
  for (const ListedTool& listed : tools) {
    const Tool& tool = listed.tool;
    if (task != listed.task) text += strf("\n## {}\n", task = listed.task);
    text += strf("\n### {}\n\n{}{}.\n\n```\n", tool.name, upper(tool.summary.substr(0, 1)), tool.summary.substr(1));
    for (const std::string& usage : tool.usages) text += strf("{} {}\n", tool.name, usage);
    text += "```\n" + render_details(tool, "\n```\n", "```\n", "\n", markdown) + options_table(own_options(tool));
  }
  return text;
}

std::string keys_page() {
  std::string text =
      "# Keys of PARGAT.INI\n\n`shopwire keys` writes this page. `#` stands for a number. For 0 and 1 you may also "
      "write no and yes, false and true, or off and on. A key of "
      "`[terminal #]` or `[satellite #]` may also stand in `[formula]`, for all devices. The file's syntax is in [the "
      "contract](contract.md).\n";
  std::string heading;
  for (const KeyGroup* group : all_keys()) {
    if (std::exchange(heading, heading_of(*group)) != heading_of(*group))
      text += strf("\n## {}\n\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n", heading);
    for (const AnyKey* key : group->keys)
      text += strf("| `{}` | {} | {} | {} |\n", key->name, cell(key->allowed_values()), cell(key->default_text()),
                   cell(key->help));
  }
  return text;
}

}  // namespace shopwire::app
