#pragma once

#include <bitset>

#include "maxima/catalog.hpp"
#include "records/table.hpp"

namespace shopwire::maxima {

/// What a price list says of one PLU.
struct Article {
  int plu = 0;
  int line = 0;
  std::optional<Destination> only_for;
  std::bitset<32> given;                     ///< Which of the PLU's fields the list has.
  Bytes data;                                ///< Those fields, where they stand in the record.
  std::optional<std::string> ingredients;    ///< In the scale's character set, without padding.
  std::vector<std::int64_t> ended_prices{};  ///< Those of its dated rows that no longer hold.

  /// `record` with the list's fields written over its own.
  Bytes applied_to(const RecordType& type, ByteView record) const;
};

struct PriceListOptions {
  Model model;
  Charset charset = Charset::windows1252;
  int decimals = 2;  ///< The key DECIMALS. With a wrong value, every price is wrong.
  bool truncate = false;
  bool substitute = false;
  Strings mappings{};  ///< As "plu=id". With nothing after the sign, the field is left alone.
  bool truncate_names = false;
  bool refuse_garbled = true;
  bool explain = false;           ///< Say which column is taken for what.
  std::optional<DateTime> day{};  ///< The day for which dated rows count, if it is not today.
  Strings command{};  ///< The words of the job's command line. A refusal repeats them with the options that it advises.
};

/// Reads and checks a whole list, and returns what holds on the day, in the order of its PLUs. A PLU may have an
/// article for all scales, and others that take its place on one. The Error tells all that is wrong.
std::vector<Article> read_price_list(const TableFile& file, const PriceListOptions& options, Reporter& reporter);
[[deprecated("pass a TableFile")]] inline auto read_price_list(const TextFile& file, Format format,
                                                               const PriceListOptions& options, Reporter& reporter) {
  return read_price_list({file, format}, options, reporter);
}

/// The names under which each field is found, for the help.
std::string describe_column_names();

bool is_price(std::string_view field);

}  // namespace shopwire::maxima
