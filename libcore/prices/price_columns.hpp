#pragma once

#include <map>

#include "records/header_words.hpp"

namespace shopwire::maxima {

/// Which column of a price list holds which field of a PLU.
class PriceColumns {
 public:
  /// `mappings` are those of --map: "plu=id", "name=#2", or "vat=" for a field that is left alone.
  explicit PriceColumns(const Strings& mappings);

  bool is_header(const Strings& names) const;
  /// Whether the PLU's column is given by its position, so that the list needs no header.
  bool is_by_position() const;
  /// `names` is empty for a list without a header. Returns what is wrong with the columns, and how to mend each.
  std::vector<std::pair<std::string, std::string>> find_columns(const Strings& names);
  /// The same, and a price that is in doubt counts as a fault.
  [[deprecated("use find_columns() and price_rivals()")]] std::vector<std::pair<std::string, std::string>> take_header(
      const Strings& names);
  /// The columns that are named like some price, if none of them is plainly the only selling price.
  const std::vector<std::size_t>& price_rivals() const { return price_rivals_; }

  std::optional<std::size_t> find(std::string_view field) const;
  bool is_mapped(std::string_view field) const { return mapped_.contains(field); }
  /// The fields that were found under a name which often means something else. They count only if all their values fit.
  const Strings& tentative() const { return tentative_; }
  /// From now on, that field is left alone.
  void leave_alone(const std::string& field) { mapped_[field].clear(); }
  /// From now on, as if --map had given that.
  void assume(const std::string& field, std::string column) { mapped_[field] = std::move(column); }
  /// From now on, a column of that name is no rival of the price's.
  void disregard(const std::string& name) { disregarded_.push_back(name); }
  /// The field that has the column; empty if none has.
  std::string_view field_of(std::size_t column) const;
  /// The columns of the header that no field has.
  std::vector<std::size_t> ignored() const;
  /// The drivers' own CSV counts prices in the smallest coin, and its "section" is the PLU's field, not its route.
  bool is_from_driver() const { return from_driver_; }
  /// What wmexport has written has prices in currency, and texts just as the scale holds them.
  bool is_exported() const { return find("plu_section").has_value(); }

  std::string name_of(std::size_t column) const;
  /// What --map calls that column: its name, or else its position.
  std::string reference_to(std::size_t column) const;
  /// The option that takes the field from that column, as it can be pasted into a shell.
  std::string option(std::string_view field, std::size_t column) const;
  [[deprecated("use option()")]] std::string price_option(std::size_t column) const { return option("price", column); }
  /// "plu from 'id', price from 'PVP'".
  std::string describe() const;

 private:
  static std::optional<std::size_t> mapped_column(const Strings& names, const std::string& wanted);
  std::vector<std::size_t> candidates(const Strings& names, const std::string& field) const;
  void find_price();

  Strings fields_;
  std::map<std::string, std::string, std::less<>> mapped_;
  Strings names_;
  std::map<std::string, std::size_t, std::less<>> columns_;
  Strings tentative_;
  Strings disregarded_;
  std::vector<std::size_t> price_rivals_;
  bool from_driver_ = false;
};

}  // namespace shopwire::maxima
