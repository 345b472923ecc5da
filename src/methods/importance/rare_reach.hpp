// Sends some draws into the rare parts of the inputs' laws. The law that was found knows nothing of them if
// its search stayed on the flat stretches before them.
//
// In such a part, the other inputs need go only some of the way towards the event that was found, or none
// of it. So the draws there are spread along the line from the origin to that event. If they hit, their
// weights show it, and the next fit follows them.
#pragma once

#include "methods/importance/given_law.hpp"
#include "methods/rare_parts.hpp"

namespace rareprob {

class RareReach {
public:
    explicit RareReach(const InputMap &inputs);

    // The most that `extended` takes from a law.
    [[nodiscard]] double share() const;
    [[nodiscard]] Mixture extended(const Mixture &law) const;
    // The parts that so many `draws` of the extended law leave unexplored.
    [[nodiscard]] std::vector<RarePart> unexplored(const Mixture &law, std::int64_t draws) const;
    // And those that the user's law seldom reaches.
    [[nodiscard]] std::vector<RarePart> unexplored(const GivenLaw &law) const;

private:
    // The unit vector along which a part's input grows towards it.
    [[nodiscard]] std::vector<double> axis_of(const RarePart &part) const;
    // The parts that may matter to an event with these centres, and that do not yet hold them.
    [[nodiscard]] std::vector<RarePart> missed_by(const PointMatrix &centres) const;

    const InputMap &inputs_;
    std::vector<RarePart> parts_;
    PointMatrix scores_of_axes_;  // under a copula: the normal scores at each unit point of standard space
};

}  // namespace rareprob
