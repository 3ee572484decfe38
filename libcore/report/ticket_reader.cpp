#include "report/report.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "base/long_file.hpp"
#include "maxima/tickets.hpp"
#include "records/table.hpp"
#include "report/plain_cells.hpp"

namespace shopwire::sales {
namespace {

constexpr std::int64_t header_type = 9;

/// Where the values of a TicketLine stand among a line's cells. It is worked out once, and not for each line.
class CellMap {
 public:
  CellMap() = default;
  explicit CellMap(const Strings& names) : size_(names.size()) {
    static const Layout known = maxima::ticket_layout();
    for (std::size_t cell = 0; cell < names.size(); ++cell) {
      const std::string key = column_key(names[cell]);
      const auto column = std::ranges::find(known, key, [](const Column& each) { return column_key(each.name); });
      if (column == known.end()) continue;
      if (column->name == "dest") letter_ = cell;
      if (column->name == "dest_number") number_ = cell;
      if (column->name == "total_plus") total_ = cell;
      // wmtotik saves any value that fits its column, also the month 0 of a scale whose clock was never set.
      if (const auto member = TicketLine::member_for(column->name))
        values_.push_back({cell, member, column->name, Column{.name = column->name, .width = column->width}.largest()});
    }
  }

  static CellMap of(const Layout& layout) {
    Strings names;
    for (const Column& column : layout) names.emplace_back(column.name);
    return CellMap(names);
  }

  std::size_t size() const { return size_; }
  bool has(std::string_view name) const { return std::ranges::find(values_, name, &Value::name) != values_.end(); }
  bool has_total(const Cells& cells) const { return total_ && *total_ < cells.size() && !cells[*total_].text.empty(); }

  /// The columns without which a report would be wrong and not show it.
  Strings missing() const {
    Strings names;
    for (const char* name : {"correlative", "year", "month", "day", "hour", "minute", "vendor", "type", "total_plus",
                             "total_minus", "payment", "operations", "weight", "price", "amount", "plu", "cancelled"}) {
      if (!has(name)) names.emplace_back(name);
    }
    return names;
  }

  TicketLine read(const Cells& cells) const {
    TicketLine line;
    if (letter_ && number_ && std::max(*letter_, *number_) < cells.size())
      line.from = destination_of(cells[*letter_], cells[*number_]);
    for (const Value& value : values_) {
      if (value.cell >= cells.size() || cells[value.cell].text.empty()) continue;
      const Cell& cell = cells[value.cell];
      const std::int64_t number = cell.number != Cell::no_number ? cell.number : parse_integer(cell.text).value_or(-1);
      // The message is put together only for a value that will be refused.
      line.*value.member = number >= 0 && number <= value.largest
                               ? number
                               : require_integer(strf("field {}", value.name), cell.text, 0, value.largest);
    }
    return line;
  }

 private:
  static maxima::Destination destination_of(const Cell& letter, const Cell& number) {
    if (letter.text == "S" && number.number >= 0 && number.number <= 99)
      return {.number = static_cast<int>(number.number)};
    return maxima::Destination::require(letter.text, number.text);
  }

  struct Value {
    std::size_t cell;
    std::int64_t TicketLine::*member;
    std::string_view name;
    std::int64_t largest;
  };

  std::size_t size_ = 0;
  std::optional<std::size_t> letter_;
  std::optional<std::size_t> number_;
  std::optional<std::size_t> total_;
  std::vector<Value> values_;
};

/// Each line shows its own format, so files that were joined together can be read as one.
class TicketReader {
 public:
  explicit TicketReader(const std::function<void(const TicketLine&)>& take) : take_(take) {}

  void read(std::string_view text, int number) {
    text = trim(text);
    if (text.empty()) return;
    any_line_ = true;
    const bool has_tab = text.size() > 2 && text[1] == '\t' && csv_.lines.separator() != '\t';
    if (text.size() > 2 && (text[1] == ' ' || has_tab) && all_digits(text.substr(2, 1))) return read_fixed(text);
    if (text.starts_with('{'))
      return json_.plain.split(text, cells_) ? read_named(json_.map) : json_.lines.take_json(text, number);
    const auto separator = csv_.lines.separator();
    if (separator && text.front() != *separator && split_plain(text, *separator, cells_) &&
        cells_.size() == csv_.map.size())
      return read_named(csv_.map);
    if (!csv_.lines.take_csv(text, number) || (any_ticket_ && !csv_.lines.separator())) fail_not_tickets();
  }

  void finish() const {
    if (any_line_ && !any_ticket_ && !csv_.lines.separator()) fail_not_tickets();
  }

 private:
  /// The lines of one format that names its columns.
  struct NamedLines {
    NamedLines(TicketReader& reader, std::function<bool(const Strings&)> is_header)
        : visitor{std::move(is_header),
                  [this](const Strings& names) {
                    map = checked_map(names);
                    plain = PlainObjects(names);
                  },
                  [this, &reader](const Strings& cells, int /*line*/) {
                    reader.take_cells(cells);
                    reader.read_named(map);
                  },
                  ""} {}

    CellMap map;
    PlainObjects plain;
    TableVisitor visitor;
    TableLines lines{visitor};
  };

  [[noreturn]] static void fail_not_tickets() {
    fail(Exit::usage, "these are not ticket lines",
         "Name a folder that wmclose has filled, or a file that wmtotik has written");
  }

  void add(const TicketLine& line) {
    any_ticket_ = true;
    if (line.is_header) last_header_ = line;
    if (!line.is_header) --last_header_.operations;
    take_(line);
  }

  void read_fixed(std::string_view text) {
    const auto is_empty = [](const Cell& cell) { return cell.text.empty(); };
    if (!split_plain(text, ' ', cells_) || std::ranges::any_of(cells_, is_empty)) take_cells(words(text));
    if (cells_.size() != fixed_header_.size()) {
      fail(Exit::usage,
           strf("the line has {} where a ticket line has {}", counted(cells_.size(), "field"), fixed_header_.size()),
           "Compare it with the columns that 'wmtotik --help' lists");
    }
    constexpr std::size_t type_cell = 4;
    if (cells_[type_cell].text == "9") {
      TicketLine header = fixed_header_.read(cells_);
      header.is_header = true;
      // An operation can have the type 9 too. It shows by the zeros where a header counts its lines.
      if (header.operations > 0 || last_header_.operations <= 0 || last_header_.number != header.number)
        return add(header);
    }
    add(fixed_operation_.read(cells_));
  }

  template <typename Texts>
  void take_cells(const Texts& texts) {
    cells_.clear();
    for (const std::string_view text : texts) cells_.push_back({text});
  }

  void read_named(const CellMap& map) {
    // Some programs drop the empty cells at the end of a row. Those of an operation are its last five.
    const std::size_t fewest = map.size() - (map.has_total(cells_) ? 0 : 5);
    if (cells_.size() > map.size() || cells_.size() < fewest)
      fail(Exit::usage, strf("the row has {}, but the header has {}", counted(cells_.size(), "cell"), map.size()));
    TicketLine line = map.read(cells_);
    line.is_header = line.type == header_type && map.has_total(cells_);
    add(line);
  }

  static CellMap checked_map(const Strings& names) {
    CellMap map(names);
    if (!map.has("correlative")) fail_not_tickets();
    if (const Strings missing = map.missing(); !missing.empty())
      fail(Exit::usage, strf("these columns of a ticket file are missing: {}", join(missing, ", ")));
    return map;
  }

  const std::function<void(const TicketLine&)>& take_;
  TicketLine last_header_;  ///< Its count of operations is of those that have not come yet.
  CellMap fixed_header_ = CellMap::of(maxima::TicketTypes(0).header.layout());
  CellMap fixed_operation_ = CellMap::of(maxima::TicketTypes(0).operation.layout());
  NamedLines csv_{*this, [](const Strings& names) { return CellMap(names).has("correlative"); }};
  NamedLines json_{*this, [](const Strings& /*names*/) { return true; }};
  Cells cells_;
  bool any_line_ = false;
  bool any_ticket_ = false;
};

}  // namespace

void read_ticket_file(const Path& file, Charset legacy, Reporter& reporter,
                      const std::function<void(const TicketLine&)>& take) {
  TicketReader reader(take);
  each_line_of(file, legacy, [&](const FileLine& line) {
    try {
      reader.read(line.text, line.number);
    } catch (const Error&) {
      if (line.has_end || line.number == 1) throw;
      reporter.warn(strf("{}: the last line is cut short, and is left out", show(file)));
    }
  });
  at_place(show(file), [&] { reader.finish(); });
}

void read_ticket_text(const TextFile& file, const std::function<void(const TicketLine&)>& take) {
  TicketReader reader(take);
  file.each_line([&](std::string_view line, int number) { reader.read(line, number); });
  reader.finish();
}

}  // namespace shopwire::sales
