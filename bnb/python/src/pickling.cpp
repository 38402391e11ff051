// Nodes and solutions in a checkpoint. One pickler serves a whole archive, so what they share stays shared.
#include "problem.hpp"

namespace bnb::python {
namespace {

struct Buffer {
  py::object bytes = py::module_::import("io").attr("BytesIO")();

  void clear() const {
    bytes.attr("seek")(0);
    bytes.attr("truncate")();
  }
};

struct Pickler : Buffer {
  static constexpr int protocol = 4;
  py::object dump = py::module_::import("pickle").attr("Pickler")(bytes, protocol).attr("dump");
};

struct Unpickler : Buffer {
  py::object load = py::module_::import("pickle").attr("Unpickler")(bytes).attr("load");
};

void save_object(Saver& archive, const py::object& object) {
  const auto& pickler = archive.shared<Pickler>();
  pickler.clear();
  pickler.dump(object);
  archive(pickler.bytes.attr("getvalue")().cast<std::string>());
}

py::object load_object(Loader& archive) {
  const auto& unpickler = archive.shared<Unpickler>();
  unpickler.clear();
  unpickler.bytes.attr("write")(py::bytes(archive.get<std::string>()));
  unpickler.bytes.attr("seek")(0);
  return unpickler.load();
}

}  // namespace

void Node::save(Saver& archive) const {
  save_object(archive, object);
  archive(depth, bytes, bound);
}

void Node::load(Loader& archive) {
  object = load_object(archive);
  archive(depth, bytes, bound);
}

void Solution::save(Saver& archive) const {
  save_object(archive, offered());
  archive(real, value, hash != 0);
}

void Solution::load(Loader& archive) {
  object = load_object(archive);
  archive(real, value);
  hash = archive.get<bool>() ? hash_of_solution(object) : 0;  // that of a str differs between processes
}

}  // namespace bnb::python
