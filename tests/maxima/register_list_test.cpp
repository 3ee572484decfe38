#include "maxima/register_list.hpp"

#include "maxima/fake_network.hpp"

namespace shopwire::test {
namespace {

using namespace maxima;

/// A scale with a list of 20 registers, which can be made to miss some requests.
struct ListScale : FakeNetwork {
  enum class Miss { refusal, zeros, silence };

  explicit ListScale(Miss past_end) {
    on_send = [this, past_end](const Endpoint& to, const std::string& request) {
      const Bytes bytes = hex(request);
      const int reg = bytes[5] | bytes[6] << 8;
      const std::optional<Miss> miss = misses ? misses(reg) : std::nullopt;
      if (!miss && (reg < 20 || bytes[4] != file.number)) return answer(to, request, " 01");
      if (miss.value_or(past_end) == Miss::zeros) answer(to, request, " 00");
      if (miss.value_or(past_end) == Miss::refusal) deliver(to, "08 00 01 15" + request.substr(11));
    };
  }

  std::size_t read(const ListRules& rules = {}) {
    Exchange link = exchange();
    return read_list(link, {}, file, {.range = {0, 999}, .all_needed = true, .rules = rules}).size();
  }

  ScaleFile file{61, "line", [](ByteView) { return true; }, true};
  std::function<std::optional<Miss>(int reg)> misses;
};

using Miss = ListScale::Miss;
constexpr std::array all_misses{Miss::refusal, Miss::zeros, Miss::silence};

TEST_CASE("a list ends where the scale refuses, sends zeros or stays silent") {
  for (const Miss past_end : all_misses) CHECK(ListScale(past_end).read() == 20);
}

TEST_CASE("making sure of a refusal takes three requests, which the maker's frames lack") {
  ListScale ours(Miss::refusal);
  ours.read();
  CHECK(ours.sent.size() == 21 + 3);
  ListScale makers(Miss::refusal);
  makers.read({.as_the_maker = true});
  CHECK(makers.sent.size() == 21);
}

TEST_CASE("no spell of refusals, zeros or silence passes for the end of a list") {
  for (const Miss miss : all_misses) {
    for (int length = 1; length < 80; ++length) {
      ListScale scale(Miss::refusal);
      int left = length;
      scale.misses = [&](int) { return scale.sent.size() > 7 && left-- > 0 ? std::optional(miss) : std::nullopt; };
      std::size_t count = 0;
      const Error failure = error_of([&] { count = scale.read(); });
      CHECK(count == (failure.code == Exit::done ? 20 : 0));
      if (length < 5) CHECK(failure.code == Exit::done);
    }
  }
}

TEST_CASE("a busy scale's list does not pass for an empty one") {
  ListScale scale(Miss::refusal);
  scale.misses = [&](int) {
    return scale.sent.size() > 1 && scale.sent.size() < 8 ? std::optional(Miss::refusal) : std::nullopt;
  };
  Exchange link = scale.exchange();
  link.ask({}, {{Command::read, version_place}});
  CHECK(read_list(link, {}, scale.file, {{0, 999}}).size() == 20);
}

TEST_CASE("a register that is never given, in a list that goes on, is a failure") {
  for (const Miss miss : {Miss::refusal, Miss::silence}) {
    ListScale scale(Miss::refusal);
    scale.misses = [&](int reg) { return reg == 7 ? std::optional(miss) : std::nullopt; };
    CHECK_FAILS(scale.read(), miss == Miss::refusal ? Exit::garbled : Exit::silent, "line 7");
  }
}

TEST_CASE("records of zeros in the middle of a list hide no later ones") {
  ListScale scale(Miss::zeros);
  scale.misses = [&](int reg) { return reg >= 5 && reg < 11 ? std::optional(Miss::zeros) : std::nullopt; };
  CHECK(scale.read() == 20);
}

}  // namespace
}  // namespace shopwire::test
