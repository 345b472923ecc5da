// How a thorough search tests each design point with leads, and follows those that show more of the event.
#include <utility>

#include "methods/local/design_search.hpp"
#include "numeric/special.hpp"

namespace rareprob {

using namespace local;

namespace {

using LeadKind = Lead::Kind;

// The shares of a design point's probability that lie behind its two leads. If the event ends only past the
// deep one, the estimate is under a fifth too high.
constexpr double deep_share = 0.15;
constexpr double shallow_share = 0.6;
// A change of the value that would move the boundary by less than this is none.
constexpr double least_shift = 0.01;
// A doubt about less than this share of the estimate is not worth a warning. At the distance 3, a point has
// that share of the probability of one that is nearer by the margin.
constexpr double warning_share = 0.2;
constexpr double warning_margin = 0.5;
constexpr double least_turn = 0.05;  // of a normal, in radians
constexpr std::size_t most_followed_leads = 16;

}  // namespace

// For a quantile, that at which the point's plane reaches the highest score found.
double DesignSearch::distance_of(const DesignPoint &point) const {
    if (!plan_.radius) return std::abs(point.beta);
    const double lack = best_value() - point.score;
    return *plan_.radius + (lack > 0 ? lack / point.slope : 0);
}

// On the boundary; for a quantile, at the best design point.
double DesignSearch::best_value() const {
    if (!plan_.radius) return 0;
    double best = -infinity;
    for (const DesignPoint &point : ended_) {
        if (point.converged) best = std::max(best, point.score);
    }
    return best;
}

double DesignSearch::nearest_distance() const {
    double nearest = infinity;
    for (const DesignPoint &point : ended_) {
        if (point.converged) nearest = std::min(nearest, distance_of(point));
    }
    return nearest;
}

bool DesignSearch::matters(const DesignPoint &point) const {
    return point.converged && distance_of(point) <= nearest_distance() + relevant_margin;
}

// How far the lead's value is above that of its design point, as a distance.
double DesignSearch::shift_at(const Lead &lead) const {
    const DesignPoint &source = ended_[lead.source];
    return (lead.value - (plan_.radius ? source.score : 0)) / source.slope;
}

bool DesignSearch::is_behind_known_plane(const Vector &point) const {
    return std::ranges::any_of(ended_, [&](const DesignPoint &known) {
        return known.converged && dot(point, unit(known.point)) >= 0.95 * distance_of(known);
    });
}

bool DesignSearch::has_point_past_edge(const Lead &lead) const {
    const Vector &axis = (*plan_.flat_inputs)[lead.flat_input].axis;
    return std::ranges::any_of(ended_, [&](const DesignPoint &known) {
        return known.converged && lead.side * dot(known.point, axis) > lead.edge;
    });
}

// Whether it shows a part of the event that no design point accounts for.
bool DesignSearch::is_open(const Lead &lead) const {
    if (lead.kind == LeadKind::image) return lead.value >= best_value() && !is_behind_known_plane(lead.point);
    return lead.kind == LeadKind::past_flat && matters(ended_[lead.source]) && shift_at(lead) > least_shift &&
           !has_point_past_edge(lead);
}

void DesignSearch::add_lead_behind(std::size_t source, LeadKind kind) {
    const DesignPoint &point = ended_[source];
    const double depth =
        depth_of_share(std::abs(point.beta), kind == LeadKind::deep ? deep_share : shallow_share);
    leads_.push_back(
        {.kind = kind, .point = plus(point.point, sign() * depth, point.direction), .source = source});
}

// The directions in which the latest design point, with those before it, suggests others.
std::vector<Vector> DesignSearch::images_of_latest() const {
    const Vector latest = unit(ended_.back().point);
    std::vector<Vector> images;
    for (const Vector &axis : descent_.forks()) images.push_back(mirrored(latest, axis));
    if (!saddle_.empty()) images.push_back(mirrored(latest, unit(saddle_)));
    if (has_ridge_ || descent_.has_left_a_hollow()) images.push_back(times(latest, -1));
    if (!has_ridge_ && !is_following(LeadKind::image)) return images;
    std::vector<Vector> others;
    for (std::size_t i = 0; i + 1 < ended_.size(); ++i) {
        if (matters(ended_[i])) others.push_back(unit(ended_[i].point));
    }
    if (others.size() >= most_unsought_points) return images;
    const std::vector<Vector> more =
        others.size() == 1 ? quarter_turns(others.front(), latest) : fourth_corners(others, latest);
    images.insert(images.end(), more.begin(), more.end());
    return images;
}

void DesignSearch::add_leads_of_latest() {
    const std::size_t source = ended_.size() - 1;
    const DesignPoint &point = ended_.back();
    if (!matters(point)) return;
    const double reach = std::min(nearest_distance() + 1, farthest);
    if (plan_.flat_inputs) {
        for (Lead &lead : leads_past_flat_parts(*plan_.flat_inputs, point.point, reach)) {
            lead.source = source;
            leads_.push_back(std::move(lead));
        }
    }
    if (point.ending == Descent::Ending::out_of_reach) return;
    add_lead_behind(source, LeadKind::deep);
    if (length(point.point) == 0) return;
    for (const Vector &direction : images_of_latest()) {
        const Vector image = times(unit(direction), reach);
        const auto is_beside = [&](const Lead &lead) {
            return lead.kind == LeadKind::image && distance(lead.point, image) < reach / 10;
        };
        if (!is_behind_known_plane(image) && std::ranges::none_of(leads_, is_beside))
            leads_.push_back({.kind = LeadKind::image, .point = image, .source = source});
    }
}

void DesignSearch::take_lead(double value) {
    Lead &lead = leads_[answered_leads_++];
    lead.value = value;
    if (lead.kind != LeadKind::deep) return;
    // A model that is far from linear behind the point may leave the event and come back.
    const double depth = distance(lead.point, ended_[lead.source].point);
    const double shift = shift_at(lead);
    if (shift >= 0 && (shift < depth / 2 || shift > 2 * depth))
        add_lead_behind(lead.source, LeadKind::shallow);
}

bool DesignSearch::is_following(LeadKind kind) const {
    return followed_lead_ < leads_.size() && leads_[followed_lead_].kind == kind;
}

// Half way from the edge to the sphere through the design point, on that sphere.
Vector DesignSearch::start_past_edge(const Lead &lead) const {
    const Vector &point = ended_[lead.source].point;
    const double radius = length(point);
    if (lead.edge <= 0 || radius <= lead.edge + (plan_.radius ? 0 : 0.5)) return lead.point;
    const Vector &axis = (*plan_.flat_inputs)[lead.flat_input].axis;
    const double score = (lead.edge + radius) / 2;
    const Vector across = unit(plus(point, -dot(point, axis), axis));
    return plus(times(axis, lead.side * score), std::sqrt(radius * radius - score * score), across);
}

// Gives whether there was a lead to call or to follow.
bool DesignSearch::follow_leads() {
    if (answered_leads_ < leads_.size()) {
        stage_ = Stage::leads;
        return true;
    }
    const auto followed = static_cast<std::size_t>(std::ranges::count(leads_, true, &Lead::is_followed));
    if (followed >= most_followed_leads || converged_count() >= std::max(plan_.points, most_unsought_points))
        return false;
    std::optional<std::size_t> highest;
    for (std::size_t i = 0; i < leads_.size(); ++i) {
        const Lead &lead = leads_[i];
        const bool is_in_vain = lead.kind == LeadKind::image && fruitless_ >= most_fruitless_descents;
        if (lead.is_followed || is_in_vain || !is_open(lead)) continue;
        if (!highest || lead.value > leads_[*highest].value) highest = i;
    }
    if (!highest) return false;
    followed_lead_ = *highest;
    Lead &lead = leads_[followed_lead_];
    lead.is_followed = true;
    start_descent(lead.kind == LeadKind::image ? lead.point : start_past_edge(lead));
    if (lead.kind == LeadKind::image && !plan_.has_gradients && !plan_.radius)
        descent_.absorb(lead.value, {});
    return true;
}

// The descent may have slid back on to the flat part, or stopped at a jump. Its last plane from past the edge
// then tells how near the event comes there. It does not if other inputs weigh differently there, as when the
// flat one switches them on.
void DesignSearch::end_following() {
    if (is_following(LeadKind::past_flat)) {
        Lead &lead = leads_[followed_lead_];
        const Plane edge{.site = Vector(dimension_),
                         .normal = times((*plan_.flat_inputs)[lead.flat_input].axis, lead.side)};
        const auto along_edge = [&](const Vector &a) {
            return unit(plus(a, -dot(a, edge.normal), edge.normal));
        };
        const Vector known_normal = along_edge(times(ended_[lead.source].direction, sign()));
        for (const Plane &plane : descent_.planes()) {
            if (dot(plane.site, edge.normal) <= lead.edge) continue;
            const double offset = dot(plane.normal, plane.site) + plane.gap(best_value());
            const std::vector<HalfSpace> sides{{0, std::min(offset, farthest)}, {1, lead.edge}};
            const bool has_turned = distance(along_edge(plane.normal), known_normal) > least_turn;
            lead.least_distance =
                has_turned ? 0 : length(nearest_corner(std::vector{plane, edge}, sides).point);
        }
    }
    followed_lead_ = no_lead;
}

// What the event past the edge may add, as a share of the estimate. The lead lies far out, so its shift is
// about the most that the input can do by itself.
double DesignSearch::hidden_share(const Lead &lead) const {
    const double nearest = nearest_distance();
    const double to_edge = std::max(lead.edge, 0.0);
    const double along_edge = std::sqrt(std::max(std::pow(lead.least_distance, 2) - to_edge * to_edge, 0.0));
    const double distance = std::min(along_edge, distance_of(ended_[lead.source]) - shift_at(lead));
    const auto tail = [](double x) { return normal_tail(Tail::upper, x); };
    return tail(lead.edge) * (tail(distance) / tail(std::min(nearest, farthest)) - 1);
}

SearchFindings DesignSearch::findings() const {
    SearchFindings findings{.step = choice_.step, .noise = choice_.noise};
    // Two points are a pair of twins, and each flat part may add one.
    std::size_t expected_points = std::max<std::size_t>(plan_.points, 2);
    for (const Lead &lead : std::span(leads_).first(answered_leads_)) {
        if (lead.kind == LeadKind::image) {
            if (!lead.is_followed && is_open(lead)) findings.may_have_more_points = true;
        } else if (lead.kind == LeadKind::past_flat) {
            if (has_point_past_edge(lead)) ++expected_points;
            if (is_open(lead) && hidden_share(lead) > warning_share)
                findings.hiding_input = (*plan_.flat_inputs)[lead.flat_input].parts.front().input;
        } else if (plan_.radius ? shift_at(lead) < -least_shift : lead.value < 0) {
            if (distance_of(ended_[lead.source]) <= nearest_distance() + warning_margin)
                findings.ends_behind_point = true;
        }
    }
    const auto count =
        std::ranges::count_if(ended_, [&](const DesignPoint &point) { return matters(point); });
    if (std::cmp_greater(count, expected_points)) findings.may_have_more_points = true;
    return findings;
}

void DesignSearch::archive_leads(Archive &archive) {
    archive.field("leads", leads_);
    archive.field("answered_leads", answered_leads_);
    archive.field("followed_lead", followed_lead_);
    archive.field("has_ridge", has_ridge_);
    archive.field("saddle", saddle_);
    const std::size_t flat_count = plan_.flat_inputs ? plan_.flat_inputs->size() : 0;
    const auto is_whole = [&](const Lead &lead) {
        return lead.point.size() == dimension_ && std::isfinite(length(lead.point)) &&
               lead.source < ended_.size() &&
               (lead.kind != LeadKind::past_flat || lead.flat_input < flat_count);
    };
    archive.require(std::ranges::all_of(leads_, is_whole) && answered_leads_ <= leads_.size() &&
                        (saddle_.empty() || saddle_.size() == dimension_),
                    "the leads of the search");
}

}  // namespace rareprob
