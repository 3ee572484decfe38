#include "support/scales.hpp"

namespace shopwire::test {
namespace {

sim::ScaleShop shop_for(const Vector& vector) {
  sim::ShopOptions options;
  const int number = std::stoi(vector.arguments[1]);
  options.scales = {{number, vector.arguments[0] == "S" ? 1 : number}};
  return sim::ScaleShop(options);
}

/// The recorded replies all come from terminal 1.
std::string reply_of(sim::ScaleShop& shop, const std::string& request) {
  return to_hex(shop.answer(hex(request)).value()).replace(6, 2, "01");
}

TEST_CASE("the simulator gives the replies that the maker's library accepted") {
  const auto vectors = recorded_vectors();
  int compared = 0;
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Vector& vector = vectors[i];
    if (vector.output || vector.tool == "wmbloq") continue;
    CAPTURE(vector.tool);
    sim::ScaleShop shop = shop_for(vector);
    auto exchanges = vector.exchanges;
    // Each recorded write is followed by the read of the same record; only a clock does not stand still.
    if (vector.input && vector.tool != "wmrelw")
      exchanges.insert(exchanges.end(), vectors[i + 1].exchanges.begin(), vectors[i + 1].exchanges.end());
    for (const auto& [request, reply] : exchanges) CHECK(reply_of(shop, request) == reply);
    ++compared;
  }
  CHECK(compared == 63);
}

TEST_CASE("the simulator's special commands, refusals and silence") {
  sim::ShopOptions options;
  options.scales = {{5, 1}, {5, 2}};
  options.password = 123456;
  sim::ScaleShop shop(options);
  CHECK(reply_of(shop, "08 85 00 48 C1 04 00 00") == "08 00 01 15 C1 04 00 00");
  CHECK(reply_of(shop, "08 85 00 4F 12 34 56 00") == "08 00 01 CF 12 34 56 00");
  CHECK(reply_of(shop, "08 85 00 48 C1 04 00 00") == "08 00 01 68 30 04 00 00");
  CHECK(shop.sell(1) == 0);
  CHECK(reply_of(shop, "08 85 00 4B 3D 00 00 00") == "08 00 01 15 3D 00 00 00");
  CHECK(!shop.answer(hex("08 86 00 4B 00 00 00 00")));
  CHECK(!shop.answer(hex("85 00 50 00 01 00 00")));
  reply_of(shop, "08 85 00 4C 21 00 00 00 10 00");
  reply_of(shop, "08 02 00 4C 21 00 00 00 21 00");
  CHECK(reply_of(shop, "08 85 00 4B 21 00 00 00").ends_with("10 00"));
  CHECK(to_hex(shop.answer(hex("08 02 00 4B 21 00 00 00")).value()) == "08 00 02 CB 21 00 00 00 21 00");
}

TEST_CASE("the simulator speaks the manual's example") {
  sim::ShopOptions options;
  options.dialect = maxima::Dialect::manual;
  sim::ScaleShop shop(options);
  const std::string text = "20 20 43 41 52 4E 49 43 41 53 20 4D 55 A5 45 5A 20 53 2E 41 2E 20 20 20";
  shop.answer(hex("80 00 51 00 01 00 00 " + text));
  CHECK(to_hex(shop.answer(hex("80 00 50 00 01 00 00")).value()) == "00 01 70 00 01 00 00 " + text);
}

}  // namespace
}  // namespace shopwire::test
