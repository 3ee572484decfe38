#include "sim/dct/multidrop.hpp"

#include <utility>

#include "base/error.hpp"
#include "dct/exchange.hpp"

#include "config/value_types.hpp"

namespace shopwire::sim {

using namespace dct;

OperatorAction OperatorAction::parse(std::string_view line) {
  const Strings parts = command_words(line);
  if (parts.size() < 2)
    fail(Exit::usage, "a line is an address, then badge, key, validate or lose, then what is entered");
  if (lower(parts[1]) == "lose" && parts.size() == 3) {
    return {require_addresses("the address", parts[0]).front(),
            0,
            {},
            require_choice("what is lost", parts[2], {"clock", "memory"}) == 0};
  }
  enum class Verb { badge, key, validate };
  const Choice<Verb> verbs{{"badge", Verb::badge}, {"key", Verb::key}, {"validate", Verb::validate}};
  const Verb verb = verbs.parse("the action", parts[1]);
  if ((verb == Verb::key && parts.size() < 3) || (verb == Verb::validate && parts.size() != 4))
    fail(Exit::usage, "key takes a number, and validate a name and data");
  OperatorAction action{require_addresses("the address", parts[0]).front(),
                        verb == Verb::badge ? DctTerminal::badge_record
                        : verb == Verb::key ? require_int("the key", parts[2], 1, 64)
                                            : 0};
  for (const std::string& input : std::span(parts).subspan(verb == Verb::key ? 3 : 2))
    action.inputs.push_back(require_text("an entry", input, 99));
  return action;
}

Multidrop::Multidrop(MultidropOptions options) : options_(std::move(options)), dice_(options_.seed) {
  for (const char address : options_.addresses) terminals_.try_emplace(address, address, options_.terminal, dice_);
  for (OperatorAction& action : std::exchange(options_.actions, {}))
    waiting_[action.address].push_back(std::move(action));
}

std::size_t Multidrop::split(std::string_view bytes) const { return split_frames(bytes); }

void Multidrop::operate(Instant now) {
  for (auto& [address, terminal] : terminals_) {
    terminal.tick(now);
    for (auto& actions = waiting_[address]; !actions.empty() && dice_.chance(options_.action_rate);
         actions.pop_front()) {
      const OperatorAction& action = actions.front();
      if (action.power_cut_keeps_files) {
        terminal.lose_power(*action.power_cut_keeps_files);
        continue;
      }
      if (!(action.record == 0 ? terminal.ask_validation(action.inputs[0], action.inputs[1], now)
                               : terminal.start_program(action.record, action.inputs, now)))
        break;
    }
  }
}

Strings Multidrop::answer(std::string_view bytes, Instant now) {
  DctTerminal* last_speaker = std::exchange(speaker_, nullptr);
  if (bytes == std::string{ack} && last_speaker != nullptr) last_speaker->acknowledged();
  const auto frame = parse_host_frame(bytes);
  if (!frame) return {};
  operate(now);
  if (frame->address == broadcast && frame->body && !frame->body->empty() && Traits::of(*frame->body).broadcastable) {
    for (auto& [address, terminal] : terminals_) terminal.command(*frame->body, true, now);
  }
  const auto found = terminals_.find(frame->address);
  if (found == terminals_.end()) return {};
  if (!frame->body || bytes.size() > options_.terminal.quirks.longest_frame) return {{nak}};
  speaker_ = &found->second;
  const std::string reply = frame->body->empty() ? speaker_->poll(now) : speaker_->command(*frame->body, false, now);
  return reply.empty() ? Strings{} : Strings{reply};
}

void Multidrop::restart() {
  speaker_ = nullptr;
  for (auto& [address, terminal] : terminals_) terminal.reset(false);
}

}  // namespace shopwire::sim
