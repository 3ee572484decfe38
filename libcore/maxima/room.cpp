#include "maxima/room.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/register_list.hpp"

namespace shopwire::maxima {
namespace {

using Accept = bool (*)(ByteView);

bool anything(ByteView /*data*/) { return true; }
/// A scale may tidy what it stores, but a place that it lacks reads as blank.
bool is_filled(ByteView data) { return text_length(data) > 0; }

std::string advice_on_silence(Place place) {
  return place.segment > 0 ? strf("If it has fewer than {} lines of ingredients, set INGREDIENTS", place.segment)
                           : strf("If it has no plu {}, set LAST_PLU", place.reg);
}

/// Sends a request, and once more if it is refused or its answer is not accepted: that may have been a stray one.
void queue_twice(Conversation& conversation, const Request& request, Accept accept, const TakeData& done,
                 int tries = 2) {
  const auto then = [&conversation, request, accept, done, tries](const Reply& reply) {
    if (!reply.refused() && accept(reply.data)) return done(reply.data);
    if (tries == 1) return done({});
    queue_twice(conversation, request, accept, done, tries - 1);
  };
  const bool reads = request.command == Command::read;
  // It goes before the steps that wait, since those may depend on its result.
  conversation.steps.push_front({.request = request,
                                 .then = then,
                                 .sound = [reads](ByteView data) { return !reads || !data.empty(); },
                                 .advice_on_silence = advice_on_silence(request.place)});
}

/// Tells `done` the highest line up to `line` that the scale gives; 0 if it gives none.
void queue_count(Conversation& conversation, Place line, const std::function<void(int)>& done) {
  if (line.segment == 0) return done(0);
  queue_twice(conversation, {Command::read, line}, anything,
              [&conversation, line, done](const std::optional<Bytes>& found) {
                if (found) return done(line.segment);
                queue_count(conversation, Place::of(line.file, line.reg, line.segment - 1), done);
              });
}

[[noreturn]] void fail_lacking(Destination to, Place line, int lines_given, std::string_view need) {
  const bool refuses = lines_given < line.segment;
  std::string advice = strf("Set INGREDIENTS to the number of lines that it has, which is below {}", line.segment);
  if (refuses)
    advice = strf("If that is all the room it has, set INGREDIENTS={} and keep each text within {} characters",
                  lines_given, lines_given * segment_size - 1);
  if (lines_given == 0) advice = "Check that the scale has ingredients for that PLU, and whether it wants a PASSWORD";
  fail(refuses ? Exit::refused : Exit::no_result,
       strf("{} {} line {} of the ingredients of plu {}, {}; nothing was changed", to,
            refuses ? "refused" : "does not keep", refuses ? lines_given + 1 : line.segment, line.reg, need),
       advice);
}

}  // namespace

void queue_trial(Conversation& conversation, Place place, const Bytes& data, const std::function<void(bool)>& done) {
  const auto try_it = [=, &conversation](const std::optional<Bytes>& old) {
    if (old && is_filled(*old)) return done(true);
    Bytes blank = old.value_or(Bytes(data.size(), ' '));
    blank.resize(data.size());
    const auto put_back = [=, &conversation](const std::optional<Bytes>& found) {
      queue_twice(conversation, {Command::write, place, blank}, anything,
                  [done, kept = found.has_value()](const std::optional<Bytes>&) { done(kept); });
    };
    queue_twice(conversation, {Command::write, place, data}, anything,
                [=, &conversation](const std::optional<Bytes>& taken) {
                  if (!taken) return done(false);
                  queue_twice(conversation, {Command::read, place}, is_filled, put_back);
                });
  };
  queue_twice(conversation, {Command::read, place}, anything, try_it);
}

void queue_ingredients_check(Conversation& conversation, const RecordType& type, const Record& text) {
  const auto needed = static_cast<int>((text_length(text.data) + segment_size - 1) / segment_size);
  const Place last_needed = Place::of(type.file, text.reg, needed);
  // A text is padded to all the lines of INGREDIENTS, so the scale must not refuse any of those either.
  const auto check_padding = [&conversation, last = Place::of(type.file, text.reg, type.segments), needed] {
    if (last.segment == needed) return;
    queue_count(conversation, last, [&conversation, last](int lines) {
      if (lines > 0 && lines < last.segment)
        fail_lacking(conversation.to, last, lines, strf("and {} lines are to be sent", last.segment));
    });
  };
  if (needed == 0) return check_padding();
  const ByteView line = ByteView(text.data).subspan(static_cast<std::size_t>(needed - 1) * segment_size, segment_size);
  queue_trial(conversation, last_needed, Bytes(line.begin(), line.end()), [=, &conversation](bool kept) {
    if (kept) return check_padding();
    queue_count(conversation, last_needed, [=, &conversation](int lines) {
      fail_lacking(conversation.to, last_needed, lines, strf("whose text needs {} lines", needed));
    });
  });
}

void queue_plu_check(Conversation& conversation, const RecordType& type, int plu) {
  const auto check = [&conversation, plu](const std::optional<Bytes>& found) {
    if (found) return;
    fail(Exit::no_result, strf("{} acknowledged plu {}, and does not keep it", conversation.to, plu),
         "It may lack lower PLUs too. Set LAST_PLU to the highest that it has");
  };
  queue_twice(
      conversation, {Command::read, Place::of(type.file, plu, std::min(1, type.segments))},
      [](ByteView data) { return !is_zeros(data); }, check);
}

std::string doubt_about_long_plus(Destination to, std::vector<int> plus) {
  std::erase_if(plus, [](int plu) { return plu <= last_plu_of_tickets; });
  if (plus.empty()) return {};
  const int lowest = std::ranges::min(plus);
  return strf(
      "{}: a ticket has four digits for the PLU, so the sales of plu {} may show as those of plu {}{}. "
      "Keep the numbers below {}",
      to, lowest, lowest % (last_plu_of_tickets + 1),
      plus.size() > 1 ? strf(", and likewise for {} more", plus.size() - 1) : "", last_plu_of_tickets + 1);
}

void require_plu(const Network& network, int plu) {
  if (plu <= network.last_plu.value_or(plu)) return;
  fail(Exit::usage, strf("plu {} is above LAST_PLU, which is {}", plu, *network.last_plu),
       "Correct the PLU's number, or LAST_PLU in PARGAT.INI");
}

}  // namespace shopwire::maxima
