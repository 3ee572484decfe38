#pragma once

#include <map>
#include <string>
#include <string_view>

namespace shopwire {

/// The records that are on the disk and may still be in the device. Equal records are counted, so that twins both
/// survive while a second download of the same records adds none.
class SavedSet {
 public:
  explicit SavedSet(std::string_view stored);

  /// Call it for each record of a download, in order. True if the record has yet to be saved; it then counts as saved.
  bool add(std::string_view record);
  /// Begins another download of the same device.
  void rewind();
  void clear() { counts_.clear(); }
  std::size_t size() const;
  std::string str() const;

 private:
  struct Count {
    int saved = 0;
    int seen = 0;
  };
  std::map<std::string, Count> counts_;
};

}  // namespace shopwire
