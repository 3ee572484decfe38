#include <algorithm>
#include <deque>
#include <utility>

#include "explain/family.hpp"
#include "maxima/blank.hpp"
#include "maxima/logos_and_labels.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_erasing.hpp"

namespace shopwire::explain {
namespace {

using namespace maxima;

std::string fields_of(const RecordType& type, ByteView data, Charset charset) {
  if (!type.is_complete(data))
    return strf("too short, with {} bytes where {} are needed: {}", data.size(), type.least_size(), to_hex(data));
  std::string text =
      named_fields(type.layout(), type.to_row({{}, 0, Bytes(data.begin(), data.end())}, charset), type.first_field());
  if (!type.is_valid(data)) text += " (a value fits no column)";
  const ByteView rest = data.subspan(type.least_size());
  return text_length(rest) == 0 ? text : strf("{}, and then {}", text, to_hex(rest));
}

std::string grand_total_words(int option) {
  Strings cleared;
  int bit = 1;
  for (const char* part : {"vendors", "PLUs", "tickets", "storehouse"}) {
    if ((option & std::exchange(bit, 2 * bit)) != 0) cleared.emplace_back(part);
  }
  return option == 0 ? "unblock the vendors" : strf("grand total {}, which clears: {}", option, join(cleared, ", "));
}

class Scales : public Family {
 public:
  Scales(const Config& config, const std::string& file)
      : types_(record_types(read_model(config))),
        charset_(config.get(keys().charset)),
        configured_version_(config.get(keys().ticket_version)),
        file_(upper(show(to_path(file).filename()))) {}

  bool recognises(std::string_view bytes) const override {
    return parse_request(bytes_of(bytes)).has_value() || parse_reply(bytes_of(bytes)).value_or(Reply{}).place;
  }

  Strings explain(Direction /*direction*/, std::string_view bytes) override {
    if (const auto reply = parse_reply(bytes_of(bytes))) return {reply_words(*reply) + dialect_mark(reply->dialect)};
    if (const auto request = parse_request(bytes_of(bytes)))
      return {request_words(*request) + dialect_mark(request->dialect)};
    // What is left of a damaged frame may still hold a password.
    constexpr std::size_t head = 4;
    const bool is_password = bytes.size() > head && bytes[head - 1] == static_cast<char>(Command::password);
    return {is_password ? noise(bytes.substr(0, head)) + " and a password" : noise(bytes)};
  }

  std::optional<std::string> explain_stored(std::string_view name, std::string_view bytes) override {
    if (name.find(", ticket line ") != std::string_view::npos) return ticket_words(bytes_of(bytes));
    const bool is_bare = name.starts_with("register ");
    for (const RecordType& type : types_) {
      if (is_bare ? file_.starts_with(upper(type.name) + "R.")
                  : name.find(strf(", {}, register ", type.title)) != std::string_view::npos)
        return fields_of(type, bytes_of(bytes), charset(Dialect::library));
    }
    return is_bare ? std::optional(to_hex(bytes_of(bytes))) : std::nullopt;
  }

 private:
  struct Asked {
    AddressedRequest addressed;
    bool is_answered = false;
  };

  static std::string dialect_mark(Dialect dialect) { return dialect == Dialect::manual ? " (manual's dialect)" : ""; }
  Charset charset(Dialect dialect) const { return charset_.value_or(charset_of(dialect)); }

  const RecordType* type_at(Place place) const {
    const auto found = std::ranges::find_if(types_, [&](const RecordType& type) {
      return type.file == place.file && (type.is_by_plu() ? (type.segments > 0) == (place.segment > 0) : true);
    });
    return found == types_.end() ? nullptr : &*found;
  }

  std::string place_words(Place place) const {
    if (place == version_place) return "the version";
    if (place == line_count_place) return "the count of ticket lines";
    if (place.file == ticket_file) return strf("ticket line {}", place.reg);
    if (place.file == label_file) return strf("label {}, block {}", place.segment, place.reg);
    for (const LogoType& logo : {top_logo, bottom_logo}) {
      if (place.file == logo.file) return strf("{}, row {}", logo.title, place.reg);
    }
    const RecordType* type = type_at(place);
    const std::string segment =
        place.segment == 0 ? ""
                           : strf(", {} {}", type != nullptr && type->segments > 0 ? "line" : "segment", place.segment);
    if (type == nullptr) return strf("file {}, register {}{}", place.file, place.reg, segment);
    return type->has_key() ? strf("{}, {} {}{}", type->title, type->key.name, place.reg, segment)
                           : strf("the {}", type->title);
  }

  /// Without a version, the layout is the one in which the line makes sense.
  std::string ticket_words(ByteView data) const {
    const std::array line{Record{{}, 2, Bytes(data.begin(), data.end())}};
    const auto version = configured_version_ ? configured_version_ : told_version_;
    const bool is_older =
        version ? *version < newer_version : misreading_of(line, newer_) && !misreading_of(line, older_);
    const TicketTypes& types = is_older ? older_ : newer_;
    if (is_zeros(data)) return strf("{} zeros", data.size());
    const RecordType& type = types.operation.is_complete(data) ? types.of(data) : types.operation;
    const bool other_fits = misreading_of(line, types) && !misreading_of(line, is_older ? newer_ : older_);
    return strf(
        "{}: {}{}", type.title, fields_of(type, data, Charset::windows1252),
        other_fits ? strf(" (it makes sense with TICKET_VERSION={})", is_older ? newer_version : older_version) : "");
  }

  std::string data_words(Place place, ByteView data, Dialect dialect) {
    const auto as_text = [&] {
      return strf("'{}'", decode_text(chars_of(data).substr(0, text_length(data)), charset(dialect)));
    };
    if (place == version_place) {
      told_version_ = version_in(data);
      return as_text();
    }
    if (place == line_count_place) return strf("{} ({})", line_count_in(data), to_hex(data));
    if (place.file == ticket_file) return ticket_words(data);
    const RecordType* type = type_at(place);
    if (type == nullptr) return to_hex(data);
    return type->segments > 0 ? as_text() : fields_of(*type, data, charset(dialect));
  }

  std::string command_words(const Request& request) const {
    switch (request.command) {
      case Command::block: return "block the vendors";
      case Command::grand_total: return grand_total_words(request.place.segment);
      case Command::password: return "the password";
      case Command::read: return "read " + place_words(request.place);
      case Command::write: break;
    }
    return request.place == line_count_place ? "erase all tickets" : "write " + place_words(request.place);
  }

  std::string request_words(const AddressedRequest& addressed) {
    constexpr std::size_t most_remembered = 256;
    const Request& request = addressed.request;
    const auto earlier = std::ranges::find_if(asked_, [&](const Asked& each) {
      const Request& other = each.addressed.request;
      return each.addressed.to == addressed.to && other.command == request.command && other.place == request.place &&
             other.data == request.data;
    });
    const bool is_repeat = earlier != asked_.end() && !earlier->is_answered;
    if (earlier != asked_.end()) asked_.erase(earlier);
    asked_.push_front({addressed});
    if (asked_.size() > most_remembered) asked_.pop_back();
    std::string text = strf("{}: {}", addressed.to, command_words(request));
    if (request.command == Command::write)
      text +=
          ": " + (request.place == line_count_place ? to_hex(ByteView(request.data).first(text_length(request.data)))
                                                    : data_words(request.place, request.data, addressed.dialect));
    return is_repeat ? text + " (repeat)" : text;
  }

  std::string reply_words(const Reply& reply) {
    const std::string who = strf("terminal {}", reply.terminal);
    const auto asked =
        std::ranges::find_if(asked_, [&](const Asked& each) { return answers(reply, each.addressed.request); });
    const bool is_known = asked != asked_.end();
    const std::string mark = !is_known                                 ? " (not asked for)"
                             : std::exchange(asked->is_answered, true) ? " (repeat)"
                                                                       : "";
    if (names_no_request(reply) && (!is_known || reply.place != asked->addressed.request.place))
      return who + " refuses, without saying what";
    // What a refusal repeats may be a password, so it is shown only through its request.
    if (reply.refused())
      return strf("{} refuses{}{}", who, is_known ? ": " + command_words(asked->addressed.request) : "", mark);
    if (!reply.place) return who + ": a reply that is cut short";
    const auto is_for = [&](Command command) {
      return answers(reply,
                     {command, Place::of(reply.place->file, reply.place->reg,
                                         command == Command::grand_total ? reply.place->file : reply.place->segment)});
    };
    if (is_for(Command::read))
      return strf("{}: {}: {}{}", who, place_words(*reply.place), data_words(*reply.place, reply.data, reply.dialect),
                  mark);
    if (is_for(Command::block))
      return strf("{}: blocked; tickets remain: {}; count of grand totals: {}{}", who,
                  reply.place->file == '1' ? "yes" : "no", reply.place->segment, mark);
    const std::string done = is_for(Command::write)      ? command_words({Command::write, *reply.place})
                             : is_for(Command::password) ? "the password"
                                                         : grand_total_words(reply.place->file);
    return strf("{} acknowledges: {}{}", who, done, mark);
  }

  std::vector<RecordType> types_;
  TicketTypes older_{older_version};
  TicketTypes newer_{newer_version};
  std::optional<Charset> charset_;
  std::optional<int> configured_version_;
  std::optional<int> told_version_;
  std::string file_;
  std::deque<Asked> asked_;  ///< The latest first.
};

}  // namespace

std::unique_ptr<Family> scale_family(const Config& config, const std::string& file) {
  return std::make_unique<Scales>(config, file);
}

}  // namespace shopwire::explain
