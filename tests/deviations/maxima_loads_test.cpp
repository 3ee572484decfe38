#include <algorithm>

#include "backup/backup.hpp"
#include "deviations/scale_rig.hpp"
#include "maxima/blank.hpp"
#include "maxima/logos_and_labels.hpp"
#include "maxima/transfer.hpp"
#include "prices/sync.hpp"

// The jobs that write to a scale, and the backup that they write from, against each deviation of a scale.

namespace shopwire::test {
namespace {
namespace scale_loads {

using namespace maxima;

constexpr int plus_in_scale = 1100;
constexpr int plu_file = 1;
/// The last is one that some scales lack.
constexpr std::array some_plus{2, 20, 1050};

/// The name, the price and the ingredients.
using Label = Strings;

std::string old_text(int plu) { return strf("OLD TEXT OF {}, WITH MILK", plu); }
std::string new_text(int plu) {
  return strf("NEW TEXT OF {}, ", plu) + repeat("SALT, ", plu == 2 ? 3 : 41) + "PEANUTS";
}

struct Shop : ScaleRig {
  explicit Shop(const std::string& deviation) : ScaleRig(deviation, plus_in_scale) {
    network.window = 4;
    if (options.habits.has_long_text) put(record_of(1, "LONG"));
    for (const int plu : some_plus) {
      put(record_of(plu, "OLD"));
      put(text_of(plu, old_text(plu), options.scale.model), plu_file, options.scale.model.ingredient_lines);
    }
  }

  static Record record_of(int plu, std::string_view name, int price = 100) {
    const RecordType type = record_type("pl");
    Record record{{}, plu, Bytes(type.write_size)};
    write_value(type.field("name"), name, {}, record.data);
    write_number(type.field("price"), price, record.data);
    return record;
  }

  static Record text_of(int plu, const std::string& text, const Model& model = {}) {
    return record_type("pli", model).to_record({"S", "0", std::to_string(plu), text}, {});
  }

  void put(const Record& record, int file = plu_file, int segments = 0) {
    for (int segment = std::min(1, segments); segment <= segments; ++segment) {
      const ByteView part =
          segment == 0 ? record.data : ByteView(record.data).subspan((segment - 1) * segment_size, segment_size);
      shop.answer(encode_request(options.dialect.value(), {},
                                 {Command::write, Place::of(file, record.reg, segment), {part.begin(), part.end()}}));
    }
  }

  /// What the scale would print. A zero byte ends the ingredients.
  Label label(int plu) const {
    const auto record = shop.peek(Place::of(plu_file, plu));
    if (!record) return {};
    std::string text;
    for (int line = 1; const auto data = shop.peek(Place::of(plu_file, plu, line)); ++line) text += chars_of(*data);
    const Row row = record_type("pl").to_row({{}, plu, *record}, {});
    return {row[3], row[4], std::string(trim_end(text.substr(0, text.find('\0'))))};
  }

  std::map<int, Label> labels() const {
    std::map<int, Label> all;
    for (const int plu : {1, 2, 20, 30, 1050}) all[plu] = label(plu);
    return all;
  }

  /// Each PLU must end up wholly as it was, or wholly as `change` makes it.
  Outcome outcome_of(const std::function<void(Exchange&)>& job, const std::function<void(int plu, Label&)>& change) {
    const std::map<int, Label> before = labels();
    Outcome outcome{run_job(job)};
    for (const auto& [plu, now] : labels()) {
      Label wanted = before.at(plu);
      wanted.resize(3);
      change(plu, wanted);
      if (now == wanted || (now.empty() && wanted == Label(3))) continue;
      (now == before.at(plu) ? outcome.unfinished : outcome.harm) = strf("plu {} has {}", plu, join(now, "|"));
    }
    return outcome;
  }
};

bool is_listed(int plu) { return std::ranges::count(some_plus, plu) > 0; }

void judge_each(std::string_view job, const std::function<Outcome(Shop&)>& run) {
  for (const std::string& deviation : ScaleRig::deviation_names()) {
    Shop shop(deviation);
    check_outcome(deviation, job, run(shop));
  }
}

std::function<void(Exchange&)> writing(std::string_view name, const std::function<Record(int plu)>& record_of) {
  return [=](Exchange& exchange) {
    std::vector<Record> records;
    std::ranges::transform(some_plus, std::back_inserter(records), record_of);
    write_records(exchange, record_type(name), records, {.checks_room = true});
  };
}

void make_new(int plu, Label& label) {
  if (is_listed(plu)) label = {"NEW", "250", new_text(plu)};
}

TEST_CASE("the writers of PLUs do no harm to any scale") {
  judge_each("wmplw", [](Shop& shop) {
    return shop.outcome_of(writing("pl", [](int plu) { return Shop::record_of(plu, "NEW"); }),
                           [](int plu, Label& label) {
                             if (is_listed(plu)) label[0] = "NEW";
                           });
  });
  judge_each("wmprplw", [](Shop& shop) {
    return shop.outcome_of(writing("prpl",
                                   [](int plu) {
                                     return Record{{}, plu, hex("00 02 50")};
                                   }),
                           [](int plu, Label& label) {
                             if (is_listed(plu)) label[1] = "250";
                           });
  });
  judge_each("wmpliw", [](Shop& shop) {
    return shop.outcome_of(writing("pli", [](int plu) { return Shop::text_of(plu, new_text(plu)); }),
                           [](int plu, Label& label) {
                             if (is_listed(plu)) label[2] = new_text(plu);
                           });
  });
  judge_each("wmdelplu", [](Shop& shop) {
    return shop.outcome_of(
        [](Exchange& exchange) {
          delete_plus(exchange, {{{}, 2, {}}, {{}, 20, {}}});
        },
        [](int plu, Label& label) {
          if (plu == 2 || plu == 20) label = {"", "0", label[2]};
        });
  });
}

TEST_CASE("wmsync does no harm to any scale") {
  std::string csv = "plu;name;price;ingredients\n";
  for (const int plu : some_plus) csv += strf("{};NEW;2,50;{}\n", plu, new_text(plu));
  const std::vector<Article> list = read_price_list({{"list.csv", csv}}, {}, no_reporter());
  judge_each("wmsync", [&](Shop& shop) {
    const auto job = [&](Exchange& exchange) {
      ChangeGuard guard({}, false, shop.warnings);
      fail_together(
          sync_prices(&exchange, shop.network, list, {{{}}, shop.path("state")}, guard, shop.warnings).failures);
    };
    return shop.outcome_of(job, make_new);
  });
}

TEST_CASE("wmrestore does no harm to any scale") {
  Shop source("");
  for (const int plu : some_plus) {
    source.put(Shop::record_of(plu, "NEW", 250));
    source.put(Shop::text_of(plu, new_text(plu)), plu_file, Model().ingredient_lines);
  }
  source.run_job([&](Exchange& exchange) {
    save_backup(source.path("backup"), read_scale(exchange, {}, last_register, source.warnings));
  });
  judge_each("wmrestore", [&](Shop& shop) {
    const Restoration backup(source.path("backup"), {}, shop.network);
    return shop.outcome_of([&](Exchange& exchange) { backup.write(exchange, false, shop.warnings); }, make_new);
  });
}

TEST_CASE("a backup of any scale brings it back, and --prune deletes only what was added since") {
  judge_each("wmbackup", [](Shop& shop) {
    BackupFiles files;
    const Error failure =
        shop.run_job([&](Exchange& exchange) { files = read_scale(exchange, {}, 2000, shop.warnings); });
    if (failure.code != Exit::done) return Outcome{failure};
    save_backup(shop.path("backup"), files);
    const std::map<int, Label> saved = shop.labels();
    shop.put(Shop::record_of(30, "ADDED"));
    if (shop.options.habits.has_long_text) shop.put(Shop::text_of(1, "SPOILT"), plu_file, Model().ingredient_lines);
    const auto restore = [&](Exchange& exchange) {
      const Restoration backup(shop.path("backup"), {}, shop.network);
      Restoration::Surplus surplus = backup.surplus(exchange, last_register);
      backup.write(exchange, false, shop.warnings);
      backup.prune(exchange, std::move(surplus));
    };
    return shop.outcome_of(restore, [&](int plu, Label& label) {
      if (!saved.at(plu).empty()) label = saved.at(plu);
    });
  });
}

Outcome outcome_of_write(Shop& shop, Place place, const Bytes& wanted, const std::function<void(Exchange&)>& job) {
  Outcome outcome = shop.outcome_of(job, [](int, Label&) {});
  if (!chars_of(shop.shop.peek(place).value_or(Bytes())).starts_with(chars_of(wanted)))
    outcome.unfinished = "it is not written";
  return outcome;
}

TEST_CASE("the other writers do no harm to any scale") {
  judge_each("the other writers", [](Shop& shop) {
    std::vector<Outcome> outcomes;
    for (const RecordType& type : record_types()) {
      if (type.write_size == 0 || type.is_by_plu() || !type.has_key()) continue;
      const std::vector<Record> records{{{}, 0, Bytes(type.write_size, 1)}, {{}, 1, Bytes(type.write_size, 2)}};
      outcomes.push_back(outcome_of_write(shop, Place::of(type.file, 1), {2, 2},
                                          [&](Exchange& exchange) { write_records(exchange, type, records); }));
    }
    const Bytes logo(logo_row_size * top_logo.rows, 0x55);
    outcomes.push_back(outcome_of_write(shop, Place::of(top_logo.file, 0), {0x55},
                                        [&](Exchange& exchange) { write_logo(exchange, top_logo, {}, logo, false); }));
    const Bytes design = hex("001D00011F262D343B424950575E656C737A81888F969DA4ABB2CCE9C7");
    const Place label = Place::of(label_file, 0, 7);
    outcomes.push_back(outcome_of_write(shop, label, design,
                                        [&](Exchange& exchange) { write_label(exchange, {}, 7, design, false); }));
    outcomes.push_back(
        outcome_of_write(shop, label, {0, 0}, [&](Exchange& exchange) { erase_label(exchange, {}, 7); }));
    const RecordType orders = record_type("cmd");
    shop.shop.control("order 3");
    outcomes.push_back(outcome_of_write(shop, Place::of(orders.file, 2), Bytes(14),
                                        [&](Exchange& exchange) { clear_list(exchange, orders, {}, false); }));
    return *std::ranges::max_element(
        outcomes, {}, [](const Outcome& each) { return std::pair(!objection(each).empty(), each.failure.code); });
  });
}

}  // namespace scale_loads
}  // namespace
}  // namespace shopwire::test
