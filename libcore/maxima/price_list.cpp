#include "maxima/price_list.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "base/error.hpp"
#include "base/format.hpp"
#include "maxima/lines.hpp"
#include "records/amount.hpp"
#include "records/fixed.hpp"
#include "records/table.hpp"

namespace shopwire::maxima {
namespace {

/// Further names of a column, the likelier first, as column_key() leaves them.
constexpr std::array<std::pair<std::string_view, std::string_view>, 17> other_names{{
    {"plu", "nplu noplu numplu numeroplu numerodeplu pluno plunumber codigoplu"},
    {"name", "nombre descripcion description producto product articulo article denominacion"},
    {"price", "precio pvp preciokg pricekg precioeur priceeur preciodeventa precioventa unitprice"},
    {"ingredients", "ingredientes"},
    {"section", "seccion departamento department"},
    {"code", "codigo"},
    {"family", "familia"},
    {"vat", "iva"},
    {"tare", "tara"},
    {"ean", "barcode codigodebarras ean13"},
    {"label", "etiqueta"},
    {"offer1", "oferta1"},
    {"offer2", "oferta2"},
    {"mode", "modo"},
    {"units", "unidades"},
    {"batch", "lote"},
    {"expiry", "caducidad"},
}};

constexpr std::size_t most_faults_shown = 5;

Strings names_of(std::string_view field) {
  Strings names{column_key(field)};
  for (const auto& [name, others] : other_names) {
    if (name != field) continue;
    for (const std::string_view other : words(others)) names.emplace_back(other);
  }
  return names;
}

class ListReader {
 public:
  ListReader(const TextFile& file, const PriceListOptions& options, Reporter& reporter)
      : file_(file),
        options_(options),
        reporter_(reporter),
        type_(record_type("pl")),
        room_(segment_size * static_cast<std::size_t>(options.model.ingredient_lines) - 1) {
    for (const Column& column : type_.layout()) targets_.emplace_back(column.name);
    targets_.emplace_back("ingredients");
    for (const std::string& list : options.mappings) {
      for (const std::string& mapping : split(list, ',')) {
        const std::size_t equals = mapping.find('=');
        if (equals == std::string::npos)
          fail(Exit::usage, strf("--map is {}, but must be like plu=id", quote(mapping)));
        const std::size_t target =
            require_choice("the field in --map", mapping.substr(0, equals), {targets_.begin(), targets_.end()});
        mapped_[targets_[target]] = column_key(mapping.substr(equals + 1));
      }
    }
  }

  std::vector<Article> read(Format format) {
    if (format == Format::fixed) {
      file_.each_line([&, layout = type_.layout()](std::string_view line, int number) {
        if (!trim(line).empty())
          guarded(number, [&] { take_record(type_.to_record(parse_fixed(layout, line), options_.charset), number); });
      });
    } else {
      read_table(file_, format,
                 {[&](const Strings& names) { return find_column(names, "plu") && names.size() > 1; },
                  [&](const Strings& names) { take_header(names); },
                  [&](const Strings& cells, int line) { guarded(line, [&] { take_row(cells, line); }); },
                  "the PLU's number (name its column with --map plu=COLUMN)"});
    }
    finish();
    return std::move(articles_);
  }

 private:
  void guarded(int line, const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      if (fault_count_++ == 0) advice_ = error.advice;
      if (faults_.size() < most_faults_shown) faults_.push_back(strf("{}: {}", file_.place(line), error.cause));
    }
  }

  std::optional<std::size_t> find_column(const Strings& names, const std::string& field) const {
    const bool mapped = mapped_.contains(field);
    for (const std::string& wanted : mapped ? Strings{mapped_.at(field)} : names_of(field)) {
      const bool taken =
          !mapped && std::ranges::any_of(mapped_, [&](const auto& entry) { return entry.second == wanted; });
      const auto found =
          std::ranges::find_if(names, [&](const std::string& name) { return column_key(name) == wanted; });
      if (found != names.end() && !taken && !wanted.empty()) return found - names.begin();
    }
    return {};
  }

  void take_header(const Strings& names) {
    columns_.clear();
    Strings ignored = names;
    for (const std::string& field : targets_) {
      const auto column = find_column(names, field);
      if (!column && mapped_.contains(field) && !mapped_[field].empty())
        fail(Exit::usage, strf("--map names the column {} for {}, but the columns are: {}", quote(mapped_[field]),
                               field, join(names, ", ")));
      if (!column) continue;
      if (std::ranges::count_if(
              names, [&](const std::string& name) { return column_key(name) == column_key(names[*column]); }) > 1) {
        fail(Exit::usage, strf("two columns are named {}", quote(names[*column])));
      }
      columns_[field] = *column;
      ignored[*column].clear();
    }
    std::erase(ignored, "");
    const Strings price_names = mapped_.contains("price") ? Strings{} : names_of("price");
    for (const std::string& name : ignored) {
      if (std::ranges::find(price_names, column_key(name)) == price_names.end()) continue;
      fail(Exit::usage, strf("both {} and {} could be the price", quote(names[columns_.at("price")]), quote(name)),
           "Choose with --map price=COLUMN");
    }
    if (!ignored.empty() && ignored != ignored_)
      reporter_.note(strf("columns that are ignored: {}", join(ignored_ = ignored, ", ")));
    // The drivers' own CSV counts prices in the smallest coin, and its "section" is the PLU's field, not its route.
    from_driver_ = columns_.contains("dest_number") || std::ranges::all_of(type_.fields, [&](const Field& field) {
                     return columns_.contains(field.column.name);
                   });
    if (std::ranges::all_of(columns_,
                            [](const auto& entry) { return entry.first == "plu" || entry.first == "section"; })) {
      fail(Exit::usage, "no column is a field of a PLU", "Name them with --map, as in --map price=COLUMN");
    }
  }

  std::string scale_text(std::string_view field, std::string_view cell, std::size_t room) {
    std::string text(trim_end(replace_all(replace_all(replace_all(cell, "\n", " "), "\t", " "), "\u00A0", " ")));
    if (has_control_characters(text))
      fail(Exit::usage, strf("field {} has a control character: {}", field, quote(text)));
    if (const std::size_t length = count_characters(text); length > room) {
      if (!options_.truncate)
        fail(Exit::usage, strf("field {} has {} characters, but at most {} fit: {}", field, length, room, quote(text)),
             "--truncate cuts such texts");
      text = trim_end(to_utf8(code_points(text).substr(0, room)));
      ++cut_[std::string(field)];
    }
    const std::string missing = missing_characters(text, options_.charset);
    if (!missing.empty() && !options_.substitute)
      fail(Exit::usage, strf("field {} has {}, which the scale lacks", field, quote(missing)),
           "Change the text, or pass --substitute to send ? instead");
    substituted_ = missing_characters(substituted_ + missing, options_.charset);
    return encode_lossy(text, options_.charset);
  }

  void take_field(Article& article, std::size_t index, std::string_view cell) {
    const Field& field = type_.fields[index];
    const std::string_view name = field.column.name;
    if (trim(cell).empty() && !(from_driver_ && name == "name")) {
      unpriced_ += name == "price" ? 1 : 0;
      return;
    }
    article.given.set(index);
    if (field.wire.coding == Coding::text) {
      std::string bytes = scale_text(name, cell, field.wire.size);
      bytes.resize(field.wire.size, ' ');
      std::ranges::copy(bytes, article.data.begin());
      return;
    }
    if (from_driver_ && is_price(name) && !all_digits(trim(cell))) {
      fail(Exit::usage,
           strf("field {} is {}, but in the drivers' own files a price is a whole number of the smallest coin", name,
                quote(cell)));
    }
    if (name == "price") ++(all_digits(trim(cell)) ? whole_prices_ : other_prices_);
    write_number(field,
                 require_amount(strf("field {}", name), cell, is_price(name) && !from_driver_ ? options_.decimals : 0,
                                field.column.largest()),
                 article.data);
  }

  /// A spreadsheet's "IVA" or "Sección" may well mean something else than the scale's.
  static void or_unmap(std::string_view field, const std::function<void()>& work) {
    try {
      work();
    } catch (Error& error) {
      if (error.advice.empty() && field != "name" && field != "price")
        error.advice = strf("If that column is not the scale's {0}, leave it out with --map {0}=", field);
      throw;
    }
  }

  void take_row(const Strings& cells, int line) {
    const auto cell = [&](std::string_view field) {
      return columns_.contains(field) ? std::optional<std::string_view>(cells[columns_.find(field)->second])
                                      : std::nullopt;
    };
    Article article{static_cast<int>(require_amount("field plu", cell("plu").value(), 0, last_register)),
                    line,
                    {},
                    {},
                    Bytes(type_.write_size),
                    {}};
    if (const auto number = cell(from_driver_ ? "dest_number" : "section"); number && !trim(*number).empty()) {
      or_unmap("section", [&] {
        article.only_for = Destination::require(cell("dest").value_or("S"),
                                                std::to_string(require_amount("the section", *number, 0, 99)));
      });
    }
    for (std::size_t index = 0; index < type_.fields.size(); ++index) {
      const std::string_view name = type_.fields[index].column.name;
      if (const auto text = cell(name); text && (from_driver_ || name != "section"))
        or_unmap(name, [&] { take_field(article, index, *text); });
    }
    if (const auto text = cell("ingredients")) article.ingredients = scale_text("ingredients", *text, room_);
    articles_.push_back(std::move(article));
  }

  void take_record(Record record, int line) {
    articles_.push_back({record.reg, line, record.to, (1U << type_.fields.size()) - 1, std::move(record.data), {}});
  }

  void finish() {
    std::ranges::stable_sort(articles_, [](const Article& a, const Article& b) { return a.plu < b.plu; });
    for (auto later = articles_.begin(); later != articles_.end(); ++later) {
      for (auto earlier = later; earlier != articles_.begin() && (--earlier)->plu == later->plu;) {
        if (earlier->only_for && later->only_for && earlier->only_for != later->only_for) continue;
        guarded(later->line,
                [&] { fail(Exit::usage, strf("plu {} is repeated from line {}", later->plu, earlier->line)); });
        break;
      }
    }
    if (fault_count_ > faults_.size()) faults_.push_back(strf("and {} more", fault_count_ - faults_.size()));
    if (!faults_.empty()) fail(Exit::usage, join(faults_, "; "), advice_);
    if (articles_.empty()) fail(Exit::usage, strf("{} has no records", file_.name));
    for (const auto& [field, count] : cut_) reporter_.warn(strf("{} is cut short in {}", field, counted(count, "row")));
    if (!substituted_.empty()) reporter_.warn(strf("the scale lacks {}, so ? is sent instead", quote(substituted_)));
    if (unpriced_ > 0)
      reporter_.warn(
          strf("the price is empty in {}; the scale's stays, which for a new PLU is 0", counted(unpriced_, "row")));
    if (whole_prices_ > 0 && other_prices_ == 0 && !from_driver_ && options_.decimals > 0) {
      reporter_.warn(
          strf("no price has decimals, and 140 is taken as 140.{}; if they count the smallest coin, set DECIMALS=0",
               std::string(static_cast<std::size_t>(options_.decimals), '0')));
    }
  }

  const TextFile& file_;
  const PriceListOptions& options_;
  Reporter& reporter_;
  RecordType type_;
  std::size_t room_;
  Strings targets_;
  std::map<std::string, std::string> mapped_;
  std::map<std::string, std::size_t, std::less<>> columns_;
  bool from_driver_ = false;
  std::vector<Article> articles_;
  Strings ignored_;
  Strings faults_;
  std::string advice_;
  std::size_t fault_count_ = 0;
  std::size_t unpriced_ = 0;
  std::size_t whole_prices_ = 0;
  std::size_t other_prices_ = 0;
  std::map<std::string, std::size_t> cut_;
  std::string substituted_;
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

std::vector<Article> read_price_list(const TextFile& file, Format format, const PriceListOptions& options,
                                     Reporter& reporter) {
  return ListReader(file, options, reporter).read(format);
}

std::string describe_column_names() {
  std::string text;
  for (const auto& [name, others] : other_names) text += strf("  {:13}{}\n", name, others);
  return text;
}

}  // namespace shopwire::maxima
