#include "prices/price_list.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/garbled.hpp"
#include "maxima/joined_lines.hpp"
#include "prices/price_cells.hpp"
#include "prices/price_columns.hpp"
#include "records/amount.hpp"
#include "records/cell.hpp"
#include "records/fault_list.hpp"

namespace shopwire::maxima {
namespace {

/// Every PLU of eight scales. Reading stops there, so that a huge wrong file is soon refused.
constexpr std::size_t most_articles = 524'288;

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

/// Such as 8,95 or 3 €.
bool looks_like_money(std::string_view cell) {
  constexpr std::size_t longest = 16;
  if (cell.size() > longest || !has_digit(cell) || all_digits(cell)) return false;
  return replace_all(cell, "€", "").find_first_not_of("0123456789., $") == std::string::npos &&
         std::ranges::count(cell, '.') < 2;
}

class ListReader {
 public:
  ListReader(const TableFile& file, const PriceListOptions& options, PriceColumns columns)
      : file_(file),
        options_(options),
        type_(record_type("pl")),
        columns_(std::move(columns)),
        texts_(options),
        habits_(options.decimals),
        faults_([&file](int line) { return file.place(line); }) {}

  void read() {
    if (!file_.sheets && file_.format == Format::fixed) return read_fixed();
    shape_ = read_table(
        file_,
        {.is_header = [&](const Strings& names) { return columns_.is_header(names); },
         .header = [&](const Strings& names) { take_header(names); },
         .row = [&](const Strings& cells, int line) { take_row(cells, line); },
         .wanted = "the PLU's number (name its column with --map plu=COLUMN, or count columns as in --map plu=#1)",
         .header_is_optional = columns_.is_by_position()});
    for (const Undecided& each : undecided_) {
      const Field& field = type_.fields[each.field];
      Article& article = articles_[each.article];
      faults_.guard(field.column.name, article.line,
                    [&] { write_number(field, price_in(field, each.cell, habits_.mark()), article.data); });
    }
    check_prices();
  }

  bool is_from_scale() const { return !has_columns_ || columns_.is_from_driver(); }

  /// The fields whose columns turned out not to be the scale's.
  Strings unfit() const {
    Strings fields;
    std::ranges::copy_if(columns_.tentative(), std::back_inserter(fields),
                         [&](const std::string& field) { return faults_.has(field); });
    return fields;
  }

  std::vector<Article> finish(Reporter& reporter) {
    if (options_.explain && has_columns_) reporter.note("columns: " + columns_.describe());
    if (!shape_.sheet.empty()) reporter.note(strf("the list is taken from the sheet {}", quote(shape_.sheet)));
    if (!ignored_names_.empty()) reporter.note(strf("columns that are ignored: {}", join(ignored_names_, ", ")));
    sort_and_check_repeats();
    faults_.fail_if_any();
    if (has_columns_ && !has_fields_)
      fail(Exit::usage, "no column is a field of a PLU", "Name them with --map, as in --map price=COLUMN");
    if (articles_.empty()) fail(Exit::usage, strf("{} has no records", file_.text.name));
    texts_.report(reporter);
    warn_of_rows(reporter);
    return std::move(articles_);
  }

 private:
  /// A price such as 1,250, whose reading the other prices decide.
  struct Undecided {
    std::size_t article;
    std::size_t field;
    std::string cell;
  };

  /// How many cells of a column that no field has are filled, and how many of those look like something.
  struct Spare {
    std::size_t filled = 0;
    std::size_t money = 0;
    std::size_t cents = 0;
  };

  void read_fixed() {
    const Layout layout = type_.layout();
    each_record(layout, file_.text, [&](std::string_view line, int number) {
      faults_.guard("line", number, [&] {
        const auto on_change = [&](const std::string& change) {
          if (!options_.truncate && !options_.truncate_names)
            fail(Exit::usage, change, "--truncate-names sends such lines all the same");
          changed_lines_.push_back(strf("{}: {}", file_.place(number), change));
        };
        Record record = type_.to_record(parse_scale_line(layout, line, on_change), options_.charset);
        articles_.push_back(
            {record.reg, number, record.to, (1U << type_.fields.size()) - 1, std::move(record.data), {}});
      });
    });
  }

  void take_header(const Strings& names) {
    has_columns_ = true;
    for (const auto& [cause, advice] : columns_.take_header(names))
      faults_.add("header", file_.text.name + ": " + cause, advice);
    field_columns_.clear();
    for (const Field& field : type_.fields) {
      const bool routes = field.column.name == "section" && !columns_.is_from_driver();
      field_columns_.push_back(routes ? std::nullopt : columns_.find(field.column.name));
      has_fields_ = has_fields_ || field_columns_.back();
    }
    has_fields_ = has_fields_ || columns_.find("ingredients");
    ignored_names_.clear();
    for (const std::size_t column : columns_.ignored()) {
      spares_.try_emplace(column);
      if (!names[column].empty()) ignored_names_.push_back(names[column]);
    }
  }

  std::int64_t price_in(const Field& field, std::string_view cell, std::optional<char> mark) const {
    return require_amount(strf("field {}", field.column.name), cell, options_.decimals, field.column.largest(), mark);
  }

  void take_price(Article& article, std::size_t index, const std::string& cell) {
    const Field& field = type_.fields[index];
    if (options_.decimals < 3 && is_ambiguous_amount(cell, options_.decimals, field.column.largest()))
      return undecided_.push_back({articles_.size(), index, cell});
    const std::int64_t amount = price_in(field, cell, {});
    if (field.column.name == "price") habits_.note(cell, amount, article.line);
    write_number(field, amount, article.data);
  }

  void take_field(Article& article, std::size_t index, std::string_view cell) {
    const Field& field = type_.fields[index];
    const std::string_view name = field.column.name;
    const bool from_driver = columns_.is_from_driver();
    const std::string code = bare_code(cell);
    if (code.empty() && !(from_driver && name == "name")) {
      unpriced_ += name == "price" ? 1 : 0;
      return;
    }
    article.given.set(index);
    if (field.wire.coding == Coding::text) {
      std::string bytes = texts_.take(article.plu, name, cell, field.wire.size, from_driver);
      bytes.resize(field.wire.size, ' ');
      std::ranges::copy(bytes, article.data.begin());
    } else if (is_price(name) && !from_driver) {
      take_price(article, index, code);
    } else if (is_price(name) && !all_digits(code)) {
      fail(Exit::usage,
           strf("field {} is {}, but in the drivers' own files a price is a whole number of the smallest coin", name,
                quote(cell)));
    } else if (from_driver && field.column.kind == Kind::digits &&
               code.find_first_not_of("0123456789ABCDEF") == std::string::npos) {
      write_value(field, field.column.check(code), options_.charset, article.data);
    } else if (field.is_date()) {
      write_number(field, require_scale_date(name, code), article.data);
    } else {
      write_number(field, require_amount(strf("field {}", name), code, 0, field.column.largest()), article.data);
    }
  }

  /// A spreadsheet's "IVA" or "Sección" may well mean something else than the scale's.
  void guard_field(std::string_view field, int line, const std::function<void()>& work) {
    faults_.guard(field, line, [&] {
      try {
        work();
      } catch (Error& error) {
        if (error.advice.empty() && field != "name" && field != "price" && field != "plu" && field != "ingredients")
          error.advice = strf("If that column is not the scale's {0}, leave it out with --map {0}=", field);
        throw;
      }
    });
  }

  static std::string_view cell_at(const Strings& cells, std::optional<std::size_t> column) {
    return column && *column < cells.size() ? std::string_view(cells[*column]) : "";
  }

  /// A caption or a total has words or nothing where an article has its PLU.
  bool is_caption(const Strings& cells, const std::string& plu) const {
    if (plu.empty()) return true;
    if (plu.starts_with('#') || plu.starts_with('-')) return false;
    const bool alone = std::ranges::count_if(cells, [](const std::string& cell) { return !cell.empty(); }) == 1;
    if (has_digit(plu) && !(alone && plu.find(' ') != std::string::npos)) return false;
    return fold(plu).find("tot") != std::string::npos || fold(plu).starts_with("sum") ||
           !has_digit(cell_at(cells, columns_.find("price")));
  }

  /// A row without a PLU must not be a header, since the columns would then mean something else from there on.
  void skip(const Strings& cells, int line) {
    skipped_.push_back(line);
    const std::string price(cell_at(cells, columns_.find("price")));
    const bool renames_price = !columns_.is_mapped("price") && articles_.empty() && !has_digit(price) &&
                               price_name("price " + price) != PriceName::yes;
    if (has_header_ && !columns_.is_by_position() && columns_.is_header(cells)) {
      faults_.add("header", strf("{}: a second header begins here, with other columns", file_.place(line)),
                  "Give each list a file of its own");
    } else if (renames_price) {
      faults_.add("header",
                  strf("{}: the header goes on here, and calls the price's column {}", file_.place(line), quote(price)),
                  "Name the right column by its position, as in --map price=#3");
    }
  }

  void look_at_spares(const Strings& cells) {
    for (std::size_t column = 0; !has_header_ && column < cells.size(); ++column) {
      if (column != columns_.find("plu") && std::ranges::count(field_columns_, column) == 0)
        spares_.try_emplace(column);
    }
    for (auto& [column, spare] : spares_) {
      const std::string_view cell = cell_at(cells, column);
      spare.filled += cell.empty() ? 0 : 1;
      spare.money += looks_like_money(cell) ? 1 : 0;
      spare.cents += cell.size() == 2 && all_digits(cell) ? 1 : 0;
    }
  }

  void take_row(const Strings& cells, int line) {
    if (!has_columns_) {
      has_header_ = false;
      take_header({});
    }
    const std::string plu = bare_code(cell_at(cells, columns_.find("plu")));
    if (is_caption(cells, plu)) return skip(cells, line);
    if (articles_.size() == most_articles)
      fail(Exit::usage, strf("a list may have {} articles", most_articles), "Check that it is the right file");
    look_at_spares(cells);
    Article article{
        .plu = -1, .line = line, .only_for = {}, .given = {}, .data = Bytes(type_.write_size), .ingredients = {}};
    guard_field("plu", line,
                [&] { article.plu = static_cast<int>(require_amount("field plu", plu, 0, last_register)); });
    const std::string section =
        bare_code(cell_at(cells, columns_.find(columns_.is_from_driver() ? "dest_number" : "section")));
    if (!section.empty()) {
      guard_field("section", line, [&] {
        const std::string_view letter = columns_.find("dest") ? cell_at(cells, columns_.find("dest")) : "S";
        article.only_for = Destination::require(letter, std::to_string(require_amount("the section", section, 0, 99)));
      });
    }
    for (std::size_t index = 0; index < type_.fields.size(); ++index) {
      if (field_columns_[index])
        guard_field(type_.fields[index].column.name, line,
                    [&] { take_field(article, index, cell_at(cells, field_columns_[index])); });
    }
    if (const auto column = columns_.find("ingredients")) {
      const std::size_t room = segment_size * static_cast<std::size_t>(options_.model.ingredient_lines) - 1;
      guard_field("ingredients", line, [&] {
        article.ingredients = texts_.take(article.plu, "ingredients", cell_at(cells, column), room, false);
      });
    }
    articles_.push_back(std::move(article));
  }

  /// What only the whole column of prices shows.
  void check_prices() {
    const auto price = columns_.find("price");
    if (columns_.is_from_driver() || faults_.has("header")) return;
    const std::string titles = column_key(shape_.titles);
    for (const std::string_view net :
         words("siniva senseiva semiva senzaiva ivaesclusa ivanoincluido horstaxe exclvat excludingvat")) {
      if (price && !columns_.is_mapped("price") && titles.find(net) != std::string::npos)
        faults_.add("price column", strf("{}: its title says that the prices are without tax", file_.text.name),
                    strf("If they are to be sent all the same, pass {}", columns_.price_option(*price)));
    }
    for (const PriceHabits::Whole& each : habits_.perhaps_in_cents(true)) {
      faults_.add("cents",
                  strf("{}: the price has no decimals, unlike others in the list, so it could be {} or, in the "
                       "smallest coin, {}",
                       file_.place(each.line), money(each.amount), money(each.amount / habits_.unit())),
                  "Write every price with its decimals; if all count the smallest coin, set DECIMALS=0");
    }
    for (const auto& [column, spare] : spares_) {
      const bool wanting = !columns_.is_mapped("price") && (!price || (habits_.all_zero() && undecided_.empty()));
      if (wanting && 2 * spare.money > spare.filled) {
        faults_.add(
            "price column",
            strf("{}: {}, but {} holds what look like prices", file_.text.name,
                 price ? "every price is zero or empty" : "no column is named as the price", columns_.name_of(column)),
            strf("If they are, pass {}; --map price= says that the list has none", columns_.price_option(column)));
      }
      if (shape_.separator == ',' && price && column == *price + 1 && habits_.all_whole() && options_.decimals > 0 &&
          2 * spare.cents > articles_.size()) {
        faults_.add("price column",
                    strf("{}: no price has decimals, and the next cell has two digits, so decimal commas may have "
                         "split the prices in two",
                         file_.text.name),
                    "Put quotes round the prices, or write them with a decimal point");
      }
    }
  }

  std::string money(std::int64_t amount) const { return amount_text(amount, options_.decimals); }

  void sort_and_check_repeats() {
    std::ranges::stable_sort(articles_, {}, &Article::plu);
    for (auto later = articles_.begin(); later != articles_.end(); ++later) {
      for (auto earlier = later; later->plu >= 0 && earlier != articles_.begin() && (--earlier)->plu == later->plu;) {
        if (earlier->only_for && later->only_for && earlier->only_for != later->only_for) continue;
        faults_.add("repeated plu",
                    strf("{}: plu {} is repeated from line {}", file_.place(later->line), later->plu, earlier->line),
                    "");
        break;
      }
    }
  }

  void warn_of_rows(Reporter& reporter) const {
    for (const std::string& warning : changed_lines_) reporter.warn(warning);
    if (!skipped_.empty())
      reporter.warn(strf("skipped {} without a PLU, as captions and totals are: {} {}", counted(skipped_.size(), "row"),
                         file_.sheets ? "row" : "line", int_list_text(skipped_)));
    if (unpriced_ > 0)
      reporter.warn(
          strf("the price is empty in {}; the scale's stays, which for a new PLU is 0", counted(unpriced_, "row")));
    for (const PriceHabits::Whole& each : habits_.perhaps_in_cents(false))
      reporter.warn(
          strf("{}: the price has no decimals, and is taken as {}", file_.place(each.line), money(each.amount)));
    if (habits_.all_whole() && options_.decimals > 0) {
      reporter.warn(
          strf("no price has decimals, so {} is taken as {}. If they count the smallest coin, write them with their "
               "decimals, or read this list with DECIMALS=0",
               habits_.first_whole() / habits_.unit(), money(habits_.first_whole())));
    }
    for (const std::string& name : ignored_names_) {
      if (has_word_among(name, "alergenos alergens alergenios allergeni allergenes allergens"))
        reporter.warn(
            strf("the column {} is not sent; allergens reach the label only as part of the ingredients", quote(name)));
    }
  }

  const TableFile& file_;
  const PriceListOptions& options_;
  RecordType type_;
  PriceColumns columns_;
  ScaleTexts texts_;
  PriceHabits habits_;
  FaultList faults_;
  TableShape shape_;
  bool has_columns_ = false;
  bool has_header_ = true;
  bool has_fields_ = false;
  std::vector<std::optional<std::size_t>> field_columns_;
  std::map<std::size_t, Spare> spares_;
  Strings ignored_names_;
  Strings changed_lines_;
  std::vector<Article> articles_;
  std::vector<Undecided> undecided_;
  std::vector<int> skipped_;
  std::size_t unpriced_ = 0;
};

/// A text that was garbled before it became Unicode. The encoding of other files is checked when they are opened.
void refuse_garbled_names(const std::vector<Article>& articles, const TableFile& file, Charset charset) {
  std::string names;
  for (const Article& article : articles)
    names += decode_text(chars_of(article.data).substr(0, segment_size), charset) + '\n';
  if (const auto garbling = find_garbling(names, Charset::windows1252)) {
    fail(Exit::usage,
         strf("the accents of {} are garbled: {} was probably {} in the encoding {}", file.text.name,
              quote(garbling->word), quote(garbling->meant), charset_name(garbling->charset)),
         "Export the list again, or correct the text; --encoding utf-8 takes it as it is");
  }
}

}  // namespace

bool is_price(std::string_view field) { return field == "price" || field == "offer1" || field == "offer2"; }

Bytes Article::applied_to(const RecordType& type, ByteView record) const {
  Bytes result(type.write_size);
  for (std::size_t index = 0; index < type.fields.size(); ++index) {
    const Wire& wire = type.fields[index].wire;
    const ByteView source = (given[index] ? ByteView(data) : record).subspan(wire.offset, wire.size);
    std::ranges::copy(source, &result[wire.offset]);
  }
  return result;
}

std::vector<Article> read_price_list(const TableFile& file, const PriceListOptions& options, Reporter& reporter) {
  PriceColumns columns(options.mappings);
  std::optional<ListReader> reader(std::in_place, file, options, columns);
  reader->read();
  if (const Strings unfit = reader->unfit(); !unfit.empty()) {
    for (const std::string& field : unfit) columns.leave_alone(field);
    reader.emplace(file, options, columns).read();
  }
  const bool checks_names = options.refuse_garbled && !reader->is_from_scale();
  std::vector<Article> articles = reader->finish(reporter);
  if (checks_names) refuse_garbled_names(articles, file, options.charset);
  return articles;
}

}  // namespace shopwire::maxima
