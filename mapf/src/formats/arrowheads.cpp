#include "arrowheads.hpp"

#include <utility>

#include "source.hpp"

namespace bnb::mapf::detail {

/// From a type such as "standard", "NONE" or "{x:Static y:IArrow.None}", or from "{y:GraphMLReference KEY}".
bool Arrowheads::is_head(std::string_view arrow) const {
  arrow = strip(arrow, " {}");
  if (arrow.find("GraphMLReference") == std::string_view::npos) {
    return !arrow.empty() && !lower_case(arrow).ends_with("none");
  }
  const auto shared = arrows_.find(arrow.substr(arrow.find_last_of(" =") + 1));
  return shared == arrows_.end() || shared->second;
}

void Arrowheads::open(std::string_view name, Attributes attributes, std::size_t depth) {
  const auto text = [&](std::string_view attribute) { return attributes[attribute].value_or(""); };
  if (name == "Arrows") {
    drawn_ = {is_head(text("source")), is_head(text("target"))};
  } else if (name.ends_with("EdgeStyle") && name != "VoidEdgeStyle" && style_depth_ == 0) {
    drawn_ = {is_head(text("sourceArrow")), is_head(text("targetArrow"))};
    style_depth_ = depth;
    style_key_ = text("x:Key");
  } else if (style_depth_ > 0 && depth == style_depth_ + 1) {
    const std::string property = lower_case(name);
    end_ = property.ends_with(".sourcearrow")   ? &Heads::source
           : property.ends_with(".targetarrow") ? &Heads::target
                                                : nullptr;
  } else if (name == "GraphMLReference") {
    const auto style = styles_.find(text("ResourceKey"));
    if (style != styles_.end()) drawn_ = style->second;
    if (end_ && drawn_) (*drawn_).*end_ = is_head("GraphMLReference " + std::string(text("ResourceKey")));
  } else if (name.ends_with("Arrow") || (end_ && depth == style_depth_ + 2)) {
    const bool head =
        is_head(attributes["type"].value_or(attributes["Type"].value_or(attributes["Member"].value_or("default"))));
    if (!text("x:Key").empty()) arrows_.emplace(text("x:Key"), head);
    if (end_ && drawn_) (*drawn_).*end_ = head;
  }
}

void Arrowheads::close(std::size_t depth) {
  if (depth == style_depth_ + 1) end_ = nullptr;
  if (depth != style_depth_) return;
  style_depth_ = 0;
  if (!style_key_.empty() && drawn_) styles_.emplace(style_key_, *drawn_);
}

std::optional<Arrowheads::Way> Arrowheads::take() {
  const auto heads = std::exchange(drawn_, std::nullopt);
  if (!heads) return std::nullopt;
  return heads->source == heads->target ? both : heads->target ? forward : backward;
}

}  // namespace bnb::mapf::detail
