#pragma once

#include "config/port_keys.hpp"
#include "maxima/network.hpp"

namespace shopwire::maxima {

int parse_password_key(std::string_view what, std::string_view text);
Charset parse_scale_charset(std::string_view what, std::string_view text);

enum class Language { english, spanish, catalan, italian, portuguese };

constexpr Custom<std::uint32_t> ipv4_address{require_address, "an IPv4 address"};
constexpr WholeNumber ingredient_line_counts{1, 255};
constexpr WholeNumber file_numbers{0, 255};
constexpr WholeNumber ticket_versions{0, 999};

/// The scales' keys. They stand before the first section, as in the maker's PARGAT.INI.
struct Keys : KeyGroup {
  Keys() : KeyGroup({""}) {}

  Network usual;
  OptionalKey<Custom<std::uint32_t>> address{
      this, "IP_DESTI", ipv4_address, "",
      "The address of the scales that [table] does not list: one scale's, or a multicast group's"};
  OptionalKey<WholeNumber> port{this, "PORT_DESTI", {1, 65535}, "", "The scales' UDP port"};
  OptionalKey<WholeNumber> local_port{
      this, "PORT_LOCAL", {0, 65535}, "PORT_DESTI", "Our UDP port. A real scale answers only to its own port number"};
  OptionalKey<Custom<std::uint32_t>> local_address{this, "IP_LOCAL", ipv4_address, "any",
                                                   "Our address. It also chooses the network card for multicast"};
  Key<WholeNumber> retries{
      this, "REINTENTS", {0, 1000}, usual.retries, "A request is given up after REINTENTS x TIMEOUT"};
  Key<TimeSpan> timeout{this, "TIMEOUT", time_out, usual.timeout, "How long to wait for a scale's answer"};
  Key<Choice<bool>> adaptive_resend{
      this,
      "RESEND",
      {{"adaptive", true}, {"fixed", false}},
      usual.adaptive_resend,
      "`adaptive` repeats a request after a time learned from earlier answers, `fixed` after TIMEOUT"};
  Key<WholeNumber> window{
      this,
      "WINDOW",
      {1, 64},
      usual.window,
      "How many reads or writes of records may be in flight to one scale. It shrinks by itself when they get lost"};
  OptionalKey<Text> slip_port{
      this,
      "SLIP_PORT",
      {"a port"},
      "none",
      "Sends the datagrams by SLIP over this serial port, and not over the network. It needs IP_LOCAL"};
  Key<WholeNumber> slip_baud{this, "SLIP_BAUD", baud_rates, LineSettings{}.baud,
                             "That port's speed. The manual gives none"};
  Key<WholeNumber> ingredient_lines{this, "INGREDIENTS", ingredient_line_counts, usual.model.ingredient_lines,
                                    "How many lines of 24 characters a PLU's ingredients have"};
  OptionalKey<WholeNumber> last_plu{
      this,
      "LAST_PLU",
      {0, last_register},
      "where the scale's list ends",
      "The highest PLU that the scales have. Reads stop there, and a higher PLU is not sent"};
  Key<WholeNumber> plu_length{
      this,
      "PLU_LENGTH",
      {shortest_plu, whole_plu},
      whole_plu,
      "The bytes of a PLU, for a scale that sends fewer. The fields that it leaves out read as 0"};
  Key<WholeNumber> first_vendor{this,
                                "FIRST_VENDOR",
                                {0, 1},
                                usual.first_vendor,
                                "The number that tickets give the vendor whose name and totals are in register 0"};
  Key<WholeNumber> ticket_memory{
      this,
      "TICKET_MEMORY",
      {1, last_register},
      usual.ticket_memory,
      "How many ticket lines a scale holds; the manual says 10000 to 20000. A close warns at nine tenths of it"};
  OptionalKey<Text> shop{
      this, "SHOP", {"a name"}, "none", "The shop's name. Each close keeps it, so that wmreport can tell shops apart"};
  Key<WholeNumber> decimals{this, "DECIMALS", {0, 3}, 2, "The decimal places of the scales' prices and amounts"};
  OptionalKey<Text> currency{
      this, "CURRENCY", {}, "none", "The sign that wmreport's page puts beside amounts, such as `€`"};
  OptionalKey<Text> payment_names{
      this,
      "PAYMENT_NAMES",
      {"names with commas between them"},
      "none",
      "What wmreport calls the payment modes 0, 1, 2 and so on. The manual does not say which is which"};
  OptionalKey<Choice<Language>> report_language{this,
                                                "REPORT_LANGUAGE",
                                                {{"en", Language::english},
                                                 {"es", Language::spanish},
                                                 {"ca", Language::catalan},
                                                 {"it", Language::italian},
                                                 {"pt", Language::portuguese}},
                                                "English, with a space between thousands",
                                                "The words, dates and numbers of wmreport's page"};
  OptionalKey<Custom<int>> password{
      this, "PASSWORD", {parse_password_key, "up to six digits"}, "", "Sent to each scale before anything else"};
  Key<Choice<std::optional<Dialect>>> dialect{
      this,
      "DIALECT",
      {{"auto", std::nullopt}, {"library", Dialect::library}, {"manual", Dialect::manual}},
      usual.dialect,
      "The form of the frames: as the maker's library sends them, or as its manual prints them"};
  OptionalKey<Custom<Charset>> charset{this,
                                       "SCALE_CHARSET",
                                       {parse_scale_charset, "`windows-1252`, `cp850`"},
                                       "the dialect's",
                                       "The encoding of the texts in the scale"};
  Key<WholeNumber> key_file{this, "PLD_FILE", file_numbers, usual.model.key_file,
                            "The scale's file number for the direct keys; the manual says 4"};
  Key<WholeNumber> batch_file{this, "LOT_FILE", file_numbers, usual.model.batch_file,
                              "The scale's file number for the batch texts; the manual says 51"};
  OptionalKey<WholeNumber> ticket_version{this, "TICKET_VERSION", ticket_versions, "ask the scale",
                                          "110 and above select the newer layout of the tickets"};
  Key<Switch> append_tickets{
      this, "TOTIK_APPEND", {}, true, "With 0, wmtotik mode 1 renames an existing file and begins a new one"};
  Key<WholeNumber> ticket_end_code{
      this, "TOTIK_END", {0, 255}, 0, "wmtotik's exit code when it reaches the last line; the original gives 8"};
};

/// [table] lists the scales that have addresses of their own. "#" counts them from 1.
struct TableKeys : KeyGroup {
  TableKeys() : KeyGroup({"table"}) {}

  OptionalKey<WholeNumber> count{this, "NUM_ENTRIES", {0, 999}, "all", "How many entries are used"};
  OptionalKey<WholeNumber> section{this, "SEC#", {0, 100}, "", "The scale's section; 100 only with MASTER 2"};
  OptionalKey<WholeNumber> terminal{this, "TERM#", {0, 100}, "", "Its terminal number; 100 only with MASTER 2"};
  OptionalKey<WholeNumber> master{
      this,
      "MASTER#",
      {0, 2},
      "",
      "1 if it is its section's master, else 0. With 2, this is the address of all other scales"};
  OptionalKey<Custom<std::uint32_t>> address{this, "IPASIG#", ipv4_address, "", "Its address"};
};

}  // namespace shopwire::maxima
