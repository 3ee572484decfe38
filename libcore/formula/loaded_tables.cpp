#include "formula/loaded_tables.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "formula/passes.hpp"

namespace shopwire::formula {
namespace {

constexpr std::size_t most_tables = 32;

/// The order does not count, since a terminal may sort a table.
std::string table_fingerprint(Strings records) {
  for (std::string& record : records) record = without_filling(record);
  std::ranges::sort(records);
  return strf("{}:{}", records.size(), fingerprint(join(records, "\n")));
}

}  // namespace

std::string without_filling(std::string_view record) {
  Strings fields = split(record, '|');
  for (std::string& field : fields) {
    field.erase(0, field.find_first_not_of("0 "));
    field.erase(field.find_last_not_of("0 ") + 1);
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return join(fields, "|");
}

std::string LoadedTables::journal_name(int address) { return strf("tables {}", address); }

LoadedTables LoadedTables::from(const State& stored) {
  LoadedTables all;
  for (const auto& [number, value] : stored) {
    const std::size_t space = value.find(' ');
    if (space != std::string::npos) all.tables_.push_back({value.substr(space + 1), value.substr(0, space)});
  }
  return all;
}

State LoadedTables::stored() const {
  State stored;
  for (std::size_t i = 0; i < tables_.size(); ++i)
    stored[strf("{:02}", i)] = strf("{} {}", tables_[i].contents, tables_[i].name);
  return stored;
}

void LoadedTables::add(std::string_view name, const Strings& records) {
  const Entry entry{std::string(trim(name)), table_fingerprint(records)};
  std::erase(tables_, entry);
  tables_.push_back(entry);
  if (tables_.size() <= most_tables) return;
  // A table that changes daily must not push out one that was loaded once.
  const auto same_name = std::ranges::find(tables_, entry.name, &Entry::name);
  tables_.erase(same_name + 1 == tables_.end() ? tables_.begin() : same_name);
}

bool LoadedTables::has_name(std::string_view name) const {
  return std::ranges::find(tables_, trim(name), &Entry::name) != tables_.end();
}

std::optional<std::size_t> LoadedTables::added_to(const DeviceFile& file, const Settings& settings) const {
  const std::string name = has_name(file.name) ? file.name : name_without_number(file.name);
  std::optional<std::size_t> fewest;
  for (auto newest = tables_.rbegin(); newest != tables_.rend(); ++newest) {
    const Entry& table = *newest;
    const auto count = static_cast<std::size_t>(parse_integer(split(table.contents, ':').front()).value_or(-1));
    if (table.name != name || count > file.records.size()) continue;
    Strings records;
    for (const std::string& raw : std::span(file.records).first(count))
      records.push_back(decompress(raw, settings.order));
    const std::size_t added = file.records.size() - count;
    if (table_fingerprint(std::move(records)) == table.contents) fewest = std::min(added, fewest.value_or(added));
    if (fewest == 0U) break;
  }
  return fewest;
}

}  // namespace shopwire::formula
