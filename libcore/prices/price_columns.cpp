#include "prices/price_columns.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/format.hpp"
#include "base/shell.hpp"
#include "prices/price_list.hpp"
#include "records/table_survey.hpp"

namespace shopwire::maxima {
namespace {

/// Further names of a column, the likelier first, as column_key() leaves them.
struct OtherNames {
  std::string_view field;
  std::string_view sure;
  std::string_view tentative{};
};

constexpr std::array<OtherNames, 18> other_names{{
    {"plu",
     "nplu noplu numplu numeroplu numerodeplu pluno plunumber codigoplu codiplu codiceplu codeplu codplu plucode "
     "nrplu"},
    {"name", name_headers},
    {"ingredients", "ingredientes ingredienti composition composicion composicio composicao composizione"},
    {"section", "seccion departamento department", "seccio seccao secao sezione reparto rayon departament"},
    {"code", "codigo", "codi codice"},
    {"family", "familia", "famiglia famille"},
    {"vat", "iva", "tva"},
    {"tare", "tara"},
    {"ean", "barcode codigodebarras ean13", barcode_headers},
    {"label", "etiqueta", "etichetta etiquette"},
    {"offer1", "oferta1", "offerta1 offre1"},
    {"offer2", "oferta2", "offerta2 offre2"},
    {"mode", "modo"},
    {"units", "unidades"},
    {"batch", "lote", "lot lotto"},
    {"expiry", "caducidad", "fechadecaducidad fechacaducidad caducitat validade scadenza dlc peremption expirydate"},
    {"from", "desde dal du"},
    {"until", "hasta al au fins ate"},
}};

OtherNames names_for(std::string_view field) {
  const auto* const found = std::ranges::find(other_names, field, &OtherNames::field);
  return found == other_names.end() ? OtherNames{field, ""} : *found;
}

std::string sure_names(std::string_view field) { return strf("{} {}", column_key(field), names_for(field).sure); }

bool is_plainly(const std::string& name, std::string_view known) {
  const auto keys = words(known);
  return std::ranges::find(keys, column_key(name)) != keys.end();
}

std::optional<std::size_t> position_in(std::string_view wanted) {
  constexpr std::int64_t most_columns = 16'384;
  const std::int64_t number = wanted.starts_with('#') ? parse_integer(wanted.substr(1)).value_or(0) : 0;
  if (number < 1 || number > most_columns) return {};
  return number - 1;
}

}  // namespace

PriceColumns::PriceColumns(const Strings& mappings) {
  for (const Column& column : record_type("pl").layout()) fields_.emplace_back(column.name);
  fields_.insert(fields_.end(), {"ingredients", "plu_section", "from", "until"});
  for (const std::string& list : mappings) {
    for (const std::string& mapping : split(list, ',')) {
      const std::size_t equals = mapping.find('=');
      if (equals == std::string::npos) fail(Exit::usage, strf("--map is {}, but must be like plu=id", quote(mapping)));
      const std::size_t field =
          require_choice("the field in --map", trim(mapping.substr(0, equals)), {fields_.begin(), fields_.end()});
      mapped_[fields_[field]] = trim(mapping.substr(equals + 1));
    }
  }
}

std::optional<std::size_t> PriceColumns::mapped_column(const Strings& names, const std::string& wanted) {
  if (wanted.empty()) return {};
  const auto exact = std::ranges::find(names, fold(wanted), [](const std::string& name) { return fold(trim(name)); });
  if (exact != names.end()) return exact - names.begin();
  if (const auto position = position_in(wanted))
    return names.empty() || *position < names.size() ? position : std::nullopt;
  const auto alike = std::ranges::find(names, column_key(wanted), column_key);
  if (alike == names.end() || column_key(wanted).empty()) return {};
  return alike - names.begin();
}

/// The columns that have the likeliest of the field's names, unless --map gives them to another field.
std::vector<std::size_t> PriceColumns::candidates(const Strings& names, const std::string& field) const {
  if (is_mapped(field)) {
    const std::string& wanted = mapped_.at(field);
    const auto column = mapped_column(names, wanted);
    std::vector<std::size_t> found;
    if (column) found.push_back(*column);
    for (std::size_t other = column.value_or(names.size()) + 1; other < names.size() && !position_in(wanted); ++other) {
      if (fold(names[other]) == fold(names[found.front()])) found.push_back(other);
    }
    return found;
  }
  const std::string known = strf("{} {}", sure_names(field), names_for(field).tentative);
  std::map<std::pair<bool, std::size_t>, std::vector<std::size_t>> by_rank;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const auto rank = rank_among(names[column], known);
    const auto takes_it = [&](const auto& entry) { return mapped_column(names, entry.second) == column; };
    if (rank && std::ranges::none_of(mapped_, takes_it))
      by_rank[{!is_plainly(names[column], known), *rank}].push_back(column);
  }
  if (by_rank.empty()) return {};
  std::vector<std::size_t> best = by_rank.begin()->second;
  // "Nombre (es)" and "Nombre (ca)" are two columns, and not one that is named twice.
  std::erase_if(best, [&, first = best.front()](std::size_t column) {
    return column_key(names[column]) != column_key(names[first]);
  });
  return best;
}

bool PriceColumns::is_by_position() const { return is_mapped("plu") && position_in(mapped_.at("plu")); }

bool PriceColumns::is_header(const Strings& names) const {
  const auto plu = candidates(names, "plu");
  if (plu.empty() || names.size() < 2) return false;
  return !is_by_position() || (!names[plu.front()].empty() && looks_like_header(names));
}

std::vector<std::pair<std::string, std::string>> PriceColumns::find_columns(const Strings& names) {
  std::vector<std::pair<std::string, std::string>> faults;
  names_ = names;
  columns_.clear();
  tentative_.clear();
  price_rivals_.clear();
  for (const std::string& field : fields_) {
    if (field == "price" && !is_mapped(field)) continue;
    const std::vector<std::size_t> found = candidates(names, field);
    if (found.empty() && is_mapped(field) && !mapped_[field].empty()) {
      faults.emplace_back(strf("--map names the column {} for {}, but {}", quote(mapped_[field]), field,
                               names.empty() ? "the list has no header" : "the columns are: " + join(names, ", ")),
                          "");
    }
    // The scale counts a tare in grams.
    if (found.empty() || (field == "tare" && !is_mapped(field) && has_word_among(names[found.front()], "kg"))) continue;
    if (found.size() > 1)
      faults.emplace_back(strf("two columns are named {}", quote(names[found[0]])),
                          strf("Choose by position, as in --map {}=#{}", field, found[0] + 1));
    columns_[field] = found.front();
    const bool is_needed = has_word_among(field, "plu name ingredients from until");
    if (!is_needed && !is_mapped(field) && !is_plainly(names[found.front()], sure_names(field)))
      tentative_.push_back(field);
  }
  if (!is_mapped("price")) find_price();
  const RecordType type = record_type("pl");
  const auto is_there = [&](const Field& field) { return find(field.column.name).has_value(); };
  from_driver_ = find("dest_number") || (!is_exported() && std::ranges::all_of(type.fields, is_there));
  return faults;
}

void PriceColumns::find_price() {
  std::map<PriceName, std::vector<std::size_t>> by_kind;
  for (const std::size_t column : ignored()) {
    if (std::ranges::count(disregarded_, names_[column]) == 0) by_kind[price_name(names_[column])].push_back(column);
  }
  price_rivals_ = by_kind[PriceName::yes];
  std::ranges::copy(by_kind[PriceName::perhaps], std::back_inserter(price_rivals_));
  if (price_rivals_.empty()) {
    price_rivals_ = by_kind[PriceName::other_price];
  } else if (price_rivals_.size() == 1 && by_kind[PriceName::perhaps].empty()) {
    columns_["price"] = std::exchange(price_rivals_, {}).front();
  }
}

std::string_view PriceColumns::field_of(std::size_t column) const {
  const auto found = std::ranges::find(columns_, column, [](const auto& entry) { return entry.second; });
  return found == columns_.end() ? std::string_view() : found->first;
}

std::optional<std::size_t> PriceColumns::find(std::string_view field) const {
  const auto found = columns_.find(field);
  return found == columns_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::size_t> PriceColumns::ignored() const {
  std::vector<std::size_t> rest;
  for (std::size_t column = 0; column < names_.size(); ++column) {
    if (field_of(column).empty()) rest.push_back(column);
  }
  return rest;
}

std::string PriceColumns::name_of(std::size_t column) const { return column_title(names_, column); }

std::string PriceColumns::reference_to(std::size_t column) const {
  const std::string name = column < names_.size() ? names_[column] : "";
  // It must survive being pasted into either system's shell, from a console in any code page.
  const bool is_safe = !name.empty() && name.find_first_of(",\"$%`\\!#") == std::string::npos && is_ascii(name) &&
                       !has_control_characters(name) && name == trim(name);
  return is_safe && std::ranges::count(names_, fold(name), fold) == 1 ? name : strf("#{}", column + 1);
}

std::string PriceColumns::option(std::string_view field, std::size_t column) const {
  const std::string reference = reference_to(column);
  return strf("--map {}={}", field, reference.starts_with('#') ? reference : shell_word(reference));
}

std::string PriceColumns::describe() const {
  Strings parts;
  for (const std::string& field : fields_) {
    const auto column = find(field);
    if (!column) continue;
    const bool is_plain = name_of(*column) == quote(field) && !has_word_among(field, "plu name price");
    parts.push_back(is_plain ? field : strf("{} from {}", field, name_of(*column)));
  }
  return join(parts, ", ");
}

std::string describe_column_names() {
  constexpr std::size_t widest = 100;
  std::string text;
  for (const OtherNames& each : other_names) {
    std::string line = strf("  {:12}", each.field);
    Strings shown;
    for (const std::string_view list : {each.sure, each.tentative}) {
      for (const std::string_view name : words(list)) {
        if (name == each.field || std::ranges::count(shown, name) > 0) continue;
        if (line.size() + name.size() > widest) text += std::exchange(line, std::string(14, ' ')) + '\n';
        line += ' ' + shown.emplace_back(name);
      }
    }
    text += line + '\n';
  }
  return text;
}

}  // namespace shopwire::maxima
