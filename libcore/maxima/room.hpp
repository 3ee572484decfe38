#pragma once

#include "base/reporter.hpp"
#include "maxima/exchange.hpp"

// Finding out whether a scale has room for something. An acknowledgement does not show that, since a scale may
// acknowledge a write to a PLU or a line that it lacks. These steps overlap no others.

namespace shopwire::maxima {

/// Adds the steps that tell `done` whether the scale keeps `data` at that place, and leave it as it was. If the place
/// is blank, they write the data, read it back, and put back what was there. `data` must not be blank.
void queue_trial(Conversation& conversation, Place place, const Bytes& data,
                 const std::function<void(bool kept)>& done);

/// Adds the steps that end the conversation unless the scale has room for these ingredients, of the type "pli". They
/// should be the longest that are to be sent.
void queue_ingredients_check(Conversation& conversation, const RecordType& type, const Record& text);

/// For after a write: adds the steps that end the conversation if that PLU reads as one that the scale lacks.
void queue_plu_check(Conversation& conversation, const RecordType& type, int plu);

/// Empty unless some of the PLUs have more digits than a ticket has room for.
std::string doubt_about_long_plus(Destination to, std::vector<int> plus);

/// A usage error if LAST_PLU says that the scale has no such PLU.
void require_plu(const Network& network, int plu);

}  // namespace shopwire::maxima
