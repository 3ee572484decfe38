#include "maxima/register_list.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/blank.hpp"

namespace shopwire::maxima {
namespace {

/// A scale that refuses because it is busy is asked again at these intervals, for as long as a request is waited for.
constexpr Duration time_to_recover = 250ms;
constexpr int least_tries = 4;
/// A gap may be wider than one register, so we look this far ahead for records after it.
constexpr int look_past_zeros = 64;
constexpr int look_past_refusal = 8;

/// What a scale does when it is asked for a register.
struct Response {
  enum class Kind { given, refused, zeros, silent };
  Kind kind = Kind::refused;
  Bytes data{};
  std::optional<Error> silence{};

  bool is_given() const { return kind == Kind::given; }
};

class RegisterReader {
 public:
  RegisterReader(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options,
                 const std::function<void(const Record&)>& visit)
      : exchange_(exchange), from_(from), file_(file), options_(options), visit_(visit), next_(options.range.first) {}

  ListEnd read() {
    while (!end_ && next_ <= options_.range.last) {
      if (auto odd = read_while_all_is_well()) settle(std::move(*odd));
    }
    return end_.value_or(ListEnd::range);
  }

 private:
  using Kind = Response::Kind;
  enum class Patience { full, brief };

  void queue(Conversation& conversation, int reg, TakeData on_data) const {
    if (file_.queue_read) return file_.queue_read(conversation, reg, std::move(on_data));
    conversation.steps.emplace_back(read_step(Place::of(file_.number, reg), std::move(on_data))).overlaps =
        options_.overlaps;
  }

  Response response_of(std::optional<Bytes> data) const {
    if (!data) return {};
    return {file_.zeros_are_no_record && is_zeros(*data) ? Kind::zeros : Kind::given, std::move(*data)};
  }

  Response response_of(const Error& failure) const {
    // Of the lists that a job may begin with, only the tickets can be empty. Otherwise this scale is simply off.
    const bool may_be_there = last_given_ || exchange_.known_place(from_) || file_.number == ticket_file;
    if (failure.code != Exit::silent || options_.rules.as_the_maker || !may_be_there) throw Error(failure);
    return {Kind::silent, {}, failure};
  }

  void take(Bytes data) {
    const Record record{from_, next_, std::move(data)};
    if (options_.rules.stops_at && options_.rules.stops_at(record)) {
      end_ = ListEnd::stop;
      return;
    }
    visit_(record);
    ++next_;
  }

  /// Keeps the window full. Returns the first response that is not a valid record.
  std::optional<Response> read_while_all_is_well() {
    std::optional<Response> odd;
    const TakeData on_data = [&](std::optional<Bytes> data) {
      if (odd || end_) return;
      Response response = response_of(std::move(data));
      if (!response.is_given() || !file_.is_valid(response.data)) {
        odd = std::move(response);
        return;
      }
      last_given_ = next_;
      take(std::move(response.data));
    };
    int asked = next_;
    const auto ask_next = [&](Conversation& self) {
      if (!odd && !end_ && asked <= options_.range.last) queue(self, asked++, on_data);
    };
    Conversation conversation{.to = from_, .refill = ask_next, .refills_ahead = true};
    exchange_.run({&conversation, 1});
    if (odd || end_ || !conversation.failure) return odd;
    return response_of(*conversation.failure);
  }

  /// With adaptive resending, one TIMEOUT has room for many copies of a request.
  std::optional<Duration> limit_for(Patience patience) const {
    const Network& network = exchange_.network();
    return patience == Patience::brief && network.adaptive_resend ? std::optional(network.timeout) : std::nullopt;
  }

  Response ask(int reg, Patience patience = Patience::full) {
    Response response;
    Conversation conversation{from_};
    queue(conversation, reg, [&](std::optional<Bytes> data) { response = response_of(std::move(data)); });
    for (Step& step : conversation.steps) step.patience = limit_for(patience);
    exchange_.run({&conversation, 1});
    return conversation.failure ? response_of(*conversation.failure) : response;
  }

  /// An answer that was cut short on its way differs from try to try. A record that is odd in the scale does not.
  void confirm_if_odd(Response& response) {
    constexpr int tries_that_must_agree = 3;
    constexpr int most_tries = 8;
    for (int tries = 1, agreeing = 1; response.is_given() && !file_.is_valid(response.data); ++tries) {
      if (agreeing == tries_that_must_agree) return;
      if (tries == most_tries) {
        fail(Exit::garbled, strf("the answers of {} for {} stayed garbled", from_, next_name()),
             "Run it again with --trace FILE to see them");
      }
      const Bytes before = std::exchange(response, ask(next_)).data;
      agreeing = response.data == before ? agreeing + 1 : 1;
    }
  }

  /// Whether the scale still gives what it is known to have. If it has fallen silent altogether, that is thrown.
  bool is_ready(const Response& missing) {
    const Patience patience = missing.silence ? Patience::brief : Patience::full;
    const std::optional<Place> known = exchange_.known_place(from_);
    bool gives = false;
    try {
      if (last_given_) {
        const Response before = ask(*last_given_, patience);
        if (before.silence) throw Error(*before.silence);
        gives = before.is_given();
      } else if (known || missing.silence) {
        const Place place = known.value_or(Place::of(record_type("rel").file, 0));
        gives = !exchange_.ask(from_, {.request = {Command::read, place}, .patience = limit_for(patience)}).refused();
      }
    } catch (const Error& error) {
      throw Error(error.code == Exit::silent ? missing.silence.value_or(error) : error);
    }
    if (!gives) exchange_.confirm_end(from_);
    return gives || (!last_given_ && !known);
  }

  bool goes_on(const Response& missing, Patience patience) {
    std::set<int> later;
    const bool looks_ahead = options_.rules.looks_ahead && missing.kind == Kind::refused;
    const int farthest = missing.kind == Kind::zeros ? look_past_zeros : looks_ahead ? look_past_refusal : 1;
    for (int step = 1; step <= farthest; step *= 2) later.insert(next_ + step);
    if (!options_.needed.empty()) later.insert(*options_.needed.rbegin());
    for (const int reg : later) {
      if (known_to_exist_ >= next_) break;
      if (reg > next_ && reg <= file_.highest_register && ask(reg, patience).is_given()) known_to_exist_ = reg;
    }
    return known_to_exist_ >= next_;
  }

  void settle(Response response) {
    const Instant deadline = exchange_.clock().now() + exchange_.network().patience();
    for (int tries = 0; confirm_if_odd(response), !response.is_given(); ++tries) {
      if (options_.rules.as_the_maker) {
        exchange_.confirm_end(from_);
        end_ = ListEnd::refused;
        return;
      }
      if (tries >= least_tries && exchange_.clock().now() >= deadline)
        fail_refused(from_, strf("{}, and also what it gave before", next_name()));
      if (!is_ready(response)) {
        exchange_.discard(std::min(time_to_recover, exchange_.network().timeout));
        response = ask(next_);
      } else if (stays_missing(response)) {
        return;
      }
    }
    last_given_ = next_;
    take(std::move(response.data));
  }

  /// Asks again. If this returns true, the list has ended at that register, or has a gap there.
  bool stays_missing(Response& response) {
    const Patience patience = response.silence ? Patience::brief : Patience::full;
    const bool is_gap = goes_on(response, patience);
    for (int tries = is_gap ? 3 : 1; tries > 0; --tries) {
      exchange_.discard(options_.pause);
      response = ask(next_, patience);
      if (response.is_given()) return false;
    }
    if (is_gap) {
      pass_gap(response);
      return true;
    }
    if (response.silence && !is_ready(response)) return false;
    end_ = response.silence ? ListEnd::silent : ListEnd::refused;
    return true;
  }

  void pass_gap(const Response& response) {
    if (response.kind == Kind::zeros) return take(response.data);
    if (response.silence) fail_at(next_name(), *response.silence);
    if (options_.all_needed || options_.needed.contains(next_) || next_ == known_to_exist_) {
      fail(Exit::garbled,
           strf("{} refuses {} but gives {}", from_, next_name(),
                known_to_exist_ == next_ + 1 ? "the next" : "later ones"),
           "Run it again with --trace FILE to see its answers");
    }
    ++next_;
  }

  std::string next_name() const { return strf("{} {}", file_.register_name, next_); }

  Exchange& exchange_;
  Destination from_;
  const ScaleFile& file_;
  const ListOptions& options_;
  const std::function<void(const Record&)>& visit_;
  int next_;
  std::optional<int> last_given_;
  int known_to_exist_ = -1;
  std::optional<ListEnd> end_;
};

}  // namespace

Step read_step(Place place, TakeData take) {
  const auto then = [take = std::move(take)](const Reply& reply) {
    take(reply.refused() ? std::nullopt : std::optional(reply.data));
  };
  return {.request = {Command::read, place}, .then = then, .sound = [](ByteView data) { return !data.empty(); }};
}

ScaleFile ScaleFile::of(const RecordType& type) {
  return {type.file, strf("the {}, register", type.title), [&type](ByteView data) { return type.is_valid(data); }};
}

ListEnd read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options,
                  const std::function<void(const Record&)>& visit) {
  return RegisterReader(exchange, from, file, options, visit).read();
}

std::vector<Record> read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options) {
  std::vector<Record> records;
  read_list(exchange, from, file, options, [&](const Record& record) { records.push_back(record); });
  return records;
}

std::vector<Record> read_each(Exchange& exchange, Destination from, const ScaleFile& file,
                              const std::set<int>& registers) {
  std::map<int, Bytes> given;
  Conversation conversation{from};
  for (const int reg : registers) {
    const auto take = [&, reg](std::optional<Bytes> data) {
      if (data && file.is_valid(*data)) given[reg] = std::move(*data);
    };
    conversation.steps.emplace_back(read_step(Place::of(file.number, reg), take)).overlaps = true;
  }
  // Whatever has gone wrong here, read_list() finds out what it was.
  exchange.run({&conversation, 1});
  std::vector<Record> records;
  for (const int reg : registers) {
    if (given.contains(reg))
      records.push_back({from, reg, std::move(given[reg])});
    else
      read_list(exchange, from, file, {{reg, reg}}, [&](const Record& record) { records.push_back(record); });
  }
  return records;
}

std::optional<Record> read_register(Exchange& exchange, Destination from, const ScaleFile& file, int reg) {
  auto records = read_list(exchange, from, file, {.range = {reg, reg}, .rules = {.as_the_maker = true}});
  return records.empty() ? std::nullopt : std::optional(std::move(records.front()));
}

}  // namespace shopwire::maxima
