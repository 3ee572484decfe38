#include "records/header_words.hpp"

#include <algorithm>

#include "records/table.hpp"

namespace shopwire {
namespace {

constexpr std::string_view price_words =
    "price prices precio precios preu preus preco precos prezzo prezzi prix pvp pv pvpr pu rrp tarifa tarif tariffa "
    "listino";
constexpr std::string_view currency_words = "eur euro euros usd gbp chf brl";
/// They may stand beside a price word without changing its meaning.
constexpr std::string_view harmless_words =
    "de del da do di du al a au el le la the of per por par in en em x kg kgs kilo kilos chilo quilo ud uds u un pz "
    "unit unidad "
    "unitat unidade unita unite unitario unitari unitaire each venta venda vendita vente sale sales selling sell "
    "retail regular "
    "publico public pubblico final finale actual atual attuale actuel current new nuevo nou novo nuovo nouveau con amb "
    "com c avec with "
    "incl inc including included incluido inclos inclusa incluso compresa inclus incluse iva vat tva tax ttc ivato "
    "gross";
constexpr std::string_view other_price_words =
    "cost costs coste costo custo cout compra achat acquisto purchase buy buying supplier proveedor proveidor "
    "fornecedor fornitore "
    "fournisseur wholesale discount discounted descuento dto descompte desconto sconto scontato remise offer oferta "
    "offerta offre promo "
    "promocion promocio promocao promozione promotion rebajado old previous anterior antiguo antic antigo precedente "
    "vecchio ancien "
    "date fecha data id type tipo";
/// Alone, they could be anything.
constexpr std::string_view amount_words =
    "importe import importo montant amount valor valore valeur cost coste costo custo cout ttc ht";

bool is_one_of(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word); at != std::string_view::npos && !word.empty(); at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::string text_with_signs_spelt(std::string_view name) {
  std::string text(name);
  for (const auto& [sign, word] :
       {std::pair("€", " eur "), {"R$", " brl "}, {"$", " usd "}, {"£", " gbp "}, {"+", " plus "}, {"%", " percent "}})
    text = replace_all(text, sign, word);
  return text;
}

/// "P.V.P. (€/Kg)" is pvp, eur and kg; "unitPrice2" is unit, price and 2.
Strings words_of_name(std::string_view name) {
  const std::string text = fold_to_ascii(text_with_signs_spelt(name));
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  Strings found{""};
  char last = ' ';
  for (const char c : text) {
    const bool kept = is_small(c) || is_capital(c) || is_digit(c);
    // A point after a single letter belongs to an abbreviation.
    const bool abbreviated =
        c == '.' && last != '.' && lower(found.back()).find_first_not_of("pvu") == std::string::npos;
    const bool new_word = kept ? (is_capital(c) && is_small(last)) || is_digit(c) != is_digit(last) : !abbreviated;
    if (new_word && !found.back().empty()) found.emplace_back();
    if (kept) found.back() += c;
    last = c;
  }
  std::erase(found, "");
  for (std::string& word : found) word = lower(word);
  return found;
}

/// For a name without spaces, such as "preciodeventa": what is left after its price word, if it has one.
std::optional<std::string> beside_price_word(const std::string& word) {
  for (const std::string_view price : {"price", "precio", "preco", "prezzo", "preu", "prix", "pvp"}) {
    if (word.starts_with(price)) return word.substr(price.size());
    if (word.ends_with(price)) return word.substr(0, word.size() - price.size());
  }
  return {};
}

bool is_harmless(std::string_view word) {
  if (is_one_of(word, harmless_words) || is_one_of(word, currency_words) || all_digits(word)) return true;
  for (std::size_t cut = 2; cut + 2 <= word.size(); ++cut) {
    if (is_one_of(word.substr(0, cut), harmless_words) && is_one_of(word.substr(cut), harmless_words)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::size_t> rank_among(std::string_view name, std::string_view known) {
  const auto names = words(known);
  for (const std::string_view form : {name, name.substr(0, name.find_first_of("(["))}) {
    if (const auto found = std::ranges::find(names, column_key(form)); found != names.end())
      return found - names.begin();
  }
  return {};
}

bool has_word_among(std::string_view name, std::string_view known) {
  return std::ranges::any_of(words_of_name(name), [&](const std::string& word) { return is_one_of(word, known); });
}

bool speaks_of_net_prices(std::string_view title) {
  const Strings all = words_of_name(title);
  const auto is_tax = [](const std::string& word) { return is_one_of(word, "iva vat tva tax taxe taxes impuestos"); };
  for (std::size_t at = 0; at < all.size(); ++at) {
    const std::string& next = at + 1 < all.size() ? all[at + 1] : all[at];
    const bool before_tax =
        is_tax(next) && is_one_of(all[at], "sin sense sem senza sans hors without ex excl excluding plus mas");
    const bool after_tax = is_tax(all[at]) && is_one_of(next, "no non nao esclusa excluded excluido aparte");
    const bool net = is_one_of(all[at], "net nets neto netos netto netti") && has_word_among(title, price_words) &&
                     (at == 0 || !is_one_of(all[at - 1], "peso pes poids")) && next != "weight";
    if (before_tax || after_tax || net || all[at] == "ht" || (all[at] == "h" && next == "t")) return true;
  }
  return false;
}

PriceName price_name(std::string_view name) {
  const bool has_tax = has_word_among(name, "iva vat tva tax");
  if (has_word_among(name, "percent") && !has_tax) return PriceName::no;
  Strings rest;
  bool names_price = false;
  for (const std::string& word : words_of_name(name)) {
    const auto beside = is_one_of(word, price_words) ? "" : beside_price_word(word);
    names_price = names_price || beside || is_one_of(word, currency_words);
    if (!beside.value_or(word).empty()) rest.push_back(beside.value_or(word));
  }
  const auto any_of = [&](std::string_view list) {
    return std::ranges::any_of(rest, [&](const std::string& word) { return is_one_of(word, list); });
  };
  // "Con IVA" is a price, if not a name for one.
  if (!names_price && (any_of("ivato") || (has_tax && any_of("con amb com avec with inc incl incluido inclusa"))))
    return PriceName::perhaps;
  if (!names_price)
    return any_of(amount_words) ? (any_of(other_price_words) ? PriceName::other_price : PriceName::perhaps)
                                : PriceName::no;
  if (any_of(other_price_words)) return PriceName::other_price;
  // "IVA (€)" is the tax itself.
  const auto is_tax = [](const std::string& word) {
    return is_one_of(word, "iva vat tva tax") || is_one_of(word, currency_words);
  };
  const Strings all = words_of_name(name);
  if (has_tax && std::ranges::all_of(all, is_tax)) return PriceName::other_price;
  return std::ranges::all_of(rest, is_harmless) ? PriceName::yes : PriceName::perhaps;
}

}  // namespace shopwire
