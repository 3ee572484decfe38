#include "sim/deviation.hpp"
#include "sim/maxima/shop.hpp"

#include <algorithm>
#include <array>

namespace shopwire::sim {
namespace {

using maxima::Place;
using PastEnd = ScaleHabits::PastEnd;
using Counter = ScaleHabits::Counter;

constexpr int vendor_totals_file = 7;
constexpr int plu_totals_file = 8;

/// `change` gets each ticket line, and where its fields begin.
void change_tickets(ShopOptions& shop, void (*change)(Bytes& line, std::size_t start)) {
  shop.habits.changes.emplace_back([change, start = shop.scale.version >= 110 ? 5U : 0U](Place place, Bytes& data) {
    if (place.file == maxima::ticket_file && place.reg != maxima::last_register) change(data, start);
  });
}

void have_few_plus(ShopOptions& shop, PastEnd past_end) {
  shop.scale.plus = std::min(shop.scale.plus, 1000);
  shop.habits.past_end = past_end;
}

void shorten_totals(ShopOptions& shop) {
  shop.habits.changes.emplace_back([](Place place, Bytes& data) {
    if (place.file == vendor_totals_file || place.file == plu_totals_file) data.resize(10);
  });
}

void shift_totals(ShopOptions& shop) {
  shop.habits.changes.emplace_back([](Place place, Bytes& data) {
    if (place.file == vendor_totals_file || place.file == plu_totals_file) data.insert(data.begin(), 2, 0);
  });
}

void lengthen_replies(ShopOptions& shop) {
  shop.habits.changes.emplace_back(
      [count = 0](Place /*place*/, Bytes& data) mutable { data.resize(80, low_byte(++count)); });
}

constexpr auto deviations = std::to_array<Deviation<ShopOptions>>({
    {"long-replies", "a reply goes on after its fields, with bytes that change", lengthen_replies},
    {"manual-dialect", "it speaks only the manual's dialect",
     [](ShopOptions& shop) { shop.dialect = maxima::Dialect::manual; }},
    {"manual-files", "the direct keys and the batch texts have the manual's file numbers",
     [](ShopOptions& shop) {
       shop.scale.model = {shop.scale.model.ingredient_lines, 4, 51};
     }},
    {"hears-nothing", "it answers nothing, as on a line of another speed",
     [](ShopOptions& shop) { shop.habits.hears = false; }},
    {"silent-without-password",
     "it is silent until it gets the password, which is 123456 unless --password says another",
     [](ShopOptions& shop) {
       shop.password = shop.password.value_or(123'456);
       shop.habits.refuses_without_password = false;
     }},
    {"texts-in-cp850", "it begins with a heading that was typed in code page 850",
     [](ShopOptions& shop) { shop.habits.has_cp850_texts = true; }},
    {"short-plus", "a PLU comes in 57 bytes",
     [](ShopOptions& shop) {
       shop.habits.changes.emplace_back([](Place place, Bytes& data) {
         if (maxima::is_plu(place)) data.resize(57);
       });
     }},
    {"refuses-version", "it refuses to tell its version", [](ShopOptions& shop) { shop.habits.tells_version = false; }},
    {"clock-at-2000", "its clock begins at 1 January 2000",
     [](ShopOptions& shop) { shop.scale.drift = DateTime{}.epoch() - DateTime::now().epoch(); }},
    {"no-queue", "it drops a request that comes while it works on another; see --work",
     [](ShopOptions& shop) { shop.habits.has_queue = false; }},
    {"bare-refusals", "a refusal does not say what is refused", [](ShopOptions& shop) { shop.bare_refusals = true; }},
    {"stray-refusals", "it refuses every eleventh read",
     [](ShopOptions& shop) { shop.habits.refuses_one_read_in = 11; }},
    {"few-plus", "it has at most 1,000 PLUs, and refuses the others",
     [](ShopOptions& shop) { have_few_plus(shop, PastEnd::refuses); }},
    {"zeros-past-end", "the same, but past any list's end it reads zeros and takes writes",
     [](ShopOptions& shop) { have_few_plus(shop, PastEnd::zeros); }},
    {"silent-past-end", "the same, but past any list's end it is silent",
     [](ShopOptions& shop) { have_few_plus(shop, PastEnd::silent); }},
    {"ten-lines", "it has 10 lines of ingredients", [](ShopOptions& shop) { shop.scale.model.ingredient_lines = 10; }},
    {"drops-lines", "it has 10, and takes further ones without keeping them",
     [](ShopOptions& shop) {
       shop.scale.model.ingredient_lines = 10;
       shop.habits.takes_any_line = true;
     }},
    {"long-ingredients", "it has 43, and PLU 1 has a text that ends in the last",
     [](ShopOptions& shop) {
       shop.scale.model.ingredient_lines = 43;
       shop.habits.has_long_text = true;
     }},
    {"other-ticket-layout", "its version names the other layout of the tickets",
     [](ShopOptions& shop) { shop.habits.tells_other_version = true; }},
    {"shifted-tickets", "a ticket line begins two bytes later",
     [](ShopOptions& shop) {
       change_tickets(shop, [](Bytes& line, std::size_t) { std::rotate(line.begin(), line.end() - 2, line.end()); });
     }},
    {"short-tickets", "a ticket line has 28 bytes of its fields",
     [](ShopOptions& shop) { change_tickets(shop, [](Bytes& line, std::size_t start) { line.resize(start + 28); }); }},
    {"undated-tickets", "a ticket's date and time are zeros",
     [](ShopOptions&
            shop) { change_tickets(shop, [](Bytes& line, std::size_t start) { std::fill_n(&line[start + 17], 5, 0); }); }},
    {"vendors-from-one", "a ticket numbers the vendors from 1, and the totals from 0",
     [](ShopOptions& shop) { change_tickets(shop, [](Bytes& line, std::size_t start) { ++line[start]; }); }},
    {"discounts", "a ticket's lines add up to more than its header",
     [](ShopOptions& shop) { shop.habits.discount = 10; }},
    {"short-totals", "the totals of the vendors and PLUs have 10 bytes", shorten_totals},
    {"shifted-totals", "those totals begin two bytes later", shift_totals},
    {"keeps-tickets", "it acknowledges the erase, and keeps its tickets",
     [](ShopOptions& shop) { shop.habits.erases = false; }},
    {"keeps-totals", "it acknowledges a grand total, and clears nothing",
     [](ShopOptions& shop) { shop.habits.clears = 0; }},
    {"keeps-plu-totals", "a grand total never clears the PLUs", [](ShopOptions& shop) { shop.habits.clears &= ~2; }},
    {"counter-stands-still", "the count of grand totals is always 0",
     [](ShopOptions& shop) { shop.habits.counter = Counter::nothing; }},
    {"counter-counts-unblock", "unblocking moves that count too",
     [](ShopOptions& shop) { shop.habits.counter = Counter::also_unblocking; }},
    {"counter-counts-erase", "erasing the tickets moves it too",
     [](ShopOptions& shop) { shop.habits.counter = Counter::also_erasing; }},
    {"sells-while-blocked", "blocking does not stop the vendors",
     [](ShopOptions& shop) { shop.habits.sells_while_blocked = true; }},
});

}  // namespace

Deviations<ShopOptions> scale_deviations() { return deviations; }

}  // namespace shopwire::sim
