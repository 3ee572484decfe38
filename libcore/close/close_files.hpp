#pragma once

#include "close/day.hpp"

// The files of one close. docs/formats.md describes them.

namespace shopwire::sales {

constexpr const char* tickets_file = "TOTIK.ASC";
constexpr const char* vendor_totals_file = "ACVNR.ASC";
constexpr const char* plu_totals_file = "ACPLR.ASC";
constexpr const char* plu_names_file = "PLR.ASC";
constexpr const char* vendor_names_file = "VNR.ASC";
constexpr const char* family_names_file = "FAMR.ASC";
constexpr const char* vat_rates_file = "IVAR.ASC";
constexpr const char* summary_file = "close.txt";

/// By VAT group, in hundredths of a per cent.
using VatRates = std::map<int, int>;

/// What close.txt says. Closes of release 1.1.0 lack what follows `differences`.
struct CloseSummary {
  int section = 0;
  int grand_totals = 0;  ///< The scale's counter before this close.
  std::string time;
  int decimals = 2;
  Charset charset = Charset::windows1252;
  std::size_t tickets = 0;
  Money tickets_total = 0;
  Money vendors_total = 0;
  Money plus_total = 0;
  std::string differences;  ///< Empty if the tickets agreed with the totals.
  int first_vendor = 0;
  std::string id{};  ///< Tells a copy of a close from another close that is just like it.
  std::string shop{};
  std::string scale_time{};  ///< What the scale's clock said at `time`.
  Money collected = 0;       ///< The worth of the tickets that wmtotik had taken since the last close.
  /// For a close that took several runs, between which the rates changed: those that held for its first so many
  /// tickets.
  std::map<int, VatRates> earlier_rates{};

  /// What the totals have more than the tickets.
  Money shortfall() const { return vendors_total - tickets_total; }

  std::string text() const;
  static CloseSummary read(const Path& close_folder);
};

/// Whether the folder has a close.txt that is ours.
bool is_close(const Path& folder);

/// Fails if `folder` is a finished close or lies within one, since a close never changes. The message names `what`.
void require_outside_closes(const Path& folder, std::string_view what);

struct CloseFiles {
  std::map<std::string, std::string> content;  ///< By name.
  Strings odd_records;                         ///< The records that only a hex file has in full.
};

/// How the scale's records become lines.
struct CloseStyle {
  OutputStyle lines;
  int decimals = 2;
  std::string shop{};
};

/// `day` has the lines of this close, which need not be the scale's own. `summary` has what the day does not tell.
CloseFiles render_close(const Day& day, CloseSummary summary, const CloseStyle& style,
                        const maxima::TicketFile& tickets);

/// The registers of numbers, such as "acvn", as a close has them. Those with a value that is no number are left out.
Registers read_registers(const Path& close_folder, std::string_view record_name);

VatRates rates_in(const Registers& vat_rates);

/// "2026-12-20-S00-007".
std::string close_name(const std::string& date, int section, int grand_totals);

}  // namespace shopwire::sales
