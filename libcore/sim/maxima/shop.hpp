#pragma once

#include "sim/maxima/scale.hpp"

namespace shopwire::sim {

/// What no manual says about a scale. The defaults are what the drivers assume.
struct ScaleHabits {
  enum class PastEnd { refuses, zeros, silent };
  /// What moves the count of grand totals.
  enum class Counter { grand_totals, nothing, also_unblocking, also_erasing };

  PastEnd past_end = PastEnd::refuses;
  Counter counter = Counter::grand_totals;
  int refuses_one_read_in = 0;
  int clears = 15;   ///< The bits of a grand total's option that have an effect.
  int discount = 0;  ///< Taken off each ticket and its vendor's total, and off no line.
  bool hears = true;
  bool erases = true;
  bool has_queue = true;
  bool takes_any_line = false;  ///< A line of ingredients that it lacks is acknowledged, and reads as spaces.
  bool has_long_text = false;
  bool tells_other_version = false;
  bool sells_while_blocked = false;
  /// Each changes the data of a reply to a read.
  std::vector<std::function<void(maxima::Place, Bytes&)>> changes{};
  bool tells_version = true;
  bool refuses_without_password = true;  ///< Otherwise it is silent until then.
  bool has_cp850_texts = false;
};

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
  ScaleHabits habits{};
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
  /// What the first scale really holds at a place, whatever it would answer.
  std::optional<Bytes> peek(maxima::Place place) const {
    return stored(sections_.front(), sections_.front().scales.front(), place);
  }

 private:
  struct Section {
    int number;
    std::vector<Scale> scales;
    Sales sales;
    bool blocked = false;
    bool admitted = false;
    int counter = 0;
  };

  enum class Served { yes, refused, no_such_place };

  Served serve(Section& section, Scale& scale, const maxima::AddressedRequest& request, maxima::Reply& reply);
  Served serve_read(const Section& section, const Scale& scale, maxima::Place place, Bytes& data);
  Served serve_write(Section& section, Scale& scale, const maxima::AddressedRequest& addressed);
  void grand_total(Section& section, int option, const DateTime& time) const;
  std::optional<Bytes> stored(const Section& section, const Scale& scale, maxima::Place place) const;
  std::optional<Bytes> reply_to(Section& section, Scale& scale, const maxima::AddressedRequest& request);
  void note_goods(std::string_view list, int count);

  ShopOptions options_;
  Dice dice_;
  std::vector<Section> sections_;
  int reads_ = 0;
};

}  // namespace shopwire::sim
