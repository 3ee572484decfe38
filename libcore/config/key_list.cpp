#include "cli/ini_keys.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::cli {
namespace {

std::string with_number_sign(std::string_view name) {
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  return digits == name.size() ? std::string(name) : std::string(name.substr(0, digits)) + '#';
}

std::string heading(std::string_view section) {
  return section.empty() ? "before the first [section]" : strf("in [{}]", section);
}

std::optional<std::string> complaint(const IniEntry& entry) {
  const std::string section = with_number_sign(entry.section);
  Strings sections;
  Strings siblings;
  std::optional<std::string_view> elsewhere;
  for (const IniKey& key : ini_keys()) {
    sections.emplace_back(key.section);
    const bool same_name = key.name == entry.key || key.name == with_number_sign(entry.key);
    // A device's key in [formula] is the default for all devices.
    if (same_name && (key.section == section || (section == "formula" && key.section.ends_with('#')))) return {};
    if (key.section == section) siblings.emplace_back(key.name);
    if (same_name && (!elsewhere || (section.ends_with('#') && key.section == "formula"))) elsewhere = key.section;
  }
  std::erase(sections, "");
  if (entry.key.empty() && siblings.empty())
    return strf("unknown section [{}]; the nearest is [{}]", entry.section, nearest(section, sections));
  if (entry.key.empty() || siblings.empty()) return {};
  if (elsewhere) return strf("{} is ignored {}; it belongs {}", entry.key, heading(entry.section), heading(*elsewhere));
  return strf("unknown key {}; the nearest is {}", entry.key, nearest(entry.key, siblings));
}

using Keys = std::vector<IniKey>;

Keys serial_keys(std::string_view section, std::string_view parity, const Keys& own) {
  Keys keys{
      {section, "PORT", "", "`/dev/ttyUSB0`, `COM12`, `tcp://host:port` or `rfc2217://host:port`"},
      {section, "BAUD", "9600", "110 to 128000"},
      {section, "DATA_BITS", "8", "7 or 8"},
      {section, "PARITY", parity, "`none`, `odd`, `even`, `mark` or `space`"},
      {section, "SETTLE", "0.04; remote 0.2",
       "Seconds after opening the port in which all that arrives is dropped as stale"},
      {section, "LINK_TIMEOUT", "30", "Seconds after which a device server that has stopped responding counts as gone"},
      {section, "RETRIES", "2", "How often a request is repeated"},
  };
  keys.insert(keys.end(), own.begin(), own.end());
  return keys;
}

Keys indicator_keys() {
  return serial_keys("indicator", "none",
                     {
                         {"indicator", "TIMEOUT", "3; automatic 60", "Seconds for a whole reading, retries included"},
                         {"indicator", "MODE", "request", "`request`, `continuous`, `automatic` or `network`"},
                         {"indicator", "ADDRESS", "1", "The scale or scales in network mode, such as `1-8,12`"},
                         {"indicator", "SEND_CR", "0", "1 ends each command with CR; the manual says both"},
                     });
}

Keys formula_keys() {
  return serial_keys(
      "formula", "mark",
      {
          {"formula", "TIMEOUT", "0.5", "Seconds to wait for an answer"},
          {"formula", "ID", "1", "The device, when there is no `--id`"},
          {"formula", "CHECK", "sum", "The frames' check: `sum`, `xor` or `none`"},
          {"formula", "DIGIT_ORDER", "low-first", "Of packed digits: `low-first` or `high-first`"},
          {"formula", "COMPRESS", "0", "1 packs the digits of the records that we send"},
          {"formula", "HEADING_COUNT", "1",
           "0 if a number after a dash in a file's heading is not its count of records"},
          {"formula", "SOURCE_BYTE", "0",
           "1 if a satellite's record begins with its terminal, which then becomes the first field"},
          {"formula", "SLEEP", "0", "formula-poll: milliseconds between one device and the next"},
          {"formula", "INTERVAL", "1", "formula-poll: seconds from one round to the next"},
          {"formula", "DEAD_INTERVAL", "10", "formula-poll: seconds before a silent device is tried again"},
          {"formula", "GROUP_TIME", "320", "formula-poll: milliseconds that each group of satellites is on the air"},
          {"formula", "SAT_OFF_RETRY", "10", "formula-poll: how often a silent satellite is told to stop polling"},
          {"formula", "SAT_OFF_FLAG", "1", "0 does not report it when that fails"},
          {"formula", "IMMEDIATE_ACK", "0", "1 acknowledges the frames of immediate mode"},
      });
}

Keys formula_device_keys() {
  const Keys shared{
      {"", "ENABLED", "1", "0: formula-poll leaves it alone"},
      {"", "FILE", "TERMnn.DAT, SATnnn.DAT",
       "Where formula-poll saves its records; `.csv` and `.jsonl` choose the format"},
      {"", "SEPARATOR", "a space", "One character, its decimal code, or `tab`"},
      {"", "APPEND", "1", "0 moves the file aside for each new download"},
      {"", "ERASE", "0", "1: formula-poll erases what it has saved"},
      {"", "DOWNLOAD", "file", "`record` takes and erases a terminal's records one at a time"},
      {"", "BARCODE_FIELD", "1", "Which field is the barcode"},
      {"", "BARCODE_SIZE", "0", "A longer barcode is flagged; 0 allows any"},
      {"", "CHECK_DIGIT", "none", "A barcode that fails it is flagged: `ean`, `code39`, `2of5` or `msi`"},
  };
  Keys keys;
  const auto add = [&](std::string_view section, const Keys& own) {
    for (const Keys* part : {&shared, &own}) {
      for (const IniKey& key : *part) keys.push_back({section, key.name, key.otherwise, key.meaning});
    }
  };
  add("terminal #", {
                        {"", "TX_SLEEP", "2", "Milliseconds before each command"},
                        {"", "TABLE", "", "The name of the table that formula-sendfile defines"},
                        {"", "FIELDS", "", "Its fields, such as `CODE:13:digits,NAME:20:left`"},
                        {"", "TABLE_NUMBER", "0", "0 to 14"},
                    });
  add("satellite #", {
                         {"", "GROUP", "1", "1 to 6. Satellites whose ranges overlap belong to different groups"},
                         {"", "TERMINALS", "as stored", "The range that it polls, such as `1-5`"},
                         {"", "POLLING", "1", "0: formula-poll does not switch its radio"},
                         {"", "MODE", "network", "`immediate` if it sends unasked; it must then be alone on its line"},
                         {"", "DELAYS", "12,2,7,50", "For formula-setup, in milliseconds"},
                     });
  return keys;
}

Keys dct_keys() {
  return serial_keys(
      "dct", "none",
      {
          {"dct", "TIMEOUT", "1", "Seconds to wait for an answer"},
          {"dct", "TERMINALS", "a",
           "Those that dct-poll polls and a broadcast is checked at, such as `a-d,0` or `all`"},
          {"dct", "FRAME_SIZE", "128", "The longest frame that we send, up to 255"},
          {"dct", "FILE", "DCT.ASC", "Where transactions go when no file is named"},
          {"dct", "STAMP_DIGITS", "6", "Length of a transaction's time stamp, as File 0 sets it; 0 if there is none"},
          {"dct", "SEQUENCE", "0", "1 if transactions end with a sequence number"},
          {"dct", "DATA_WIDTH", "64", "Width of the data in a fixed-width file"},
          {"dct", "INTERVAL", "0.05", "Seconds that dct-poll rests after a round without data"},
          {"dct", "LOAD_DIR", "", "The folder for a terminal that asks for its files; relative to PARGAT.INI"},
          {"dct", "ANSWER_LIST", "", "The values that are accepted; relative to PARGAT.INI"},
          {"dct", "ANSWER_PROGRAM", "", "Or the program that decides, with any arguments of its own"},
          {"dct", "ANSWER_TIMEOUT", "2", "Seconds that the program may take; after that the answer is no"},
      });
}

Keys general_and_scale_keys() {
  return {
      {"", "IP_DESTI", "", "Address of the scales that [table] does not list: one scale's, or a multicast group's"},
      {"", "PORT_DESTI", "", "UDP port of the scales"},
      {"", "PORT_LOCAL", "PORT_DESTI", "Our UDP port. A real scale answers only to its own port number"},
      {"", "IP_LOCAL", "any", "Our address, which also picks the multicast interface"},
      {"", "REINTENTS", "3", "A request to a scale is given up after REINTENTS x TIMEOUT"},
      {"", "TIMEOUT", "4", "Seconds; decimals are allowed"},
      {"", "RESEND", "adaptive", "`adaptive` resends after a time learned from the round trip, `fixed` after TIMEOUT"},
      {"", "INGREDIENTS", "12", "Lines of 24 characters that a PLU's ingredients have, 1-255"},
      {"", "DECIMALS", "2", "Decimal places of the scales' prices, 0-3; wmsync scales a price list by it"},
      {"", "PASSWORD", "", "Up to six digits, sent to each scale before anything else"},
      {"", "DIALECT", "auto", "`auto`, `library` or `manual`"},
      {"", "SCALE_CHARSET", "the dialect's", "`windows-1252` or `cp850`"},
      {"", "PLD_FILE", "49", "File number of the direct keys; the manual says 4"},
      {"", "LOT_FILE", "40", "File number of the batch texts; the manual says 51"},
      {"", "TICKET_VERSION", "ask the scale", "110 and up selects the newer ticket layout"},
      {"", "TOTIK_APPEND", "1", "0: wmtotik mode 1 moves an existing file aside and begins a new one"},
      {"", "TOTIK_END", "0", "wmtotik's exit code when it reaches the last line; the original gives 8"},
      {"", "DISPLAY", "0", "1 echoes records to standard output as they pass"},
      {"", "DEBUG", "0", "1 appends a trace to Modulcomm.log"},
      {"", "ENCODING", "windows-1252",
       "Of fixed-width files, and of input that is not Unicode: `windows-1252`, `cp850`, `utf-8`"},
      {"", "EOL", "crlf", "Line end of fixed-width files: `crlf` or `lf`"},
      {"", "ERROR_FILE", "ORDENES.ERR", "Where failures are appended"},
      {"", "LOCK_WAIT", "60", "Seconds to wait for a port or a file that another job holds"},
      {"", "STATE_DIR", "shopwire-state", "What the tools remember about scales; relative to PARGAT.INI"},
      {"table", "NUM_ENTRIES", "all", "How many entries count"},
      {"table", "SEC#", "", "The scale's section, 0-99"},
      {"table", "TERM#", "", "Its terminal number, 0-99"},
      {"table", "MASTER#", "", "1 if it is its section's master, else 0"},
      {"table", "IPASIG#", "", "Its address"},
  };
}

}  // namespace

const std::vector<IniKey>& ini_keys() {
  static const Keys all = [] {
    Keys keys;
    for (const Keys& part :
         {general_and_scale_keys(), formula_keys(), formula_device_keys(), dct_keys(), indicator_keys()})
      keys.insert(keys.end(), part.begin(), part.end());
    return keys;
  }();
  return all;
}

Strings unknown_keys(const Ini& ini) {
  Strings warnings;
  for (const IniEntry& entry : ini.entries()) {
    if (const auto text = complaint(entry)) warnings.push_back(strf("{}, line {}: {}", ini.name(), entry.line, *text));
  }
  return warnings;
}

}  // namespace shopwire::cli
