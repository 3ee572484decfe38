#include "indicator/parcels.hpp"

#include <cstdlib>
#include <utility>

namespace shopwire::indicator {
namespace {

bool is_above(const Decimal& weight, const Decimal& other) { return (weight - other).units > 0; }
Decimal times(std::int64_t factor, const Decimal& weight) { return {factor * weight.units, weight.places}; }

bool is_flicker(const Decimal& weight, const Decimal& other) { return std::abs((weight - other).units) <= 2; }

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

std::optional<Decimal> ParcelFilter::unfinished() const {
  return on_pan_ && rules_.takes_final_weight && !is_skipped_ ? on_pan_->weight : std::nullopt;
}

/// A tenth of the parcel at most; or a quarter, if it is light.
bool ParcelFilter::is_crumb(const Decimal& weight, const Decimal& parcel) const {
  return !is_above(times(is_above(weight, times(5, tolerance(weight))) ? 10 : 4, weight), parcel);
}

/// For a weight at rest while a parcel is thought to be on the pan.
bool ParcelFilter::is_another_parcel(const Decimal& weight) {
  const Decimal last = on_pan_.value().weight.value();
  if (std::exchange(was_absent_, false) && !is_flicker(weight, last))
    return !rules_.takes_final_weight || is_above(last, weight);
  // What passed for a light parcel was a crumb.
  if (rules_.takes_final_weight || is_above(last, times(10, tolerance(last))) || !is_crumb(last, weight)) return false;
  residue_ = last;
  return true;
}

std::optional<Reading> ParcelFilter::begin_parcel(const Reading& reading) {
  on_pan_ = reading;
  is_skipped_ = skips_load_ || (picked_before_ && is_flicker(reading.weight.value(), *picked_before_));
  picked_before_.reset();
  was_absent_ = false;
  return is_skipped_ || rules_.takes_final_weight ? std::nullopt : on_pan_;
}

std::optional<Reading> ParcelFilter::take(const Reading& reading) {
  if (is_empty(reading)) {
    if (reading.weight && reading.stable && !is_above(*reading.weight, tolerance(*reading.weight))) residue_.reset();
    // A box that has been tared is still there, and is about to be filled.
    if (on_pan_ && on_pan_->tare && reading.tare && is_above(*reading.tare, *on_pan_->tare)) on_pan_.reset();
    return end_parcel();
  }
  if (!reading.weight) return {};
  if (!on_pan_) return reading.stable ? begin_parcel(reading) : std::nullopt;
  const Decimal weight = *reading.weight;
  const Decimal parcel = on_pan_->weight.value();
  // A load that is being lifted sways too, but not by a tenth of its weight.
  is_growing_ = is_above(times(10, weight - parcel), parcel);
  if (!reading.stable) return {};
  if (is_crumb(weight, parcel)) {
    residue_ = weight;
    return end_parcel();
  }
  if (is_another_parcel(weight)) {
    const std::optional<Reading> ended = end_parcel();
    const std::optional<Reading> begun = begin_parcel(reading);
    return ended ? ended : begun;
  }
  if (rules_.takes_final_weight || !is_flicker(weight, parcel)) on_pan_ = reading;
  return {};
}

}  // namespace shopwire::indicator
