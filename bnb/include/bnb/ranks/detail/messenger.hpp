#pragma once

#include <bnb/checkpoint/archive.hpp>
#include <bnb/ranks/transport.hpp>

#include <deque>

namespace bnb::detail {

enum class MessageKind : std::uint8_t {
  // Balancing.
  request,
  nodes,
  receipt,
  // Along the tree of ranks.
  incumbent,
  wave,
  report,
  // With rank 0.
  done,
  stop,
  events,
  events_read,
  section_wanted,
  block,
  block_read,
  section_end,
};

struct Message {
  MessageKind kind;
  int from;
  std::string bytes;
};

/// Addresses the messages of a search. For what all must hear, the ranks form a tree with rank 0 at its root.
class Messenger {
 public:
  explicit Messenger(Transport& line) : transport(line), rank(line.rank()), size(line.size()) {}

  Transport& transport;
  const int rank;
  const int size;
  /// Whether all messages go by way of rank 0, which thus sees each cause before its effects.
  bool central = false;
  /// Called before any message but one of events is sent.
  std::function<void()> before_sending;

  int parent() const { return (rank - 1) / arity; }
  int first_child() const { return std::min(arity * rank + 1, size); }
  int end_of_children() const { return std::min(arity * rank + 1 + arity, size); }

  void send_bytes(int to, MessageKind kind, std::string bytes);

  void send(int to, MessageKind kind, const auto&... items) { send_bytes(to, kind, bytes_of(items...)); }
  void send_down(MessageKind kind, const auto&... items) {
    const std::string bytes = bytes_of(items...);
    for (int child = first_child(); child < end_of_children(); ++child) send_bytes(child, kind, bytes);
  }

  static std::string bytes_of(const auto&... items) {
    Saver archive;
    (archive(items), ...);
    return archive.take();
  }

  /// The next message for this rank, if one has arrived.
  std::optional<Message> receive();
  /// Waits for a message of one of two kinds, and keeps all others for `receive`.
  Message await(MessageKind one, MessageKind other);
  void put_back(Message message) { kept_.push_back({rank, std::move(message)}); }

 private:
  /// A thousand ranks are five steps from the root, and none has more than five neighbours to tell.
  static constexpr int arity = 4;

  struct Addressed {
    int to;
    Message message;
  };

  std::optional<Addressed> open_next();
  void dispatch(int next, Addressed&& addressed);

  std::deque<Addressed> kept_;
};

}  // namespace bnb::detail
