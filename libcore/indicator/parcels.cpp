#include "indicator/parcels.hpp"

#include <cstdlib>
#include <utility>

namespace shopwire::indicator {
namespace {

bool is_above(const Decimal& weight, const Decimal& other) { return (weight - other).units > 0; }
Decimal ten_times(const Decimal& weight) { return {10 * weight.units, weight.places}; }

}  // namespace

/// The records carry no unit. A display with two or three decimals is taken to show kilograms.
Decimal ParcelFilter::tolerance(const Decimal& weight) const {
  return rules_.empty_up_to.value_or(weight.places >= 2 ? Decimal{weight.places > 3 ? 0 : 1, 2} : Decimal{});
}

bool ParcelFilter::is_empty(const Reading& reading) const {
  if (!reading.weight) return !is_growing_;
  return !is_above(*reading.weight, residue_.value_or(Decimal{}) + tolerance(*reading.weight));
}

std::optional<Decimal> ParcelFilter::picked() const {
  return on_pan_ && !rules_.takes_final_weight ? on_pan_->weight : picked_before_;
}

std::optional<Reading> ParcelFilter::end_parcel() {
  const std::optional<Reading> last = std::exchange(on_pan_, {});
  const bool was_skipped = std::exchange(is_skipped_, false);
  picked_before_.reset();
  skips_load_ = is_growing_ = false;
  return rules_.takes_final_weight && !was_skipped ? last : std::nullopt;
}

std::optional<Reading> ParcelFilter::take(const Reading& reading) {
  if (is_empty(reading)) {
    if (reading.weight && reading.stable && !is_above(*reading.weight, tolerance(*reading.weight))) residue_.reset();
    return end_parcel();
  }
  if (!reading.weight) return {};
  const Decimal weight = *reading.weight;
  if (on_pan_) {
    const Decimal parcel = on_pan_->weight.value();
    // A load that is being lifted sways too, but not by a tenth of its weight.
    is_growing_ = is_above(ten_times(weight - parcel), parcel);
    if (reading.stable && !is_above(ten_times(weight), parcel)) {
      residue_ = weight;
      return end_parcel();
    }
    if (reading.stable && rules_.takes_final_weight) on_pan_ = reading;
    return {};
  }
  if (!reading.stable) return {};
  on_pan_ = reading;
  constexpr std::int64_t flicker = 2;
  is_skipped_ = skips_load_ || (picked_before_ && std::abs((weight - *picked_before_).units) <= flicker);
  picked_before_.reset();
  return is_skipped_ || rules_.takes_final_weight ? std::nullopt : on_pan_;
}

}  // namespace shopwire::indicator
