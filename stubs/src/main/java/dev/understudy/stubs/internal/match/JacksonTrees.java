package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.JsonNumber;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Converts plain trees for the libraries that work on Jackson's, so that nothing is parsed twice.
 */
public final class JacksonTrees {
  static final MatchInput.Format<JsonNode> FORMAT =
      value -> value.json().map(json -> of(json.value()));

  /** Exponents are clamped to this, since exact arithmetic on larger ones could take minutes. */
  private static final int LARGEST_SCALE = 10_000;

  private JacksonTrees() {}

  public static JsonNode of(@Nullable Object tree) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    if (tree instanceof Map<?, ?> map) {
      ObjectNode object = nodes.objectNode();
      map.forEach((key, value) -> object.set(String.valueOf(key), of(value)));
      return object;
    } else if (tree instanceof List<?> list) {
      ArrayNode array = nodes.arrayNode(list.size());
      list.forEach(item -> array.add(of(item)));
      return array;
    } else if (tree instanceof JsonNumber number) {
      Number exact = number.exact();
      if (exact instanceof BigDecimal decimal) {
        int scale = Math.max(-LARGEST_SCALE, Math.min(LARGEST_SCALE, decimal.scale()));
        return nodes.numberNode(new BigDecimal(decimal.unscaledValue(), scale));
      } else if (exact instanceof BigInteger big) {
        return nodes.numberNode(big);
      }
      return exact instanceof Integer
          ? nodes.numberNode(exact.intValue())
          : nodes.numberNode(exact.longValue());
    } else if (tree instanceof Boolean flag) {
      return nodes.booleanNode(flag);
    }
    return tree == null ? nodes.nullNode() : nodes.stringNode(tree.toString());
  }
}
