#pragma once

#include <bnb/kernel/orders.hpp>

#include <utility>

namespace bnb {

/// Takes the open node with the smallest key. See by_key.
template <class Key>
struct ByKey {
  Key key;

  bnb::Orders<Key> orders() const { return bnb::Orders<Key>(key); }
  Handle select(const auto& open) const { return open.template first<Key>(); }
};

/// A selector from a function of a NodeView. Its result may be a tuple; it is stored, so it must depend on the node
/// alone and hold no reference to it. The smallest key comes first, so use `n.by_bound()` for "better bound first" in
/// either sense.
template <class Key>
ByKey<Key> by_key(Key key) {
  return {std::move(key)};
}

}  // namespace bnb
