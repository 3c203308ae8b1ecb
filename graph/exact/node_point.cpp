#include "graph/exact/node_point.hpp"

#include <algorithm>

#include "graph/exact/bytes.hpp"

namespace specbundle::graph {
namespace {

constexpr float kEntrySteps = 127;
// A multiplier is stored as its logarithm, which covers 2^-16 to 2^5 in steps of 6%.
constexpr float kStepsPerOctave = 12;
constexpr float kOctavesBelowOne = 16;

}  // namespace

NodePoint NodePoint::random(int order, Random& random) {
  NodePoint point{order, order <= 60 ? 16 : order <= 160 ? 24 : order <= 300 ? 32 : 48};
  if (TUNE(WIDTH, 0) > 0) point.width = TUNE(WIDTH, 0);
  const Factor start = dense::gaussian(order, point.width, random);
  point.rows.assign(start.data(), start.data() + start.size());
  for (int row = 0; row < order; ++row) point.normalise_row(row);
  return point;
}

void NodePoint::normalise_row(int row) {
  const std::span entries = std::span(rows).subspan(Index{row} * width, width);
  float squares = 0;
  for (const float entry : entries) squares += entry * entry;
  if (squares == 0) entries[0] = squares = 1;
  for (float& entry : entries) entry /= std::sqrt(squares);
}

std::string NodePoint::pack() const {
  ByteWriter out;
  out.count(width);
  for (const float entry : rows) out.byte(static_cast<unsigned>(entry * kEntrySteps + 128.5F));
  out.count(inequalities.size());
  for (const Inequality& inequality : inequalities) {
    const float level = kStepsPerOctave * (std::log2(inequality.multiplier) + kOctavesBelowOne) + 0.5F;
    out.byte(level > 0 ? static_cast<unsigned>(std::min(level, 255.0F)) : 0);
    out.byte(inequality.size / 2);
    for (int previous = 0; const Member member : inequality.members())
      out.count(member - 2 * std::exchange(previous, row_of(member)));
  }
  out.bytes.shrink_to_fit();
  return std::move(out.bytes);
}

NodePoint NodePoint::unpack(std::string_view bytes, int order) {
  ByteReader in(bytes);
  NodePoint point{order, static_cast<int>(in.count(48))};
  ByteReader::expect(point.width >= 16 && point.width % 8 == 0 && point.width != 40);
  point.rows.resize(Index{order} * point.width);
  for (float& entry : point.rows) entry = static_cast<float>(in.byte()) - 128;
  for (int row = 0; row < order; ++row) point.normalise_row(row);
  point.inequalities.resize(in.length());
  for (Inequality& inequality : point.inequalities) {
    inequality.multiplier = std::exp2(static_cast<float>(in.byte()) / kStepsPerOctave - kOctavesBelowOne);
    inequality.size = 2 * in.count(Inequality::kMostMembers / 2) + 1;
    for (int previous = 0; Member & member : inequality.members()) {
      member = 2 * previous + in.count(2 * (order - previous) - 1);
      previous = row_of(member);
    }
  }
  return point;
}

void NodePoint::apply(Merge merge) {
  const auto dropped = rows.begin() + Index{merge.drop} * width;
  for (int k = 0; k < width; ++k) rows[merge.keep * width + k] += merge.opposite ? -dropped[k] : dropped[k];
  rows.erase(dropped, dropped + width);
  --order;
  normalise_row(merge.keep);
  for (Inequality& inequality : inequalities) {
    for (Member& member : inequality.members()) {
      if (row_of(member) == merge.drop) {
        member = member_of(merge.keep, (sign_of(member) < 0) != merge.opposite);
      } else if (row_of(member) > merge.drop) {
        member -= 2;
      }
    }
    inequality.normalise();
  }
  std::erase_if(inequalities, [](const Inequality& inequality) { return inequality.size == 1; });
  sort_and_join(inequalities);
}

Factor NodePoint::factor() const {
  Factor result(order, width);
  std::ranges::copy(rows, result.data());
  return result;
}

}  // namespace specbundle::graph
