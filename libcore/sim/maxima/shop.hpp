#pragma once

#include "sim/maxima/scale.hpp"

namespace shopwire::sim {

struct ShopOptions {
  struct Member {
    int section = 0;
    int terminal = 1;
  };

  std::vector<Member> scales{{}};  ///< The first of a section is its master.
  ScaleOptions scale;
  std::optional<maxima::Dialect> dialect = maxima::Dialect::library;  ///< Nothing: both.
  std::optional<int> password;
  std::size_t ticket_lines = 20000;
  double sell_rate = 0;  ///< The chance of a sale before each request.
  std::uint64_t seed = 1;
  std::function<void(const std::string& line)> ledger;
  bool bare_refusals = false;  ///< A refusal is 15 EE and zeros, and does not repeat its request.
};

/// The scales behind one address.
class ScaleShop {
 public:
  explicit ScaleShop(ShopOptions options);

  /// Nothing if no scale would answer.
  std::optional<Bytes> answer(ByteView datagram);
  /// Rings up tickets in every section that is not blocked. Returns how many.
  int sell(int tickets);
  /// As after a power cut: the data stays, but the password is due again.
  void restart();
  /// Carries out a line such as "sell 5" or "status", and returns the result in words.
  std::string control(std::string_view line);

 private:
  struct Section {
    int number;
    std::vector<Scale> scales;
    Sales sales;
    bool blocked = false;
    bool admitted = false;
  };

  bool serve(Section& section, Scale& scale, const maxima::AddressedRequest& request, maxima::Reply& reply);
  void note_goods(std::string_view list, int count);

  ShopOptions options_;
  Dice dice_;
  std::vector<Section> sections_;
};

}  // namespace shopwire::sim
