#include "maxima/ingredients_reader.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/blank.hpp"

namespace shopwire::maxima {
namespace {

int lines_in(std::size_t bytes) { return static_cast<int>((bytes + segment_size - 1) / segment_size); }

/// Whoever writes a text ends it with a zero byte, in the last place that INGREDIENTS gives it. A scale may also fill
/// what it does not use with zeros.
bool is_closed(ByteView text) {
  const ByteView last_line = text.last(segment_size);
  return text_length(text) == 0 || is_zeros(last_line) || (text.back() == 0 && last_line[segment_size - 2] != 0);
}

}  // namespace

ListEnd IngredientsReader::read_lines(int plu, const ListOptions& options, Bytes& text) {
  static const int plu_file = record_type("pli").file;
  const auto queue = [&](Conversation& conversation, int line, const TakeData& take) {
    conversation.steps.emplace_back(read_step(Place::of(plu_file, plu, line), take)).overlaps = true;
  };
  // The manual's 1,024 characters end in the middle of a line, so a short one may be right.
  const ScaleFile lines{.number = plu_file,
                        .register_name = strf("the ingredients of plu {}, line", plu),
                        .is_valid = [](ByteView data) { return data.size() >= segment_size; },
                        .queue_read = queue,
                        .highest_register = most_lines_};
  return read_list(exchange_, from_, lines, options, [&](const Record& line) {
    text.insert(text.end(), line.data.begin(), line.data.end());
    text.resize(static_cast<std::size_t>(line.reg) * segment_size, ' ');
  });
}

void IngredientsReader::read_further_lines(int plu, Bytes& text) {
  const std::size_t usual_size = text.size();
  const auto is_past_the_text = [&](const Record& line) {
    return is_zeros(line.data) || (text.size() > usual_size && is_closed(text));
  };
  const ListEnd end = read_lines(plu,
                                 {.range = {lines_in(usual_size) + 1, most_lines_},
                                  .all_needed = true,
                                  .rules = {.stops_at = is_past_the_text, .looks_ahead = true}},
                                 text);
  // The lines of one PLU could end early for a reason of their own.
  if (end != ListEnd::stop && std::exchange(last_end_, lines_in(text.size())) == lines_in(text.size()))
    most_lines_ = last_end_;
  if (text_length(text) > usual_size) lines_needed_ = std::max(lines_needed_, lines_in(text.size()));
}

std::optional<Bytes> IngredientsReader::read(int plu) {
  if (has_no_more_texts_) return {};
  const int usual_lines = exchange_.network().model.ingredient_lines;
  Bytes text;
  const ListEnd end = read_lines(plu, {.range = {1, usual_lines}, .needed = {usual_lines}, .all_needed = true}, text);
  // A scale may have ingredients for some PLUs only. Where it says so by silence, each of them would cost a time-out.
  has_no_more_texts_ = text.empty() && end == ListEnd::silent;
  if (text.empty()) return {};
  if (const int lines = lines_in(text.size()); lines < usual_lines) {
    fail(end == ListEnd::silent ? Exit::silent : Exit::refused,
         strf("{} {} line {} of the ingredients of plu {}", from_,
              end == ListEnd::silent ? "does not answer for" : "refused", lines + 1, plu),
         has_given_all_lines_ ? "Send that PLU's ingredients again with wmsync or wmpliw"
                              : strf("If that is all the room it has, set INGREDIENTS={}", lines));
  }
  has_given_all_lines_ = true;
  if (!is_closed(text)) read_further_lines(plu, text);
  return text;
}

}  // namespace shopwire::maxima
