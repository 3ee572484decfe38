#include "cli/toolbox.hpp"

#include "cli/access_check.hpp"
#include "cli/dct/settings.hpp"
#include "cli/formula/settings.hpp"
#include "cli/indicator/settings.hpp"
#include "cli/ini_keys.hpp"
#include "cli/maxima/shop.hpp"

namespace shopwire::cli {
namespace {

void list_tools(const Toolbox& tools) {
  std::string_view task;
  for (const ListedTool& listed : tools) {
    if (task != listed.task) print(strf("{}{}\n", task.empty() ? "" : "\n", listed.task));
    task = listed.task;
    print(strf("  {:21}{}\n", listed.tool.name, listed.tool.summary));
  }
}

bool has_section(const Ini& ini, std::string_view section) {
  return std::any_of(ini.entries().begin(), ini.entries().end(),
                     [&](const IniEntry& entry) { return entry.section == section; });
}

/// Reads every setting as the tools would, without opening a port.
void check(Context& context) {
  const Ini& ini = context.ini();
  if (ini.name().empty()) context.fail_unset("the configuration", "Name a file with --ini");
  context.style("x");
  context.lock_wait();
  Strings families;
  AccessCheck access(context);
  if (ini.get("", "IP_DESTI") || ini.get("", "PORT_DESTI") || has_section(ini, "table")) {
    const maxima::Network network = read_network(context);
    read_ticket_settings(context);
    read_decimals(context);
    access.output("TOTIK.ASC");
    families.push_back(strf("scales ({} in [table])", network.routes.size()));
  }
  if (const auto members = read_members(context); has_section(ini, "formula") || !members.empty()) {
    read_formula_settings(context);
    read_formula_id(context);
    read_poll_options(context);
    for (const formula::Member& member : members) read_barcode_rule(context, member.collect.address);
    for (const formula::Member& member : members) access.output(member.file);
    access.port(read_formula_port(context).name);
    for (const int terminal : ini.numbered_sections("terminal")) read_table_definition(context, terminal);
    families.push_back(strf("{} on {}", counted(members.size(), "Formula device"), read_formula_port(context).name));
  }
  if (has_section(ini, "dct")) {
    read_dct_settings(context);
    read_collect_options(context, rescue_file(context));
    access.output(rescue_file(context));
    access.port(read_dct_port(context).name);
    ini.get("dct", "INTERVAL").seconds(0, {});
    if (const Setting folder = ini.get("dct", "LOAD_DIR"); folder && !path_exists(context.beside_ini(folder.text()))) {
      fail(Exit::usage, strf("{} names {}, which does not exist", folder.source, cite(folder.text())));
    }
    families.push_back(strf("{} on {}",
                            counted(std::max<std::size_t>(1, configured_terminals(context).size()), "IBM terminal"),
                            read_dct_port(context).name));
  }
  if (has_section(ini, "indicator")) families.push_back("an indicator on " + read_indicator_job(context).port.name);
  if (has_section(ini, "indicator")) access.port(read_indicator_job(context).port.name);
  if (const std::size_t unknown = unknown_keys(ini).size(); unknown > 0) {
    fail(Exit::usage, strf("{} has {} that no tool reads", ini.name(), counted(unknown, "name")),
         "Correct or remove them");
  }
  access.finish();
  print(strf("{} is in order. It sets up: {}\n", ini.name(), families.empty() ? "no device" : join(families, ", ")));
}

void run_shopwire(Context& context, const Toolbox& tools) {
  enum class Verb { list, check, keys, reference, completion, man };
  const auto verb = static_cast<Verb>(require_choice("the command", context.argument(0, "list"),
                                                     {"list", "check", "keys", "reference", "completion", "man"}));
  context.expect_arguments(verb == Verb::man ? 2 : 0, verb == Verb::man || verb == Verb::check ? 2 : 1);
  std::vector<Tool> all{shopwire_tool(tools)};
  for (const ListedTool& listed : tools) all.push_back(listed.tool);
  switch (verb) {
    case Verb::list: return list_tools(tools);
    case Verb::keys: return print(keys_page());
    case Verb::reference: return print(tools_page(tools));
    case Verb::completion: return print(bash_completion(all));
    case Verb::check:
      if (context.arguments().size() == 2) context.use_ini(context.arguments()[1]);
      return check(context);
    case Verb::man:
      const Path folder = to_path(context.arguments()[1]);
      make_folder(folder);
      for (const Tool& tool : all) File(folder / (tool.name + ".1"), File::Mode::replace).write(man_page(tool));
  }
}

}  // namespace

Tool shopwire_tool(const Toolbox& tools) {
  return {.name = "shopwire",
          .summary = "list the tools, and check a PARGAT.INI",
          .usages = {"[COMMAND]"},
          .details =
              "Commands:\n"
              "  list          all tools, by task (the default)\n"
              "  check [FILE]  read every setting as the tools would, and open no port; a mistake is code 4,\n"
              "                and a file, folder or port that this user may not use is code 5\n"
              "  keys          the keys of PARGAT.INI\n"
              "  reference     every tool's help, as Markdown\n"
              "  completion    the script for bash\n"
              "  man FOLDER    write every tool's man page there",
          .example = "shopwire check PARGAT.INI",
          .run = [&tools](Context& context) { run_shopwire(context, tools); },
          .subcommands = {"list", "check", "keys", "reference", "completion", "man"}};
}

}  // namespace shopwire::cli
