#include "dct/pending_answers.hpp"

namespace shopwire::dct {

bool PendingAnswers::ask(char address, const Transaction& transaction, Duration patience) {
  if (!open_.contains(address))
    open_[address] = {transaction, std::async(std::launch::async, judge_, address, transaction).share()};
  return open_.at(address).verdict.wait_for(patience) == std::future_status::ready;
}

const Transaction* PendingAnswers::open(char address) const {
  const auto found = open_.find(address);
  return found == open_.end() ? nullptr : &found->second.transaction;
}

bool PendingAnswers::is_running(char address) const {
  return open_.contains(address) && open_.at(address).verdict.wait_for(0s) != std::future_status::ready;
}

Verdict PendingAnswers::verdict(char address) const { return open_.at(address).verdict.get(); }

std::string PendingAnswers::addresses() const {
  std::string all;
  for (const auto& entry : open_) all += entry.first;
  return all;
}

}  // namespace shopwire::dct
