#include <bnb/ranks/detail/messenger.hpp>

namespace bnb::detail {
namespace {

/// It follows a message's bytes.
struct Address {
  std::int32_t kind, from, to;
};

}  // namespace

void Messenger::dispatch(int next, Addressed&& addressed) {
  auto& [kind, from, bytes] = addressed.message;
  const Address address{static_cast<std::int32_t>(kind), from, addressed.to};
  transport.send(next, std::move(bytes.append(reinterpret_cast<const char*>(&address), sizeof address)));
}

void Messenger::send_bytes(int to, MessageKind kind, std::string bytes) {
  if (before_sending && kind != MessageKind::events) before_sending();
  dispatch(central && rank > 0 ? 0 : to, {to, {kind, rank, std::move(bytes)}});
}

std::optional<Messenger::Addressed> Messenger::open_next() {
  std::optional<std::string> raw = transport.receive(Transport::anyone);
  if (!raw) return std::nullopt;
  Address address{};
  std::memcpy(&address, raw->data() + raw->size() - sizeof address, sizeof address);
  raw->resize(raw->size() - sizeof address);
  return Addressed{address.to, {static_cast<MessageKind>(address.kind), address.from, std::move(*raw)}};
}

std::optional<Message> Messenger::receive() {
  for (int forwarded = 0; forwarded <= size; ++forwarded) {
    std::optional<Addressed> next = kept_.empty() ? open_next() : std::move(kept_.front());
    if (!kept_.empty()) kept_.pop_front();
    if (!next) break;
    const int to = next->to;
    if (to == rank) return std::move(next->message);
    dispatch(to, std::move(*next));
  }
  return std::nullopt;
}

Message Messenger::await(MessageKind one, MessageKind other) {
  for (;; transport.wait(Transport::anyone, Transport::Seconds(1))) {
    while (std::optional<Addressed> next = open_next()) {
      const MessageKind kind = next->message.kind;
      if (next->to == rank && (kind == one || kind == other)) return std::move(next->message);
      kept_.push_back(std::move(*next));
    }
  }
}

}  // namespace bnb::detail
