#pragma once

#include "base/text.hpp"

// What people call their columns, in Spanish, Catalan, Portuguese, Italian, French and English.

namespace shopwire {

// Names as column_key() leaves them, the likelier first.
constexpr std::string_view name_headers =
    "name nombre descripcion description producto product articulo article denominacion nom nome descripcio descricao "
    "descrizione "
    "designation designacao libelle producte produto prodotto produit artigo articolo denominacio denominazione item "
    "itemname "
    "productname nombreproducto nombredelproducto nombrearticulo nomdelproducte nomedoproduto nomeprodotto "
    "nomduproduit "
    "descrizionearticolo descripcionarticulo descr desc concepto";
constexpr std::string_view barcode_headers =
    "ean barcode codigodebarras ean13 gtin codigoean codigobarras codidebarres codiceabarre codiceean codebarre "
    "codebarres codeean";
constexpr std::string_view code_headers = "code codigo codi codice cod ref referencia sku";

/// The position of a column's name among `known`, which are separated by spaces. Whatever stands in brackets may be
/// left out, as in "Tara (g)".
std::optional<std::size_t> rank_among(std::string_view name, std::string_view known);

/// Whether any one word of a column's name is among `known`.
bool has_word_among(std::string_view name, std::string_view known);

/// Whether a column's name says that it holds the price at which an article is sold.
enum class PriceName {
  no,
  other_price,  ///< A cost, a discount or an earlier price.
  perhaps,      ///< A price of some kind, such as one without tax.
  yes,
};

PriceName price_name(std::string_view name);

/// Whether a list's title says that its prices are without tax.
bool speaks_of_net_prices(std::string_view title);

}  // namespace shopwire
