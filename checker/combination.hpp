// A node's bound. To a multiple of the objective it adds facts, each of which is not negative at any solution of the
// node. The sum is  constant + the sum of w(i, j) d(i, j),  and then has a plain bound or a semidefinite one.
// With K parts, let X(i, j) = 1 - d(i, j) K / (K - 1). That is the Gram matrix of corners of a simplex, so it is psd.
#pragma once

#include "node.hpp"

namespace check {

/// A sparse vector on the groups.
using Form = std::vector<std::pair<int, Number>>;

inline int sign_of(Member member) { return member % 2 == 0 ? 1 : -1; }

/// The most that the sum of b(i) b(j) d(i, j) over the pairs can be, for whole numbers b with this sum. It is half of
/// what the square of that sum exceeds the squares of the parts' sums by, and those are least if they are even.
inline long most_apart(long sum, long parts) {
  const long share = std::abs(sum) / parts, larger = std::abs(sum) % parts;
  return (sum * sum - larger * (share + 1) * (share + 1) - (parts - larger) * share * share) / 2;
}

class Combination {
 public:
  /// Reads the objective's factor, the facts, and what ends them.
  Combination(Groups& groups, Reader& in) : groups_(groups), in_(in), scale_(in.number()) {
    rule(scale_ >= 0, "the objective has a negative factor");
    places_.reserve(2 * groups.piece.objective.size());
    for (const auto& [u, v, weight] : groups.piece.objective)
      add_differing(groups.node.members[u], groups.node.members[v], scale_ * weight);
    while (!(is_plain_ = in.take("plain")) && !in.take("diagonal")) add_fact(in.word());
    if (!is_plain_) constant_ += semidefinite_bound();
    for (const Entry& entry : entries_) constant_ += gain(entry.value);  // Each d takes its better value.
  }

  [[nodiscard]] Bound bound() const { return bound_of(constant_); }

  /// Of the labellings that break the tie.
  [[nodiscard]] Bound bound_without(Tie tie) const {
    need(is_plain_, "only a plain bound can fix a pair");
    const auto found = places_.find(key_of(tie.first, tie.second / 2));
    const Number weight = found == places_.end() ? Number() : entries_[found->second].value;
    return bound_of(constant_ - gain(weight) + (tie.second % 2 == 0 ? weight : 0));
  }

 private:
  static long key_of(int i, int j) { return long{std::min(i, j)} << 32U | std::max(i, j); }

  // Without the objective, a sum of facts that is negative shows that the node has no solution.
  [[nodiscard]] Bound bound_of(const Number& most) const {
    rule(scale_ != 0 || most < 0, "the facts alone do not contradict each other");
    return scale_ != 0 ? Bound(most / scale_) : Bound();
  }

  void add_fact(const std::string& kind) {
    if (kind == "clique") return add_clique();
    if (kind == "null") {
      const Form null = read_null();
      Form other;
      for (int group = 0; group < groups_.count; ++group) other.emplace_back(group, in_.number());
      std::erase_if(other, [](const auto& term) { return term.second == 0; });
      return add_product(null, other, 1);
    }
    if (kind != "cycle" && kind != "row" && kind != "product") in_.fail("expected a fact, 'plain' or 'diagonal'");
    const Number multiplier = in_.number();
    rule(multiplier >= 0, "a multiplier is negative");
    if (kind == "cycle") return add_cycle(multiplier);
    if (kind == "row") return add_row(multiplier, read_row());
    const Form side = form_of(read_row());
    if (in_.take("row")) return add_product(side, form_of(read_row()), multiplier);
    const Member member = in_.index(groups_.sizes.size());  // It stands for twice 1 - x, or if it is odd for twice x.
    add_product(side, {{0, 1}, {member / 2, sign_of(member)}}, multiplier);
  }

  /// Let M have the weights off its diagonal. If M plus multiples of a a' is psd, for null vectors a, then <M, X> >= 0.
  /// That sum is psd if [M, a; a', -1 / t] has no more negative eigenvalues than its corner (Haynsworth).
  Number semidefinite_bound() {
    Matrices matrix{groups_.count, std::exchange(entries_, {})};
    Number weights, trace;
    for (const Entry& entry : matrix.entries) add_to(weights, entry.value);
    for (int group = 0; group < groups_.count; ++group)
      trace += matrix.entries.emplace_back(Entry{group, group, in_.number()}).value;
    for (; in_.take("square"); ++matrix.order) {
      const Number multiple = in_.number();
      need(multiple != 0, "a square has no weight");
      rule(multiple > 0, "a square has a negative weight");
      for (const auto& [group, value] : read_null()) matrix.entries.push_back({group, matrix.order, value});
      matrix.entries.push_back({matrix.order, matrix.order, -1 / multiple});
    }
    std::vector<int> hint;
    for (int left = in_.take("order") ? in_.count() : 0; left > 0; --left) hint.push_back(in_.index(groups_.count));
    rule(has_few_negative_eigenvalues(matrix, matrix.order - groups_.count, hint),
         "a node's matrix is not proved positive semidefinite");
    return (weights + trace / 2) / stretch_;
  }

  /// Most numbers here are whole, and add much faster as such.
  static void add_to(Number& sum, const Number& term, int sign = 1) {
    const bool are_whole = sum.get_den() == 1 && term.get_den() == 1;
    if (are_whole) sign > 0 ? sum.get_num() += term.get_num() : sum.get_num() -= term.get_num();
    if (!are_whole) sign > 0 ? sum += term : sum -= term;
  }

  /// sign * weight * d(i, j)
  void add(int i, int j, const Number& weight, int sign = 1) {
    if (i == j) return;
    const auto [place, is_new] = places_.try_emplace(key_of(i, j), entries_.size());
    if (is_new) entries_.push_back({std::min(i, j), std::max(i, j), 0});
    add_to(entries_[place->second].value, weight, sign);
  }

  /// The weight, times d of the two groups, or times 1 - d if just one member is odd.
  void add_differing(Member one, Member other, const Number& weight) {
    if (one % 2 != other % 2) add_to(constant_, weight);
    add(one / 2, other / 2, weight, sign_of(one ^ other));
  }

  /// multiplier * f'X g
  void add_product(const Form& f, const Form& g, const Number& multiplier) {
    need(f.size() * g.size() + entries_.size() < kLargestSize / 4, "a product exceeds the checker's limits");
    for (const auto& [i, left] : f) {
      const Number weight = multiplier * left, stretched = weight * stretch_;
      for (const auto& [j, right] : g) {
        constant_ += weight * right;
        add(i, j, stretched * right, -1);
      }
    }
  }

  void add_clique() {
    constexpr long kLargestClique = 100;
    const Number multiplier = in_.number();
    std::vector<Member> members(in_.whole(0, kLargestClique));
    long sum = 0;
    for (Member& member : members) sum += sign_of(member = in_.index(groups_.sizes.size()));
    const long most = most_apart(sum, parts_);
    const auto for_each_pair = [&](auto visit) {
      for (std::size_t k = 0; k < members.size(); ++k) {
        for (std::size_t l = 0; l < k; ++l) visit(members[k] / 2, members[l] / 2, sign_of(members[k] ^ members[l]));
      }
    };
    if (multiplier < 0) {
      std::vector<int> groups = members;
      for (int& group : groups) group /= 2;
      const auto is_tight = [&](const std::vector<int>& labels) {
        long apart = 0;
        for_each_pair([&](int i, int j, int sign) { apart += labels[i] != labels[j] ? sign : 0; });
        return apart == most;
      };
      rule(groups_.holds_in_all_cases(groups, is_tight), "a clique with a negative multiplier is not tight");
    }
    if (most != 0) add_to(constant_, multiplier * most);
    for_each_pair([&](int i, int j, int sign) { add(i, j, multiplier, -sign); });
  }

  /// Closed walks change their label an even number of times with two parts, and never just once. So not all of an odd
  /// set of their edges can be cut while the others are not.
  void add_cycle(const Number& multiplier) {
    std::set<int> odd_ends;
    int chosen = 0;
    for (int left = in_.count(); left > 0; --left) {
      const auto [group, member] = groups_.read_tie(in_);
      for (const int end : {group, member / 2}) {
        if (odd_ends.erase(end) == 0) odd_ends.insert(end);
      }
      chosen += member % 2;
      add_differing(2 * group, member, multiplier);
    }
    rule(odd_ends.empty(), "a cycle is not closed");
    rule(chosen % 2 == 1 && (parts_ == 2 || chosen == 1), "a cycle has the wrong number of chosen edges");
    constant_ -= multiplier;
  }

  /// The side 2 r is the lower one of row r, and 2 r + 1 is the lower one of that row negated.
  Row read_row() {
    const int side = in_.index(2 * groups_.propagator.rows().size());
    Row row = groups_.propagator.rows()[side / 2];
    if (side % 2 == 1) row.negate();
    return row;
  }

  /// x[i] x[j] = (d(0, i) + d(0, j) - d(i, j)) / 2
  void add_row(const Number& multiplier, const Row& row) {
    constant_ -= multiplier * row.lower;
    for (const auto& [pair, weight] : row.terms) {
      const Number half = multiplier * weight / 2;
      add(0, pair.first, half);
      add(0, pair.second, half);
      add(pair.first, pair.second, half, -1);
    }
  }

  /// With signs z for the labels, z(0) f'z is twice what the row's sum exceeds its lower side by.
  static Form form_of(const Row& row) {
    Form form = {{0, -2 * row.lower}};
    for (const auto& [pair, weight] : row.terms) {
      rule(pair.first == pair.second, "a factor of a product is not linear");
      form[0].second += weight;
      form.emplace_back(pair.first, -weight);
    }
    return form;
  }

  /// An a with X a = 0.
  Form read_null() {
    if (!in_.take("balance")) {
      const Row row = read_row();
      rule(row.lower == row.upper, "a null vector's row is no equality");
      return form_of(row);
    }
    rule(groups_.piece.is_balanced, "the parts need not be equal");
    Form form;
    for (int group = 0; group < groups_.count; ++group)
      form.emplace_back(group, groups_.sizes[2L * group] - groups_.sizes[2L * group + 1]);
    return form;
  }

  Groups& groups_;
  Reader& in_;
  int parts_ = groups_.piece.parts;
  Number scale_, constant_, stretch_ = Number(parts_) / (parts_ - 1);
  bool is_plain_ = false;
  std::vector<Entry> entries_;
  std::unordered_map<long, std::size_t> places_;  // in entries_
};

}  // namespace check
