#include "prices/price_list.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/joined_lines.hpp"
#include "prices/article_rows.hpp"
#include "prices/column_check.hpp"
#include "prices/row_hints.hpp"
#include "records/cell.hpp"
#include "records/table_input.hpp"

namespace shopwire::maxima {
namespace {

/// Every PLU of eight scales. Reading stops there, so that a huge wrong file is soon refused.
constexpr std::size_t most_list_rows = 524'288;

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

std::vector<Article> read_fixed_list(const TableFile& file, const PriceListOptions& options, Reporter& reporter) {
  const RecordType type = record_type("pl");
  const Layout layout = type.layout();
  FaultList faults([&](int line) { return file.place(line); });
  std::vector<Article> articles;
  Strings changed_lines;
  each_record(layout, file.text, [&](std::string_view line, int number) {
    faults.guard("line", number, [&] {
      const auto on_change = [&](const std::string& change) {
        if (!options.truncate && !options.truncate_names)
          fail(Exit::usage, change, "--truncate-names sends such lines all the same");
        changed_lines.push_back(strf("{}: {}", file.place(number), change));
      };
      Record record = type.to_record(parse_scale_line(layout, line, on_change), options.charset);
      articles.push_back({record.reg, number, record.to, (1U << type.fields.size()) - 1, std::move(record.data), {}});
    });
  });
  std::ranges::stable_sort(articles, {}, &Article::plu);
  check_overlaps(articles, {}, file, faults);
  faults.fail_if_any();
  if (articles.empty()) fail(Exit::usage, strf("{} has no records", file.text.name));
  for (const std::string& warning : changed_lines) reporter.warn(warning);
  return articles;
}

/// One pass over a table. It gathers the faults and goes on, so that one refusal can tell them all.
class ListReader {
 public:
  /// `header` is for a list in which no line names the PLU. It is empty if that list has no header at all.
  ListReader(const TableFile& file, const PriceListOptions& options, PriceColumns columns,
             std::optional<Strings> header)
      : file_(file), options_(options), columns_(std::move(columns)), header_(std::move(header)) {
    const auto stop = failure_of([&] { shape_ = read_table(file_, visitor()); }, {Exit::usage});
    if (stop) add_fault("table", *stop);
    is_whole_ = !stop;
    rows_.end();
    // Each JSON object may have had other members.
    if (has_columns_) columns_.find_columns(survey_.names());
  }

  bool has_found_table() const { return has_columns_ || is_whole_; }
  bool reconsider(PriceColumns& columns) const { return reconsider_columns(evidence(), faults_, columns); }

  std::vector<Article> finish(Reporter& reporter) {
    if (survey_.rows() == 0 && faults_.empty()) fail(Exit::usage, strf("{} has no records", file_.text.name));
    if (!has_columns_) faults_.fail_if_any();
    if (!file_.other_encodings.empty()) add_fault("encoding", encoding_doubt(file_.text.name, file_.other_encodings));
    const ListEvidence list = evidence();
    const ColumnCheck check(list, faults_);
    Strings warnings = check.warnings();
    if (!columns_.is_from_driver() && !columns_.is_exported()) check_decimals(warnings);
    if (options_.refuse_garbled && !columns_.is_from_driver()) check_accents();
    std::ranges::stable_sort(rows_.articles, {}, &Article::plu);
    check_overlaps(rows_.articles, rows_.periods, file_, faults_);
    // No spreadsheet shortens a row of an exported list, so the file was cut off or has been damaged.
    if (const auto short_rows = columns_.is_exported() ? survey_.rows_of_other_length(file_) : std::nullopt) {
      std::erase(warnings, *short_rows);
      faults_.add("row", *short_rows, "Check that the file is complete");
    }
    if (!has_fields_ && faults_.empty())
      faults_.add("header", "no column is a field of a PLU", "Name them with --map, as in --map price=COLUMN");
    if (faults_.empty() || reporter.is_strict()) add_doubts_about_rows(warnings);
    for (const std::string& doubt : reporter.is_strict() ? std::exchange(warnings, {}) : Strings())
      faults_.add(doubt, doubt, "STRICT=1 refuses what is in doubt, unless you pass --lenient");
    if (!faults_.empty()) check.refuse(warnings);
    report(reporter);
    for (const std::string& warning : warnings) reporter.doubt(warning);
    std::vector<Article> articles =
        articles_on(day_of(options_.day.value_or(DateTime::now())), std::move(rows_.articles), rows_.periods, reporter);
    keep_slipped(articles, reporter);
    return articles;
  }

 private:
  ListEvidence evidence() const {
    const bool has_prices = !rows_.habits.all_zero() || rows_.has_undecided_prices() || faults_.has("price");
    return {file_, options_, columns_, survey_, shape_, has_prices, margins_.likely_selling_prices(survey_.names())};
  }

  /// Such a PLU stays in the list with no fields, so that it is not pruned.
  void keep_slipped(std::vector<Article>& articles, Reporter& reporter) const {
    for (const auto& [plu, line] : slipped_) {
      reporter.doubt(
          strf("{}: the row seems to have slipped to the right, so plu {} is left as it is", file_.place(line), plu));
      const auto place = std::ranges::lower_bound(articles, plu, {}, &Article::plu);
      if (place == articles.end() || place->plu != plu)
        articles.insert(place, {plu, line, {}, {}, Bytes(record_type("pl").write_size), {}});
    }
  }

  void add_fault(std::string_view subject, const Error& error) { faults_.add(subject, error.cause, error.advice); }

  bool is_header(const Strings& names) const {
    if (!header_) return columns_.is_header(names);
    if (!file_.sheets && file_.format == Format::json) return true;
    return !header_->empty() && names.size() > 1 && column_key(join(names, "")) == column_key(join(*header_, ""));
  }

  TableVisitor visitor() {
    return {.is_header = [this](const Strings& names) { return is_header(names); },
            .header = [this](const Strings& names) { take_header(names); },
            .row = [this](const Strings& cells, int line) { take_row(cells, line); },
            .wanted = "the PLU's number",
            .header_is_optional = header_ ? header_->empty() : columns_.is_by_position(),
            .details = [this](RowDetails details) { details_ = std::move(details); },
            .bad_row =
                [this](const Error& error, int line) {
                  faults_.add("row", strf("{}: {}", file_.place(line), error.cause), error.advice);
                }};
  }

  void take_header(const Strings& names) {
    has_columns_ = true;
    survey_.take_header(names);
    for (const auto& [cause, advice] : columns_.find_columns(names))
      faults_.add("header", file_.text.name + ": " + cause, advice);
    has_fields_ = rows_.take_columns() || has_fields_;
  }

  /// A caption or a total has words or nothing where an article has its PLU.
  bool is_caption(const Strings& cells) const {
    const bool alone = std::ssize(cells) - std::ranges::count(cells, "") == 1;
    if (!columns_.find("plu")) return alone;
    const std::string plu = bare_code(cell_at(cells, columns_.find("plu")));
    if (plu.empty()) return true;
    if (plu.starts_with('#') || plu.starts_with('-')) return false;
    if (has_digit(plu) && !(alone && plu.find(' ') != std::string::npos)) return false;
    return fold(plu).find("tot") != std::string::npos || fold(plu).starts_with("sum") ||
           !has_digit(cell_at(cells, columns_.find("price")));
  }

  /// A row without a PLU must not be a header, since the columns would then mean something else from there on.
  void skip(const Strings& cells, int line) {
    skipped_.push_back(line);
    if (const auto plu = slipped_plu(cells, columns_)) {
      slipped_[*plu] = line;
      return;
    }
    const std::string price(cell_at(cells, columns_.find("price")));
    const bool is_at_top = rows_.articles.empty();
    // A header's cell may be merged over two rows.
    const bool goes_on =
        is_at_top && cell_at(cells, columns_.find("plu")) == cell_at(survey_.names(), columns_.find("plu"));
    if (!goes_on && !columns_.is_by_position() && looks_like_header(cells) && columns_.is_header(cells)) {
      faults_.add("header", strf("{}: a second header begins here, with other columns", file_.place(line)),
                  "Give each list a file of its own");
    } else if (is_at_top && !columns_.is_mapped("price") && !price.empty() && !has_digit(price) &&
               price_name("price " + price) != PriceName::yes) {
      faults_.add("header",
                  strf("{}: the header goes on here, and calls the price's column {}", file_.place(line), quote(price)),
                  "Name the selling price's column by its position N, with --map price=#N");
    }
  }

  void take_row(const Strings& cells, int line) {
    if (!has_columns_) take_header({});
    if (survey_.rows() + skipped_.size() == most_list_rows)
      fail(Exit::usage, strf("a list may have {} rows", most_list_rows), "Check that it is the right file");
    if (is_caption(cells)) return skip(cells, line);
    survey_.take_row(cells, details_, line);
    rows_.take_row(cells, details_, line);
    margins_.take_row(cells, columns_);
    if (const auto price = columns_.find("price")) {
      const std::string_view cell = cell_at(cells, price);
      const std::string_view next = cell_at(cells, *price + 1);
      if (all_digits(cell) && next.size() == 2 && all_digits(next)) split_prices_.push_back(line);
      drops_zeros_ = drops_zeros_ || (cell.size() > 2 && cell[cell.size() - 2] == '.');
    }
  }

  /// What only the way in which all prices are written shows about those that have no decimals.
  void check_decimals(Strings& warnings) {
    const PriceHabits& habits = rows_.habits;
    const auto money = [&](std::int64_t amount) { return amount_text(amount, options_.decimals); };
    if (options_.decimals == 0) return;
    for (const PriceHabits::Whole& each : habits.likely_in_cents()) {
      faults_.add("cents",
                  strf("{}: the price has no decimals, unlike others in the list, so it could be {} or, in the "
                       "smallest coin, {}",
                       file_.place(each.line), money(each.amount), money(each.amount / habits.unit())),
                  "Write every price with its decimals; if all count the smallest coin, set DECIMALS=0");
    }
    if (shape_.separator == ',' && !split_prices_.empty() && !drops_zeros_) {
      const std::string cause = strf(
          "{}, line {}: the price has no decimals, and the next cell has two digits, so decimal commas may have split "
          "it",
          file_.text.name, int_list_text(split_prices_));
      const std::string advice = "Put quotes round the prices, or write them with a decimal point";
      const bool is_the_rule = 2 * split_prices_.size() > survey_.rows() &&
                               columns_.field_of(columns_.find("price").value_or(0) + 1).empty();
      if (!habits.all_whole()) warnings.push_back(cause + ". " + advice);
      if (habits.all_whole() && is_the_rule) faults_.add("cents", cause, advice);
    }
    if (!habits.all_whole()) return;
    warnings.push_back(
        strf("no price has decimals, so {} is taken as {}. If they count the smallest coin, write them with their "
             "decimals, or read this list with DECIMALS=0",
             habits.first_whole() / habits.unit(), money(habits.first_whole())));
  }

  /// A text that was garbled before it became Unicode. The encoding of other files is checked when they are opened.
  void check_accents() {
    std::string names;
    for (const Article& article : rows_.articles)
      names += decode_text(chars_of(article.data).substr(0, segment_size), options_.charset) + '\n';
    const auto garbling = find_garbling(names, Charset::windows1252);
    if (!garbling || !file_.other_encodings.empty()) return;
    faults_.add("encoding",
                strf("the accents of {} are garbled: {} was probably {} in the encoding {}", file_.text.name,
                     quote(garbling->word), quote(garbling->meant), charset_name(garbling->charset)),
                "Export the list again, or correct the text; --encoding utf-8 takes it as it is");
  }

  void report(Reporter& reporter) const {
    if (options_.explain) reporter.note("columns: " + columns_.describe());
    if (!shape_.sheet.empty() && shape_.other_sheets.empty())
      reporter.note(strf("the list is taken from the sheet {}", quote(shape_.sheet)));
    Strings ignored;
    for (const std::size_t column : columns_.ignored()) {
      if (!survey_.names()[column].empty()) ignored.push_back(survey_.names()[column]);
    }
    if (!ignored.empty()) reporter.note(strf("columns that are ignored: {}", join(ignored, ", ")));
    rows_.texts.report(reporter);
    if (const auto plus =
            options_.truncate || options_.truncate_names ? equal_long_names(rows_.articles) : std::vector<int>();
        !plus.empty())
      reporter.warn(strf("plu {}: as far as they fit, some of these names are the same", int_list_text(plus)));
  }

  void add_doubts_about_rows(Strings& doubts) const {
    if (!skipped_.empty())
      doubts.push_back(strf("skipped {} without a PLU, as captions and totals are: {} {}",
                            counted(skipped_.size(), "row"), file_.sheets ? "row" : "line", int_list_text(skipped_)));
    if (rows_.unpriced > 0)
      doubts.push_back(strf("the price is empty in {}; the scale's stays, which for a new PLU is 0",
                            counted(rows_.unpriced, "row")));
  }

  const TableFile& file_;
  const PriceListOptions& options_;
  PriceColumns columns_;
  std::optional<Strings> header_;
  FaultList faults_{[this](int line) { return file_.place(line); }};
  ArticleRows rows_{options_, columns_, faults_};
  TableSurvey survey_;
  TableShape shape_;
  RowDetails details_;
  bool has_columns_ = false;
  bool has_fields_ = false;
  bool is_whole_ = false;
  MarginCheck margins_;
  std::vector<int> skipped_;
  std::map<int, int> slipped_;     ///< By PLU, the line.
  std::vector<int> split_prices_;  ///< The lines whose price may go on in the next cell.
  bool drops_zeros_ = false;       ///< The list writes 12.5, so it writes 8 for 8.00 too.
};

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
  if (!file.sheets && file.format == Format::fixed) return read_fixed_list(file, options, reporter);
  std::optional<Strings> header;
  std::optional<ListReader> reader(std::in_place, file, options, columns, header);
  if (!reader->has_found_table()) reader.emplace(file, options, columns, header = likely_header(file));
  // A column that is assumed for the PLU can change what the others are taken for, so there are two rounds.
  for (int round = 0; round < 2 && reader->reconsider(columns); ++round) reader.emplace(file, options, columns, header);
  return reader->finish(reporter);
}

}  // namespace shopwire::maxima
