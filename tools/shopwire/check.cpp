#include "shopwire/check.hpp"

#include "app/all_keys.hpp"
#include "dct/settings.hpp"
#include "formula/settings.hpp"
#include "indicator/settings.hpp"
#include "maxima/settings.hpp"
#include "shopwire/access_check.hpp"

namespace shopwire::app {
namespace {

// check_values() looks at each key alone. These read a family's settings as its tools do, which shows the mistakes that
// lie between keys. Each returns what is set up, or nothing if PARGAT.INI has no word of that family.

std::optional<std::string> check_scales(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  if (!config.get(maxima::keys().address) && !config.get(maxima::keys().port) && !config.ini().has_section("table"))
    return {};
  const maxima::Network network = maxima::read_network(config, job.console);
  access.output("TOTIK.ASC");
  return strf("scales ({} in [table])", network.routes.size());
}

std::optional<std::string> check_formula(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  const std::vector<formula::Member> members = formula::read_members(config);
  if (members.empty() && !config.ini().has_section("formula")) return {};
  for (const formula::Member& member : members) access.output(member.file);
  const std::string port = read_port(config, formula::keys()).name;
  access.port(port);
  for (const int terminal : config.ini().numbered_sections("terminal"))
    formula::read_table_definition(config, terminal);
  return strf("{} on {}", counted(members.size(), "Formula device"), port);
}

std::optional<std::string> check_dct(Job& job, AccessCheck& access) {
  const Config& config = job.config;
  const dct::Keys& keys = dct::keys();
  if (!config.ini().has_section("dct")) return {};
  dct::read_judge(config, job.console);
  access.output(config.get(keys.file));
  const std::string port = read_port(config, keys).name;
  access.port(port);
  if (const auto folder = config.get(keys.load_folder); folder && !path_exists(config.beside_ini(*folder)))
    fail(Exit::usage, strf("{} names {}, which does not exist", config.source_of(keys.load_folder), quote(*folder)));
  return strf("{} on {}",
              counted(config.get(keys.terminals).value_or(keys.terminals.default_text()).size(), "IBM terminal"), port);
}

std::optional<std::string> check_indicator(Job& job, AccessCheck& access) {
  if (!job.config.ini().has_section("indicator")) return {};
  const std::string port = indicator::read_setup(job.config).port.name;
  access.port(port);
  return "an indicator on " + port;
}

}  // namespace

void check_config(Job& job) {
  const Ini& ini = job.config.ini();
  if (ini.name().empty()) job.config.fail_unset("the configuration", "Name a file with --ini");
  check_values(ini, all_keys());
  AccessCheck access(job.config);
  Strings families;
  for (const auto check : {check_scales, check_formula, check_dct, check_indicator}) {
    if (const auto family = check(job, access)) families.push_back(*family);
  }
  if (const std::size_t unknown = unknown_keys(ini, all_keys()).size(); unknown > 0)
    fail(Exit::usage, strf("{} has {} that no tool reads", ini.name(), counted(unknown, "name")),
         "Correct or remove them");
  access.finish();
  print(strf("{} is in order. It sets up: {}\n", ini.name(), families.empty() ? "no device" : join(families, ", ")));
}

}  // namespace shopwire::app
