#include "store/saved_set.hpp"

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace shopwire {

SavedSet::SavedSet(std::string_view stored) {
  for (const std::string_view word : words(stored)) ++counts_[std::string(word)].saved;
}

bool SavedSet::add(std::string_view record) {
  Count& count = counts_[fingerprint(record)];
  if (++count.seen <= count.saved) return false;
  ++count.saved;
  return true;
}

void SavedSet::rewind() {
  for (auto& [key, count] : counts_) count.seen = 0;
}

std::size_t SavedSet::size() const {
  std::size_t total = 0;
  for (const auto& [key, count] : counts_) total += static_cast<std::size_t>(count.saved);
  return total;
}

std::string SavedSet::str() const {
  std::string text;
  for (const auto& [key, count] : counts_) {
    for (int i = 0; i < count.saved; ++i) text.append(text.empty() ? "" : " ").append(key);
  }
  return text;
}

}  // namespace shopwire
