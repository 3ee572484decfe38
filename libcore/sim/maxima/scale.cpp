#include "sim/maxima/scale.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::sim {
namespace {

using maxima::Place;

enum FileNumber { plu_file = 1, clock_file = 20, order_file = 46, label_file = 47, loss_file = 48, price_file = 50 };

std::uint32_t key_of(Place place) {
  // Clearing a list with option 1 uses segment 1 of the same registers.
  const bool list = place.file == order_file || place.file == loss_file;
  return static_cast<std::uint32_t>(place.file << 24 | (list ? 0 : place.segment) << 16 | place.reg);
}

const maxima::RecordType& plu_type() {
  static const maxima::RecordType type = maxima::record_type("pl");
  return type;
}

}  // namespace

// Written out apart from the drivers' table, so that a wrong file number or size there does not agree with itself.
Scale::Shape Scale::shape_of(Place place) const {
  if (place.file == plu_file && place.segment > 0)
    return {place.segment <= options_.model.ingredient_lines ? options_.plus : 0, 24, 24};
  if (place.file == label_file) return {place.segment < 60 ? 32 : 0, 32, 0};
  if (place.file == order_file || place.file == loss_file)
    return {place.segment > 1 ? 0 : place.file == order_file ? 100 : 50, 14, 0};
  if (place.segment != 0) return {};
  if (place.file == options_.model.key_file) return {100, 4, 0};
  if (place.file == options_.model.batch_file) return {10, 35, 24};
  switch (place.file) {
    case 0: return {6, 24, 24};
    case plu_file: return {options_.plus, 69, 24};
    case 2: return {100, 24, 24};
    case clock_file: return {1, 8, 0};
    case 28: return {10, 24, 24};
    case 33: return {4, 2, 0};
    case 34: return {4, 24, 24};
    case 35: return {30, 26, 24};
    case 38: return {96, 54, 0};
    case 39: return {512, 54, 0};
    case 41: return {10, 65, 0};
    case price_file: return {options_.plus, 3, 0};
    case 51: return {32, 35, 16};
    case 52: return {16, 14, 14};
    case 53:
    case 54:
    case 55:
    case 56: return {16, 12, 12};
    default: return {};
  }
}

Bytes Scale::stored(Place place) const {
  if (const auto found = memory_.find(key_of(place)); found != memory_.end()) return found->second;
  const Shape shape = shape_of(place);
  Bytes blank(shape.text, ' ');
  blank.resize(shape.size);
  return blank;
}

std::optional<Bytes> Scale::read(Place place) const {
  if (place == maxima::version_place) {
    const std::string text = strf("VERSI {:03}{:15}", options_.version, "");
    return Bytes(text.begin(), text.end());
  }
  if (place.reg >= shape_of(place).registers) return {};
  if (place.file == clock_file) {
    Bytes data = maxima::clock_record({}, time()).data;
    data.push_back(0x20);
    return data;
  }
  if (place.file != price_file) return stored(place);
  const Bytes plu = stored(Place::of(plu_file, place.reg));
  return Bytes(plu.begin() + 24, plu.begin() + 27);
}

bool Scale::write(Place place, ByteView data) {
  const Shape shape = shape_of(place);
  if (place.reg >= shape.registers || data.size() < shape.size) return false;
  Bytes kept(data.begin(), data.begin() + static_cast<std::ptrdiff_t>(shape.size));
  if (place.file == clock_file) {
    if (!maxima::record_type("rel").is_valid(kept) || !maxima::clock_time(kept).valid()) return false;
    drift_ = maxima::clock_time(kept).epoch() - DateTime::now().epoch();
    return true;
  }
  if (place.file == price_file) {
    place = Place::of(plu_file, place.reg);
    kept = stored(place);
    std::copy_n(data.begin(), 3, kept.begin() + 24);
  }
  memory_[key_of(place)] = std::move(kept);
  return true;
}

std::vector<Product> Scale::products() const {
  std::vector<Product> found;
  const auto end = memory_.upper_bound(key_of(Place::of(plu_file, 9999)));
  for (auto entry = memory_.lower_bound(key_of(Place::of(plu_file, 0))); entry != end; ++entry) {
    const auto get = [&](std::string_view name) {
      return read_number(plu_type().field(name), entry->second).value_or(0);
    };
    if (get("price") > 0)
      found.push_back({static_cast<int>(entry->first & 0xFFFF), get("price"), get("code"), get("mode") < 2});
  }
  return found;
}

}  // namespace shopwire::sim
