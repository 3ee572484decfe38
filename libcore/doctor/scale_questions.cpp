#include "doctor/scale_questions.hpp"

#include "base/format.hpp"

namespace shopwire::doctor {

using namespace maxima;
using Kind = Response::Kind;

int ScaleQuestions::requests_left() const {
  constexpr int most_requests = 480;
  return most_requests - sent_;
}

Response ScaleQuestions::ask_once(Place place, std::optional<Duration> patience) {
  const auto read = [&] {
    const Step step{
        .request = {Command::read, place}, .resend = patience ? Resend::never : Resend::quickly, .patience = patience};
    Reply reply = exchange_.ask(to_, step);
    has_bare_refusals = has_bare_refusals || (names_no_request(reply) && reply.place != place);
    return reply.refused() ? Response{Kind::refused} : Response{Kind::given, std::move(reply.data)};
  };
  return result_or({}, read,
                   [](const Error& error) { return error.code == Exit::silent || error.code == Exit::garbled; });
}

void ScaleQuestions::require_ready() {
  constexpr int most_tries = 5;
  Response response = ask_once(known_);
  for (int tries = 1; !response.is_given(); ++tries) {
    if (tries == most_tries) {
      fail(response.kind == Kind::refused ? Exit::refused : Exit::silent,
           strf("{} now {} what it gave before", to_, response.kind == Kind::refused ? "refuses" : "is silent about"),
           "It may be busy, or have restarted. Run the doctor again");
    }
    if (tries > 1) exchange_.discard(network().timeout);
    response = ask_once(known_, long_wait_);
  }
}

Response ScaleQuestions::ask(Place place, const Sound& sound) {
  Response first = ask_once(place);
  if (first.is_given() && (!sound || sound(first.data))) return first;
  if (!first.is_given()) require_ready();
  Response again = ask_once(place);
  // On a network that has lost something, silence means less.
  for (int more = lost > 0 ? 3 : 0; more > 0 && again.kind == Kind::silent; --more) again = ask_once(place);
  if (again.is_given() && !first.is_given()) ++(first.kind == Kind::refused ? stray_refusals : lost);
  return again.is_given() || first.kind == Kind::silent ? again : first;
}

Response ScaleQuestions::ask_patiently(Place place, const Sound& sound) {
  Response response = ask(place, sound);
  if (response.kind != Kind::silent) return response;
  response = ask_once(place, long_wait_);
  lost += response.is_given() ? 1 : 0;
  return response;
}

int ScaleQuestions::find_last(const std::function<Place(int)>& place_of, int given, int most, const Sound& sound) {
  const auto is_there = [&](const Response& response) {
    return response.is_given() && (!sound || sound(response.data));
  };
  if (is_there(ask(place_of(most), sound))) return most;
  constexpr int most_rounds = 3;
  for (int round = 0; round < most_rounds && given < most; ++round) {
    for (int missing = most; missing - given > 1;) {
      // Most lists are far shorter than they could be, and an answer costs less than a missing one.
      const int next = given + std::max(1, (missing - given) / (missing > 16 * (given + 8) ? 8 : 2));
      (is_there(ask(place_of(next), sound)) ? given : missing) = next;
    }
    if (!is_there(ask_patiently(place_of(given + 1), sound))) break;
    ++given;
  }
  return given;
}

}  // namespace shopwire::doctor
