#include "indicator/indicator.hpp"

namespace shopwire::indicator {

bool SettleFilter::take(const Reading& reading) {
  if (reading.weight ? (*reading.weight - empty_up_to_).units <= 0 : !growing_) taken_.reset();
  if (!reading.weight || (*reading.weight - empty_up_to_).units <= 0) return false;
  // A load that is being lifted sways too, but not by a tenth of its weight.
  const Decimal gain = *reading.weight - taken_.value_or(*reading.weight);
  growing_ = taken_ && 10 * gain.units > taken_->with_places(gain.places).units;
  if (!reading.stable || taken_) return false;
  taken_ = reading.weight;
  return true;
}

}  // namespace shopwire::indicator
