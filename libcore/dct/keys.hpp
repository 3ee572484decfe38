#pragma once

#include "config/port_keys.hpp"
#include "dct/poller.hpp"

namespace shopwire::dct {

constexpr Custom<std::string> address_list{require_addresses, "a list such as `a-d,0`, or `all`"};

struct Keys : PortKeys {
  Keys() : PortKeys("dct", {}) {}

  Settings settings;
  TransactionShape shape;
  Key<WholeNumber> retries{this, "RETRIES", {0, 100}, settings.retries, "How often a request is repeated"};
  Key<TimeSpan> timeout{this, "TIMEOUT", time_out, settings.timeout, "How long to wait for an answer"};
  OptionalKey<Custom<std::string>> terminals{this, "TERMINALS", address_list, "a",
                                             "The terminals that dct-poll polls, and at which a broadcast is checked"};
  Key<WholeNumber> frame_size{
      this, "FRAME_SIZE", {32, 255}, static_cast<int>(settings.frame_size), "The longest frame that we send"};
  Key<Text> file{this, "FILE", {"a file"}, "DCT.ASC", "Where transactions go when no file is named"};
  Key<WholeNumber> stamp_digits{this,
                                "STAMP_DIGITS",
                                {0, 14},
                                static_cast<int>(shape.stamp_digits),
                                "The length of a transaction's time stamp, as File 0 sets it; 0 if there is none"};
  Key<Switch> sequence{this, "SEQUENCE", {}, shape.sequence, "1 if transactions end with a sequence number"};
  Key<Switch> punch_time{
      this,
      "PUNCH_TIME",
      {},
      shape.punch_time,
      "With 1, each transaction gets the columns `time` and `doubt`, and `{date}` follows that time"};
  Key<WholeNumber> data_width{
      this, "DATA_WIDTH", {1, 1000}, static_cast<int>(shape.data_width), "The width of the data in a fixed-width file"};
  Key<TimeSpan> interval{this, "INTERVAL", in_seconds(), PollOptions{}.idle_pause,
                         "How long dct-poll pauses after a round without data"};
  OptionalKey<Text> load_folder{
      this, "LOAD_DIR", {"a folder"}, "", "The files for a terminal that asks for them; relative to PARGAT.INI"};
  OptionalKey<Text> answer_list{
      this, "ANSWER_LIST", {"a file"}, "", "The values that are accepted; relative to PARGAT.INI"};
  OptionalKey<Text> answer_program{this,
                                   "ANSWER_PROGRAM",
                                   {"a command"},
                                   "",
                                   "The program that decides in place of a list, with any arguments of its own"};
  Key<TimeSpan> answer_timeout{this, "ANSWER_TIMEOUT", time_out, 2s,
                               "How long the program may take; after that the answer is no"};
  Key<Switch> set_clock{
      this, "SET_CLOCK", {}, HealthOptions{}.set_clock, "With 1, dct-poll corrects a terminal's clock that is off"};
  Key<TimeSpan> clock_tolerance{this, "CLOCK_TOLERANCE", in_seconds(3), HealthOptions{}.tolerance,
                                "By how much a clock may differ from this computer's before it counts as off"};
};

}  // namespace shopwire::dct
