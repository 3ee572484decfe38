#pragma once

#include "base/format.hpp"
#include "config/port_keys.hpp"
#include "formula/poller.hpp"

namespace shopwire::formula {

constexpr int last_table = 14;

int parse_address(std::string_view what, std::string_view text);
/// One character, its decimal code as the maker's OLE control had it, "tab" or "space".
std::string parse_separator(std::string_view what, std::string_view text);
const Choice<Check>& checks();

constexpr Custom<int> device_address{parse_address, "1 to 199",
                                     [](const int& address) { return std::to_string(address); }};
constexpr Custom<std::string> field_separator{parse_separator, "one character, its decimal code, `tab` or `space`"};
constexpr Custom<TerminalRange> terminal_range{TerminalRange::require, "a range such as `1-5`"};
constexpr Custom<Delays> radio_delays{require_delays, "four times in milliseconds", [](const Delays& delays) {
                                        return strf("{},{},{},{}", delays[0], delays[1], delays[2], delays[3]);
                                      }};

struct Keys : PortKeys {
  Keys() : PortKeys("formula", usual_line) {}

  Settings settings;
  PollOptions polling;
  Key<WholeNumber> retries{this, "RETRIES", {0, 100}, settings.retries, "How often a request is repeated"};
  Key<TimeSpan> timeout{this, "TIMEOUT", time_out, settings.timeout, "How long to wait for an answer"};
  Key<Custom<int>> id{this, "ID", device_address, 1, "The device, when there is no `--id`"};
  Key<Choice<Check>> check{this, "CHECK", checks(), settings.check, "The check at the end of each frame"};
  Key<Choice<DigitOrder>> digit_order{
      this,
      "DIGIT_ORDER",
      {{"low-first", DigitOrder::low_first}, {"high-first", DigitOrder::high_first}, {"plain", DigitOrder::plain}},
      settings.order,
      "Which of two packed digits comes first; `plain` if the devices pack none"};
  Key<Switch> compress{this, "COMPRESS", {}, settings.compress, "1 packs the digits of the records that we send"};
  Key<Switch> heading_count{this,
                            "HEADING_COUNT",
                            {},
                            settings.heading_count,
                            "0 if the number after a dash in a file's heading is not its count of records"};
  Key<Switch> source_byte{this,
                          "SOURCE_BYTE",
                          {},
                          settings.source_byte,
                          "1 if a satellite's record begins with its terminal, which then becomes the first field"};
  Key<TimeSpan> pause{this, "SLEEP", in_milliseconds, polling.pause,
                      "formula-poll: the pause between one device and the next"};
  Key<TimeSpan> interval{this, "INTERVAL", in_seconds(), polling.interval,
                         "formula-poll: the time from one round to the next"};
  Key<TimeSpan> dead_interval{this, "DEAD_INTERVAL", in_seconds(), polling.dead_interval,
                              "formula-poll: how long before a silent device is tried again"};
  Key<TimeSpan> group_time{this, "GROUP_TIME", in_milliseconds, polling.group_time,
                           "formula-poll: how long each group of satellites has its radio on"};
  Key<WholeNumber> off_retries{this,
                               "SAT_OFF_RETRY",
                               {0, 1000},
                               polling.off_retries,
                               "formula-poll: how often a silent satellite is told to stop polling"};
  Key<Switch> report_off_failure{
      this, "SAT_OFF_FLAG", {}, polling.report_off_failure, "With 0, it is not reported when that fails"};
  Key<Switch> acknowledge_immediate{
      this, "IMMEDIATE_ACK", {}, polling.acknowledge_immediate, "1 acknowledges the frames of immediate mode"};
};

/// The keys that terminals and satellites both have.
struct DeviceKeys : KeyGroup {
  DeviceKeys() : KeyGroup({"terminal #", "satellite #"}, "formula") {}

  Key<Switch> enabled{this, "ENABLED", {}, true, "With 0, formula-poll leaves the device alone"};
  OptionalKey<Text> file{this,
                         "FILE",
                         {"a file"},
                         "TERMnn.DAT, SATnnn.DAT",
                         "Where formula-poll saves its records; `.csv` and `.jsonl` choose the format. With `-` they "
                         "are only printed as events"};
  OptionalKey<Custom<std::string>> separator{this, "SEPARATOR", field_separator, "a space",
                                             "What stands between the fields in that file"};
  Key<Switch> append{this, "APPEND", {}, true, "With 0, the file is renamed before each new download"};
  Key<Switch> erase{this, "ERASE", {}, false, "With 1, formula-poll erases what it has saved"};
  Key<Choice<bool>> by_record{this,
                              "DOWNLOAD",
                              {{"file", false}, {"record", true}},
                              false,
                              "`record` saves and erases a terminal's records one at a time"};
  Key<WholeNumber> barcode_field{this, "BARCODE_FIELD", {1, 99}, 1, "Which field is the barcode"};
  Key<WholeNumber> barcode_size{this, "BARCODE_SIZE", {0, 32}, 0, "A longer barcode is flagged; 0 allows any length"};
  Key<Choice<CheckDigit>> check_digit{this,
                                      "CHECK_DIGIT",
                                      {{"none", CheckDigit::none},
                                       {"ean", CheckDigit::ean},
                                       {"code39", CheckDigit::code39},
                                       {"2of5", CheckDigit::two_of_five},
                                       {"msi", CheckDigit::msi}},
                                      CheckDigit::none,
                                      "A barcode that fails this check is flagged"};
};

struct TerminalKeys : KeyGroup {
  TerminalKeys() : KeyGroup({"terminal #"}, "formula") {}

  Key<TimeSpan> tx_sleep{this, "TX_SLEEP", in_milliseconds, Settings{}.tx_sleep,
                         "The pause before each command. If the key is set, each acknowledgement waits as long"};
  Key<Switch> reset_index{this,
                          "RESET_INDEX",
                          {},
                          Settings{}.reset_index,
                          "0 for a terminal that knows neither the reset of its index nor the request for its state"};
  OptionalKey<Text> name{
      this, "NAME", {}, "all files", "The terminal's file that formula-poll and formula-download save"};
  OptionalKey<Text> table{
      this,
      "TABLE",
      {},
      "",
      "The tables that downloads leave out, with commas. formula-sendfile defines the first, or that of `--table`"};
  OptionalKey<Text> fields{
      this,
      "FIELDS",
      {},
      "",
      "Its fields, such as `CODE:13:digits,NAME:20:left`. A vertical bar stands between the lists of several tables"};
  Key<WholeNumber> table_number{
      this, "TABLE_NUMBER", {0, last_table}, 0, "The number of the first table. The others follow it"};
};

struct SatelliteKeys : KeyGroup {
  SatelliteKeys() : KeyGroup({"satellite #"}, "formula") {}

  Key<WholeNumber> group{this, "GROUP", {1, 6}, 1, "Satellites whose radio ranges overlap belong to different groups"};
  OptionalKey<Custom<TerminalRange>> terminals{this, "TERMINALS", terminal_range, "as stored",
                                               "The terminals that it polls"};
  Key<Switch> polling{this, "POLLING", {}, true, "With 0, formula-poll and formula-setup do not switch its radio"};
  Key<Choice<SatelliteMode>> mode{
      this,
      "MODE",
      {{"network", SatelliteMode::network}, {"immediate", SatelliteMode::immediate}},
      SatelliteMode::network,
      "`immediate` if it sends records without being asked; it must then be alone on its line"};
  Key<Custom<Delays>> delays{this, "DELAYS", radio_delays, usual_delays, "The radio's delays, for formula-setup"};
};

}  // namespace shopwire::formula
