#include <algorithm>

#include "base/format.hpp"
#include "maxima/grand_total.hpp"
#include "report/sources.hpp"

namespace shopwire::sales {
namespace {

/// The closes of one folder that have the same SHOP, or none.
struct Shelf {
  Path folder;
  std::string name;
  std::map<int, std::pair<const CloseSummary*, const CloseSummary*>> by_section{};  ///< The first close and the last.
  int shop = -1;
  bool is_continued = false;

  /// Whether its first close of some section is the next after the other's last.
  bool continues(const Shelf& earlier) const {
    return std::ranges::any_of(by_section, [&](const auto& own) {
      const auto found = earlier.by_section.find(own.first);
      if (found == earlier.by_section.end()) return false;
      const CloseSummary& last = *found->second.second;
      const CloseSummary& first = *own.second.first;
      return last.time <= first.time && maxima::is_next_count(last.grand_totals, first.grand_totals);
    });
  }
};

/// How many of their first folders two paths share.
std::ptrdiff_t nearness(const Path& a, const Path& b) {
  return std::distance(a.begin(), std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first);
}

/// From the working folder, if it lies below that.
std::string short_name(const Path& folder) {
  const Path relative = folder.lexically_relative(real_path("."));
  return show(relative.empty() || *relative.begin() == ".." ? folder : relative);
}

class ShopFinder {
 public:
  explicit ShopFinder(Reporter& reporter) : reporter_(reporter) {}

  /// In the order of their making.
  std::size_t add_close(const Source& source) {
    const Path folder = real_path(folder_of(source.tickets)).parent_path();
    const CloseSummary& close = source.close.value();
    auto shelf = std::ranges::find_if(
        shelves_, [&](const Shelf& each) { return each.folder == folder && each.name == close.shop; });
    if (shelf == shelves_.end()) shelf = shelves_.insert(shelf, {folder, close.shop});
    shelf->by_section.try_emplace(close.section, &close, &close).first->second.second = &close;
    return static_cast<std::size_t>(shelf - shelves_.begin());
  }

  /// From the latest back, since it is the earlier closes that lack a name.
  void assign_shelves() {
    for (Shelf& shelf : shelves_) {
      if (!shelf.name.empty()) shelf.shop = shop_named(shelf.name, shelf.folder);
    }
    for (auto shelf = shelves_.rbegin(); shelf != shelves_.rend(); ++shelf) {
      if (shelf->shop < 0) shelf->shop = shop_of_nameless(*shelf);
    }
  }

  int shop_of(std::size_t shelf) const { return shelves_[shelf].shop; }

  void assign_file(Source& source) {
    const Path folder = real_path(folder_of(source.tickets));
    std::map<std::ptrdiff_t, std::set<int>> by_nearness;
    for (const Shelf& shelf : shelves_) by_nearness[nearness(shelf.folder, folder)].insert(shelf.shop);
    source.is_shop_known = by_nearness.empty() || by_nearness.rbegin()->second.size() == 1;
    if (!by_nearness.empty() && source.is_shop_known) {
      source.shop = *by_nearness.rbegin()->second.begin();
      return;
    }
    if (!source.is_shop_known) {
      reporter_.warn(
          strf("nothing shows which shop {} is from, so it may be taken for a repeat of another's tickets. Put it into "
               "the folder of its shop's closes",
               show(source.tickets)));
    }
    if (!shop_of_files_) shop_of_files_ = add_shop("", folder);
    source.shop = *shop_of_files_;
  }

  std::vector<Shop> shops;

 private:
  int add_shop(const std::string& name, const Path& folder) {
    shops.push_back({name, short_name(folder)});
    return static_cast<int>(shops.size()) - 1;
  }

  int shop_named(const std::string& name, const Path& folder) {
    const auto found = std::ranges::find(shops, name, &Shop::name);
    return found == shops.end() ? add_shop(name, folder) : static_cast<int>(found - shops.begin());
  }

  int shop_of_nameless(const Shelf& own) {
    const auto is_beside = [&](const Shelf& other) { return &other != &own && other.folder == own.folder; };
    if (std::ranges::count_if(shelves_, is_beside) == 1) return std::ranges::find_if(shelves_, is_beside)->shop;
    Shelf* next = nullptr;
    for (Shelf& later : shelves_) {
      if (later.shop < 0 || later.is_continued || !later.continues(own)) continue;
      if (next == nullptr || nearness(later.folder, own.folder) > nearness(next->folder, own.folder)) next = &later;
    }
    if (next == nullptr) return add_shop("", own.folder);
    next->is_continued = true;
    reporter_.note(
        strf("the closes in {} and {} are taken for one shop's, since the later go on where the earlier end. If they "
             "are two shops', report on each by itself",
             short_name(own.folder), short_name(next->folder)));
    return next->shop;
  }

  Reporter& reporter_;
  std::vector<Shelf> shelves_;
  std::optional<int> shop_of_files_;
};

}  // namespace

std::vector<Shop> assign_shops(std::vector<Source>& sources, Reporter& reporter) {
  ShopFinder finder(reporter);
  std::vector<std::size_t> shelves;
  for (const Source& source : sources) {
    if (source.close) shelves.push_back(finder.add_close(source));
  }
  finder.assign_shelves();
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (sources[i].close)
      sources[i].shop = finder.shop_of(shelves[i]);
    else
      finder.assign_file(sources[i]);
  }
  if (finder.shops.empty()) finder.shops.emplace_back();
  return std::move(finder.shops);
}

}  // namespace shopwire::sales
