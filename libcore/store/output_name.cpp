#include "store/output_name.hpp"

namespace shopwire {
namespace {

constexpr std::string_view date_mark = "{date}";

bool has_date(const Path& path) { return show(path).find(date_mark) != std::string::npos; }

}  // namespace

bool OutputName::is_dated() const { return has_date(name_); }

Path OutputName::at(WallTime time) const {
  return is_dated() ? to_path(replace_all(show(name_), date_mark, DateTime::local(time).date())) : name_;
}

Path OutputName::prepare(WallTime time) const {
  Path file = at(time);
  if (has_date(name_.parent_path())) make_folder(file.parent_path());
  return file;
}

Path OutputName::undated() const { return to_path(replace_all(show(anchor()), date_mark, "undated")); }

Path OutputName::anchor() const {
  if (!is_dated()) return name_;
  Path folder = name_.parent_path();
  std::string rest = show(name_.filename());
  for (; has_date(folder); folder = folder.parent_path()) rest.insert(0, show(folder.filename()) + '-');
  return folder / to_path(rest);
}

}  // namespace shopwire
