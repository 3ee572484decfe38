#include "base/format.hpp"
#include "doctor/scale_questions.hpp"
#include "maxima/blank.hpp"
#include "maxima/settings.hpp"
#include "maxima/text_check.hpp"

#include <numeric>

namespace shopwire::doctor {
namespace {

using namespace maxima;

bool is_not_zeros(ByteView data) { return !is_zeros(data); }
bool is_empty(ByteView line) { return text_length(line.first(std::min(line.size(), segment_size))) == 0; }
bool is_whole_line(ByteView data) { return data.size() >= segment_size; }

class Lists {
 public:
  Lists(ScaleQuestions& scale, const Network& settings, Checkup& checkup)
      : scale_(scale), settings_(settings), checkup_(checkup) {}

  void examine(int decimals) {
    read_plus();
    examine_file_numbers();
    examine_lengths();
    examine_last_plu();
    examine_ingredients();
    examine_code_page();
    show_articles(decimals);
  }

 private:
  Place plu_place(int plu, int line = 0) const { return Place::of(plu_type_.file, plu, line); }

  /// The first PLUs, and some of the round numbers at which shops begin.
  void read_plus() {
    constexpr int first_plus = 30;
    std::vector<int> numbers(first_plus);
    std::iota(numbers.begin(), numbers.end(), 0);
    numbers.insert(numbers.end(), {100, 101, 102, 200, 201, 500, 1000, 1001, 1002});
    int missing = 0;
    for (const int plu : numbers) {
      Response response = scale_.ask(
          plu_place(plu), [&](ByteView data) { return plu_type_.is_valid(data) || data.size() == plu_size_; });
      missing = response.is_given() ? 0 : missing + 1;
      if (missing == 3) break;
      if (!response.is_given()) continue;
      plu_size_ = response.data.size();
      given_plus_.push_back(plu);
      if (plu_size_ < shortest_plu) continue;
      response.data.resize(std::max(plu_size_, whole_plu));
      const Record record{scale_.to(), plu, std::move(response.data)};
      texts_.add(plu_type_, plu, record.data);
      if (!is_blank_plu(plu_type_, record)) articles_.push_back(record);
    }
  }

  void examine_lengths() {
    Strings too_short;
    Strings lacking;
    Needs needs;
    std::size_t longer = 0;
    for (const RecordType& type : record_types(settings_.model)) {
      if (type.segments > 0 || type.name == "pld" || type.name == "lot" || type.file == batch_file_) continue;
      const Place place = Place::of(type.file, type.has_key() ? 1 : 0);
      const Response response = scale_.ask(place, [&](ByteView data) { return type.is_complete(data); });
      const std::size_t size = response.data.size();
      if (!response.is_given()) {
        lacking.emplace_back(type.title);
      } else if (size < type.least_size()) {
        const bool has_key = is_plu(place) && size >= shortest_plu;
        if (has_key)
          needs.push_back(Need::of(keys().plu_length, static_cast<int>(size), static_cast<int>(settings_.plu_length)));
        if (!has_key || size != settings_.plu_length)
          too_short.push_back(strf("its {} have {} bytes, and {} are needed", type.title, size, type.least_size()));
      }
      // A clock's reply has the century too.
      longer += size > std::max(type.write_size, type.least_size()) + 1 ? 1 : 0;
    }
    if (too_short.size() > needs.size())
      return checkup_.wrong(
          "replies",
          join(too_short, "; ") + ". Jobs that read those will fail: send the doctor's --trace to your maintainer",
          needs);
    if (!too_short.empty()) return checkup_.wrong("replies", too_short.front(), needs);
    checkup_.right("replies",
                   "they are long enough" +
                       (longer > 0 ? strf("; {} are longer than their fields, and the rest is ignored", longer) : "") +
                       (lacking.empty() ? "" : "; it gives no " + join(lacking, ", ")),
                   needs);
  }

  /// The manual's number for the batch texts is the library's for the beef batches. So only a scale that also has the
  /// manual's direct keys is taken to follow the manual.
  void examine_file_numbers() {
    const auto has = [&](int key_file, int batch_file) {
      return std::pair(scale_.ask_patiently(Place::of(key_file, 0)), scale_.ask_patiently(Place::of(batch_file, 0)));
    };
    const auto needs = [&](const Model& model) {
      return Needs{Need::of(keys().key_file, model.key_file, settings_.model.key_file),
                   Need::of(keys().batch_file, model.batch_file, settings_.model.batch_file)};
    };
    for (const Model& model :
         {settings_.model, settings_.model.key_file == Model{}.key_file ? manual_model : Model{}}) {
      const auto [direct_keys, batches] = has(model.key_file, model.batch_file);
      const std::string text =
          strf("its direct keys are file {}, and its batch texts file {}", model.key_file, model.batch_file);
      if (direct_keys.is_given() && batches.is_given()) {
        batch_file_ = model.batch_file;
        return checkup_.compare("files", text, needs(model));
      }
      if (direct_keys.is_given() || (batches.is_given() && model.batch_file != manual_model.batch_file)) break;
    }
    checkup_.unknown(
        "files",
        "it lacks the direct keys or the batch texts, or has them under other numbers than PLD_FILE and LOT_FILE");
  }

  /// A scale might also refuse just the PLUs that are empty.
  bool is_the_end(int last) {
    const int totals = record_type("acpl").file;
    for (const int further : {last + 2, last + 11, last / 100 * 100 + 101, last / 1000 * 1000 + 1001}) {
      if (further <= last_register && scale_.ask(plu_place(further)).is_given()) return false;
    }
    const bool gives_empty_ones = articles_.size() < given_plus_.size() && given_plus_.size() > 1;
    return gives_empty_ones ||
           (scale_.ask(Place::of(totals, last)).is_given() && !scale_.ask(Place::of(totals, last + 1)).is_given());
  }

  void examine_last_plu() {
    if (given_plus_.empty())
      return checkup_.unknown("PLUs", "it gives none of the first PLUs, so it may refuse those that are empty");
    const auto place_of = [&](int plu) { return plu_place(plu); };
    const int last = scale_.find_last(place_of, given_plus_.back(), last_register);
    if (last == last_register && is_zeros(scale_.ask(plu_place(last)).data)) {
      const bool has_others = !is_zeros(scale_.ask(plu_place(given_plus_.front())).data);
      const std::string from =
          has_others ? strf(" above {}", scale_.find_last(place_of, given_plus_.front(), last, is_not_zeros)) : "";
      return checkup_.unknown("PLUs",
                              strf("it sends zeros for the PLUs{} that were tried, which may be empty or missing. "
                                   "Set LAST_PLU to the highest that it has",
                                   from));
    }
    if (last < last_register && !is_the_end(last))
      return checkup_.unknown("PLUs",
                              strf("it gives plu {} and not the next, but that may be a gap and not its end", last));
    const std::string text =
        last == last_register
            ? strf("it has all, up to {}", last)
            : strf("it has them up to {}, and {} the rest", last,
                   scale_.ask(plu_place(last + 1)).kind == Response::Kind::refused ? "refuses" : "is silent about");
    Need need = Need::of(keys().last_plu, last, settings_.last_plu);
    if (settings_.last_plu > last) return checkup_.wrong("PLUs", text, {need});
    if (settings_.last_plu.value_or(last) < last) {
      return checkup_.unknown(
          "PLUs",
          strf("{}; but LAST_PLU keeps backups and closes to {}. Raise it if any article lies above", text,
               *settings_.last_plu),
          {Need::of(keys().last_plu, *settings_.last_plu, settings_.last_plu)});
    }
    if (!settings_.last_plu) need.state = Need::State::optional;
    checkup_.right("PLUs", text, last == last_register ? Needs{} : Needs{need});
  }

  /// Some of the articles, and then other PLUs, that have a first line of ingredients.
  std::vector<int> plus_with_ingredients() {
    constexpr std::size_t most_tried = 5;
    std::vector<int> plus;
    for (const Record& article : articles_) plus.push_back(article.reg);
    std::ranges::copy_if(given_plus_, std::back_inserter(plus),
                         [&](int plu) { return std::ranges::count(articles_, plu, &Record::reg) == 0; });
    plus.resize(std::min(plus.size(), most_tried));
    std::erase_if(plus, [&](int plu) {
      const Bytes line = scale_.ask(plu_place(plu, 1), is_whole_line).data;
      texts_.add(first_line_, plu, line);
      return !is_whole_line(line);
    });
    return plus;
  }

  void examine_ingredients() {
    constexpr int most_lines = ingredient_line_counts.max;
    const int usual = settings_.model.ingredient_lines;
    const std::vector<int> plus = plus_with_ingredients();
    if (plus.empty()) return checkup_.unknown("ingredients", "it gives none for the PLUs that were tried");
    const auto line_of = [&](int line) { return plu_place(plus.front(), line); };
    const int lines = scale_.find_last(line_of, 1, most_lines, is_whole_line);
    const auto goes_on = std::ranges::find_if(plus, [&](int plu) {
      return lines > usual && !is_empty(scale_.ask(plu_place(plu, usual + 1), is_empty).data);
    });
    const std::string overflow =
        goes_on == plus.end() ? "" : strf(", and the text of plu {} goes on after line {}", *goes_on, usual);
    const auto has = [&](int line) {
      return is_whole_line(scale_.ask(plu_place(plus.back(), line), is_whole_line).data);
    };
    if (lines == most_lines || !has(lines) || has(lines + 1)) {
      const std::string text = lines == most_lines ? "it gives any line, also one that it may lack"
                                                   : "its PLUs give different numbers of lines";
      if (!overflow.empty())
        return checkup_.wrong("ingredients",
                              text + overflow + ". Set INGREDIENTS to the number that wmbackup then names");
      return checkup_.unknown(
          "ingredients",
          text + ". Set INGREDIENTS as its manual says; the jobs try the last line before they send a text");
    }
    const auto ends_blank = [&](int plu) { return is_empty(scale_.ask(plu_place(plu, lines), is_whole_line).data); };
    if (lines < usual && std::ranges::none_of(plus, ends_blank)) {
      return checkup_.unknown("ingredients", strf("it gives {} lines, all with text, so it may refuse just the empty "
                                                  "ones. Set INGREDIENTS as its manual says",
                                                  lines));
    }
    Need need = Need::of(keys().ingredient_lines, lines, usual);
    const bool has_spare_lines = lines > usual && overflow.empty();
    if (has_spare_lines) need.state = Need::State::optional;
    checkup_.compare("ingredients",
                     strf("it has {} lines{}{}", lines, overflow,
                          has_spare_lines ? strf(", of which INGREDIENTS uses {}", usual) : ""),
                     {need});
  }

  void read_texts() {
    constexpr int most_of_each = 11;
    for (const char* name : {"ca", "fim", "fam", "vn"}) {
      const RecordType type = record_type(name);
      for (int reg = 0; reg <= std::min(type.defaults.last, most_of_each); ++reg) {
        const Response text = scale_.ask(Place::of(type.file, reg));
        if (!text.is_given() && reg > 0) break;
        texts_.add(type, reg, text.data);
      }
    }
  }

  void examine_code_page() {
    read_texts();
    const std::vector<TextCheck::Sample> samples = texts_.samples();
    if (samples.empty()) {
      return checkup_.unknown("code page",
                              "no text that was read has an accent that tells. Type a word with ñ into a heading or a "
                              "vendor's name at the scale, and run the doctor again");
    }
    const Charset shown = charset_ = samples.front().garbling.charset;
    const auto other = std::ranges::find_if(samples, [&](const auto& each) { return each.garbling.charset != shown; });
    if (other != samples.end()) {
      charset_ = scale_.charset();
      return checkup_.wrong("code page",
                            strf("it has texts in both: {}, and {}. Set SCALE_CHARSET to the one that the display "
                                 "shows rightly, and send the other texts again",
                                 describe(samples.front()), describe(*other)));
    }
    const bool agrees = shown == scale_.charset();
    const auto is_of_articles = [&](const auto& each) {
      return each.list == plu_type_.title || each.list == first_line_.title;
    };
    if (agrees && std::ranges::all_of(samples, is_of_articles)) {
      return checkup_.unknown(
          "code page", strf("its articles read well in {}, but our own jobs may have sent them so. If the display "
                            "does not show {}, set the other SCALE_CHARSET and send them again",
                            charset_name(shown), quote(samples.front().garbling.meant)));
    }
    const Need need{"", std::string(keys().charset.name), charset_name(shown),
                    agrees ? Need::State::met : Need::State::unmet};
    checkup_.compare("code page",
                     agrees ? strf("its {} read well in {}, such as {}", samples.front().list, need.value,
                                   quote(samples.front().garbling.meant))
                            : describe(samples.front()),
                     {need});
  }

  void show_articles(int decimals) {
    constexpr std::size_t most_shown = 3;
    const Field& price = plu_type_.field("price");
    std::erase_if(articles_, [&](const Record& plu) { return read_number(price, plu.data).value_or(0) == 0; });
    if (articles_.empty())
      return checkup_.unknown("decimals",
                              "none of the first PLUs has a price. Enter plu 1 at the scale and run the doctor again, "
                              "or compare a price that 'wmexport' writes with the display");
    articles_.resize(std::min(articles_.size(), most_shown));
    for (const Record& plu : articles_) {
      checkup_.unknown("article", strf("plu {} is {} at {}", plu.reg,
                                       quote(plu_type_.to_row(plu, charset_)[plu_type_.first_field()]),
                                       amount_text(read_number(price, plu.data).value(), decimals)));
    }
    Strings others;
    for (int other = keys().decimals.type.min; other <= keys().decimals.type.max; ++other) {
      if (other != decimals)
        others.push_back(
            strf("DECIMALS={} for {}", other, amount_text(read_number(price, articles_[0].data).value(), other)));
    }
    checkup_.unknown("decimals", strf("compare those with the display. If plu {} differs, set {}", articles_[0].reg,
                                      join(others, ", ")));
  }

  ScaleQuestions& scale_;
  const Network& settings_;
  Checkup& checkup_;
  const RecordType plu_type_ = record_type("pl");
  const RecordType first_line_ = record_type("pli", {1});
  Charset charset_ = scale_.charset();  ///< As its texts have shown it.
  int batch_file_ = settings_.model.batch_file;
  std::vector<int> given_plus_;
  std::vector<Record> articles_;  ///< Those of them that are not empty.
  std::size_t plu_size_ = SIZE_MAX;
  TextCheck texts_;
};

}  // namespace

void examine_lists(ScaleQuestions& scale, const Network& settings, int decimals, Checkup& checkup) {
  Lists(scale, settings, checkup).examine(decimals);
}

}  // namespace shopwire::doctor
