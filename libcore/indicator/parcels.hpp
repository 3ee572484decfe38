#pragma once

#include "indicator/frame.hpp"

namespace shopwire::indicator {

struct ParcelRules {
  std::optional<Decimal> empty_up_to{};  ///< Without it, a few grams.
  bool takes_final_weight = false;       ///< The last at which it was at rest, when it is lifted. Otherwise the first.
};

/// Picks one reading for each parcel from a scale's stream of readings.
///
/// A parcel is gone when the pan is empty, or has come to rest with only a crumb, which then counts as the empty pan. A
/// pan that is a little below zero shows dashes, so those count as empty too, unless the load was growing.
class ParcelFilter {
 public:
  explicit ParcelFilter(ParcelRules rules) : rules_(rules) {}

  std::optional<Reading> take(const Reading& reading);
  /// An earlier job has picked a parcel of that weight. If the first load that comes to rest has it, it is the same.
  void expect_picked(Decimal weight) { picked_before_ = weight; }
  /// The scale has not been seen for a while, so another weight may be another parcel.
  void note_absence() { was_absent_ = true; }
  /// Whatever is on the pan now is not picked.
  void skip_present_load() { skips_load_ = true; }

  /// The parcel that is on the pan and has been picked.
  std::optional<Decimal> picked() const;
  /// With `takes_final_weight`: the box that is on the pan, and has yet to be picked.
  std::optional<Decimal> unfinished() const;
  /// What has stayed on the pan beyond the tolerance.
  std::optional<Decimal> residue() const { return residue_; }
  /// Whether the load on the pan was taken for the earlier job's.
  bool has_skipped() const { return on_pan_ && is_skipped_; }

 private:
  Decimal tolerance(const Decimal& weight) const;
  bool is_empty(const Reading& reading) const;
  bool is_crumb(const Decimal& weight, const Decimal& parcel) const;
  bool is_another_parcel(const Decimal& weight);
  std::optional<Reading> begin_parcel(const Reading& reading);
  std::optional<Reading> end_parcel();

  ParcelRules rules_;
  std::optional<Reading> on_pan_;  ///< The parcel's last reading at rest.
  std::optional<Decimal> residue_;
  std::optional<Decimal> picked_before_;
  bool skips_load_ = false;
  bool is_skipped_ = false;
  bool is_growing_ = false;
  bool was_absent_ = false;
};

}  // namespace shopwire::indicator
