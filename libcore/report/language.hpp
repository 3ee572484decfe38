#pragma once

#include <array>

#include "base/clock.hpp"
#include "base/format.hpp"
#include "maxima/keys.hpp"

// The words of a report's page, and how each country writes its dates and numbers.

namespace shopwire::sales {

using maxima::Language;

/// In the order of Language: English, Spanish, Catalan, Italian, Portuguese.
using Phrase = std::array<std::string_view, 5>;

namespace phrases {

// clang-format off
inline constexpr Phrase
    code{"en", "es", "ca", "it", "pt"},
    decimal_mark{".", ",", ",", ",", ","},
    thousands_mark{",", ".", ".", ".", "\u00A0"},
    per_cent{"{} %", "{} %", "{} %", "{}%", "{}%"},
    months{"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "ene feb mar abr may jun jul ago sept oct nov dic",
           "gen. febr. març abr. maig juny jul. ag. set. oct. nov. des.", "gen feb mar apr mag giu lug ago set ott nov dic",
           "jan. fev. mar. abr. mai. jun. jul. ago. set. out. nov. dez."},
    weekdays{"Mon Tue Wed Thu Fri Sat Sun", "lun mar mié jue vie sáb dom", "dl. dt. dc. dj. dv. ds. dg.",
             "lun mar mer gio ven sab dom", "seg. ter. qua. qui. sex. sáb. dom."},
    // The weekday, day, month's name, year, and month's number.
    long_day{"{0} {1} {2} {3}", "{0}, {1} {2} {3}", "{0} {1} {2} {3}", "{0} {1} {2} {3}", "{0}, {1:02}/{4:02}/{3}"},
    // The day, month and year.
    short_day{"{2:04}-{1:02}-{0:02}", "{0:02}/{1:02}/{2}", "{0:02}/{1:02}/{2}", "{0:02}/{1:02}/{2}", "{0:02}/{1:02}/{2}"},

    // Things that are counted have their singular and plural.
    tickets{"ticket|tickets", "tique|tiques", "tiquet|tiquets", "scontrino|scontrini", "talão|talões"},
    pieces{"piece|pieces", "unidad|unidades", "unitat|unitats", "pezzo|pezzi", "unidade|unidades"},
    sale_count{"sale|sales", "venta|ventas", "venda|vendes", "vendita|vendite", "venda|vendas"},
    sections{"section|sections", "sección|secciones", "secció|seccions", "reparto|reparti", "secção|secções"},
    shops{"shop|shops", "tienda|tiendas", "botiga|botigues", "negozio|negozi", "loja|lojas"},
    other_articles{"other article|other articles", "artículo más|artículos más", "article més|articles més",
                   "altro articolo|altri articoli", "outro artigo|outros artigos"},
    other_families{"other family|other families", "familia más|familias más", "família més|famílies més",
                   "altra famiglia|altre famiglie", "outra família|outras famílias"},

    title{"Sales", "Ventas", "Vendes", "Vendite", "Vendas"},
    takings{"Takings", "Recaudación", "Recaptació", "Incasso", "Receita"},
    ticket_count{"Tickets", "Tiques", "Tiquets", "Scontrini", "Talões"},
    average{"Average ticket", "Tique medio", "Tiquet mitjà", "Scontrino medio", "Talão médio"},
    no_sales{"No sales", "Sin ventas", "Sense vendes", "Nessuna vendita", "Sem vendas"},
    no_tickets{"There are no tickets to show.", "No hay tiques que mostrar.", "No hi ha tiquets per mostrar.",
               "Non ci sono scontrini da mostrare.", "Não há talões para mostrar."},
    made{"Made by wmreport on {} at {}.", "Hecho con wmreport el {} a las {}.", "Fet amb wmreport el {} a les {}.",
         "Creato con wmreport il {} alle {}.", "Criado com o wmreport em {} às {}."},
    amount_in{"{} in {}", "{} en {}", "{} en {}", "{} in {}", "{} em {}"},
    both{"{} and {}", "{} y {}", "{} i {}", "{} e {}", "{} e {}"},
    all_days{"All days", "Todos los días", "Tots els dies", "Tutti i giorni", "Todos os dias"},
    until{"Until {}", "Hasta el {}", "Fins a {}", "Fino a {}", "Até {}"},
    from{"From {}", "Desde el {}", "Des de {}", "Da {}", "Desde {}"},
    from_to{"{} to {}", "Del {} al {}", "De {} a {}", "Da {} a {}", "De {} a {}"},
    section{"section {}", "sección {}", "secció {}", "reparto {}", "secção {}"},
    terminal{"terminal {}", "terminal {}", "terminal {}", "terminale {}", "terminal {}"},

    by_day{"Takings by day", "Recaudación por día", "Recaptació per dia", "Incasso per giorno", "Receita por dia"},
    best_day{"The best day was {}, with {}.", "El mejor día fue el {}, con {}.", "El millor dia va ser {}, amb {}.",
             "Il giorno migliore è stato {}, con {}.", "O melhor dia foi {}, com {}."},
    by_hour{"Takings by hour", "Recaudación por hora", "Recaptació per hora", "Incasso per ora", "Receita por hora"},
    hour_span{"{0:02}:00 to {0:02}:59", "De {0:02}:00 a {0:02}:59", "De {0:02}:00 a {0:02}:59",
              "Dalle {0:02}:00 alle {0:02}:59", "Das {0:02}:00 às {0:02}:59"},
    best_hour{"The best hour began at {:02}:00, with {}.", "La mejor hora empezó a las {:02}:00, con {}.",
              "La millor hora va començar a les {:02}:00, amb {}.", "L'ora migliore è iniziata alle {:02}:00, con {}.",
              "A melhor hora começou às {:02}:00, com {}."},
    top_articles{"Best sellers", "Lo más vendido", "El més venut", "I più venduti", "Os mais vendidos"},
    sold_for{"{} sold for {}.", "{}: {}.", "{}: {}.", "{}: {}.", "{}: {}."},
    unexplained{"{} of the takings is on no line of its ticket.", "Importe que no figura en ninguna línea de su tique: {}.",
                "Import que no figura en cap línia del seu tiquet: {}.", "Importo che non compare in nessuna riga dello scontrino: {}.",
                "Valor que não consta de nenhuma linha do talão: {}."},
    vendors{"Vendors", "Vendedores", "Venedors", "Venditori", "Vendedores"},
    vendor{"Vendor {}", "Vendedor {}", "Venedor {}", "Venditore {}", "Vendedor {}"},
    payments{"Payment modes", "Formas de pago", "Formes de pagament", "Modalità di pagamento", "Formas de pagamento"},
    payment{"Mode {}", "Forma {}", "Forma {}", "Modalità {}", "Forma {}"},
    no_header{"(no header)", "(sin cabecera)", "(sense capçalera)", "(senza intestazione)", "(sem cabeçalho)"},
    families{"Families", "Familias", "Famílies", "Famiglie", "Famílias"},
    family{"Family {}", "Familia {}", "Família {}", "Famiglia {}", "Família {}"},
    shop_list{"Shops", "Tiendas", "Botigues", "Negozi", "Lojas"},

    vat{"VAT", "IVA", "IVA", "IVA", "IVA"},
    rate{"Rate", "Tipo", "Tipus", "Aliquota", "Taxa"},
    net{"Net", "Base", "Base", "Imponibile", "Base"},
    vat_part{"VAT", "Cuota", "Quota", "Imposta", "IVA"},
    total{"Total", "Total", "Total", "Totale", "Total"},
    unknown{"Unknown", "Sin datos", "Sense dades", "Non nota", "Sem dados"},
    no_plu{"No PLU", "Sin PLU", "Sense PLU", "Senza PLU", "Sem PLU"},
    no_line{"On no line", "Sin línea", "Sense línia", "Senza riga", "Sem linha"},
    vat_note{"Prices include VAT. Each rate's sum is split once, and its net part rounded to the smallest coin. This is no fiscal record.",
             "Los precios incluyen el IVA. La base de cada tipo se calcula sobre su suma y se redondea a la moneda más pequeña. No es un registro fiscal.",
             "Els preus inclouen l'IVA. La base de cada tipus es calcula sobre la seva suma i s'arrodoneix a la moneda més petita. No és un registre fiscal.",
             "I prezzi includono l'IVA. L'imponibile di ogni aliquota è calcolato sulla sua somma e arrotondato alla moneta più piccola. Non è un documento fiscale.",
             "Os preços incluem IVA. A base de cada taxa é calculada sobre a sua soma e arredondada à moeda mais pequena. Não é um registo fiscal."},

    odd_tickets{"Lines that do not add up: {}", "Líneas que no cuadran: {}", "Línies que no quadren: {}",
                "Righe che non tornano: {}", "Linhas que não batem certo: {}"},
    header_counts{"The takings count what each ticket's header says.", "La recaudación cuenta lo que dice la cabecera de cada tique.",
                  "La recaptació compta el que diu la capçalera de cada tiquet.", "L'incasso conta ciò che dice l'intestazione di ogni scontrino.",
                  "A receita conta o que diz o cabeçalho de cada talão."},
    // The section, the ticket's number, its day, and its time.
    ticket_name{"{}, ticket {} of {} {}", "{}, tique {} del {} {}", "{}, tiquet {} del {} {}", "{}, scontrino {} del {} {}",
                "{}, talão {} de {} {}"},
    header_differs{"{}: the header says {}, and the lines {}", "{}: la cabecera dice {} y las líneas, {}",
                   "{}: la capçalera diu {} i les línies, {}", "{}: l'intestazione dice {} e le righe {}",
                   "{}: o cabeçalho diz {} e as linhas {}"},
    header_missing{"{}: there is no header, and the lines say {}", "{}: no hay cabecera y las líneas suman {}",
                   "{}: no hi ha capçalera i les línies sumen {}", "{}: manca l'intestazione e le righe danno {}",
                   "{}: não há cabeçalho e as linhas somam {}"},
    more{"And {} more.", "Y {} más.", "I {} més.", "E altri {}.", "E mais {}."},

    closes{"Closes", "Cierres", "Tancaments", "Chiusure", "Fechos"},
    each_close{"Each close", "Todos los cierres", "Tots els tancaments", "Tutte le chiusure", "Todos os fechos"},
    no_close{"No close is in this report, so nothing was compared with a scale's totals.",
             "Este informe no tiene cierres, así que nada se ha comparado con los totales de una balanza.",
             "Aquest informe no té tancaments, així que no s'ha comparat res amb els totals d'una balança.",
             "Questo rapporto non ha chiusure, quindi nulla è stato confrontato con i totali di una bilancia.",
             "Este relatório não tem fechos, por isso nada foi comparado com os totais de uma balança."},
    agreed{"agreed", "cuadra", "quadra", "torna", "confere"},
    differs{"differs", "no cuadra", "no quadra", "non torna", "não confere"},
    one_agreed{"The close agreed with the scale's totals.", "El cierre cuadra con los totales de la balanza.",
               "El tancament quadra amb els totals de la balança.", "La chiusura torna con i totali della bilancia.",
               "O fecho confere com os totais da balança."},
    all_agreed{"All {} closes agreed with the scale's totals.", "Los {} cierres cuadran con los totales de la balanza.",
               "Els {} tancaments quadren amb els totals de la balança.", "Le {} chiusure tornano con i totali della bilancia.",
               "Os {} fechos conferem com os totais da balança."},
    close_count{"close|closes", "cierre|cierres", "tancament|tancaments", "chiusura|chiusure", "fecho|fechos"},
    some_differ{"{} of {} did not agree with the scale's totals.", "Con diferencias respecto a la balanza: {} de {}.",
                "Amb diferències respecte a la balança: {} de {}.", "Con differenze rispetto alla bilancia: {} su {}.",
                "Com diferenças em relação à balança: {} de {}."},
    close_missing{"A close may be missing between {} and {}.", "Puede faltar un cierre entre {} y {}.",
                  "Pot faltar un tancament entre {} i {}.", "Potrebbe mancare una chiusura tra {} e {}.",
                  "Pode faltar um fecho entre {} e {}."},
    close_unfinished{"A close is not finished, and its sales are left out: {}.", "Hay un cierre sin terminar, y sus ventas no se incluyen: {}.",
                     "Hi ha un tancament sense acabar, i les seves vendes no s'inclouen: {}.",
                     "Una chiusura non è terminata e le sue vendite non sono incluse: {}.",
                     "Há um fecho por terminar, e as suas vendas não estão incluídas: {}."},
    wrong_clock{"The scale's clock was wrong at the close {}, so {} is missing from these days.",
                "El reloj de la balanza iba mal en el cierre {}; importe que falta en estos días: {}.",
                "El rellotge de la balança anava malament al tancament {}; import que falta en aquests dies: {}.",
                "L'orologio della bilancia era sbagliato alla chiusura {}; importo che manca in questi giorni: {}.",
                "O relógio da balança estava errado no fecho {}; valor em falta nestes dias: {}."};
// clang-format on

}  // namespace phrases

/// Without a language it has English words, and numbers that no country misreads.
class Wording {
 public:
  explicit Wording(std::optional<Language> language) : language_(language) {}

  template <typename... Args>
  std::string operator()(const Phrase& phrase, const Args&... arguments) const {
    return format_packed(text_of(phrase), fmt::make_format_args(arguments...));
  }

  /// `plain` has a decimal point, and no other marks.
  std::string number(std::string plain) const;
  std::string money(std::string plain, std::string_view currency) const;
  /// "1 ticket", "2 tickets".
  std::string count(std::int64_t count, const Phrase& noun) const;
  // An impossible date is shown by its numbers.
  std::string month(const DateTime& time) const;
  std::string day_and_month(const DateTime& time) const;
  std::string long_day(const DateTime& time) const;
  std::string short_day(const DateTime& time) const {
    return (*this)(phrases::short_day, time.day, time.month, time.year);
  }

 private:
  std::string_view text_of(const Phrase& phrase) const {
    return phrase.at(static_cast<std::size_t>(language_.value_or(Language::english)));
  }

  std::optional<Language> language_;
};

}  // namespace shopwire::sales
