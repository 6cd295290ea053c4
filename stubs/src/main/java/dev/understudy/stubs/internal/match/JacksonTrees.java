package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonNumber;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BigIntegerNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Converts plain trees to Jackson's for the schema validator, so that nothing is parsed twice. The
 * nodes must not be changed.
 *
 * <p>Jackson 3's mapper cannot start in a project that pins older Jackson annotations, and a node's
 * own {@code toString} would start one. So these nodes print themselves.
 */
@SuppressWarnings("serial")
public final class JacksonTrees {
  static final MatchInput.Format<JsonNode> FORMAT =
      value -> value.json().map(json -> of(json.value()));

  /** Exponents are clamped to this, since exact arithmetic on larger ones could take minutes. */
  private static final int LARGEST_SCALE = 10_000;

  private JacksonTrees() {}

  public static JsonNode of(@Nullable Object tree) {
    if (tree instanceof Map<?, ?> map) {
      ObjectNode object =
          new ObjectNode(JsonNodeFactory.instance) {
            @Override
            public String toString() {
              return Json.write(map);
            }
          };
      map.forEach((key, value) -> object.set(String.valueOf(key), of(value)));
      return object;
    } else if (tree instanceof List<?> list) {
      ArrayNode array =
          new ArrayNode(JsonNodeFactory.instance, list.size()) {
            @Override
            public String toString() {
              return Json.write(list);
            }
          };
      list.forEach(item -> array.add(of(item)));
      return array;
    } else if (tree instanceof JsonNumber number) {
      return number(number.exact());
    } else if (tree instanceof Boolean flag) {
      return new BooleanNode(flag) {
        @Override
        public String toString() {
          return asString();
        }
      };
    } else if (tree == null) {
      return new NullNode() {
        @Override
        public String toString() {
          return "null";
        }
      };
    }
    return new StringNode(tree.toString()) {
      @Override
      public String toString() {
        return Json.write(asString());
      }
    };
  }

  private static JsonNode number(Number exact) {
    if (exact instanceof BigDecimal decimal) {
      int scale = Math.max(-LARGEST_SCALE, Math.min(LARGEST_SCALE, decimal.scale()));
      return new DecimalNode(new BigDecimal(decimal.unscaledValue(), scale)) {
        @Override
        public String toString() {
          return asString();
        }
      };
    } else if (exact instanceof BigInteger big) {
      return new BigIntegerNode(big) {
        @Override
        public String toString() {
          return asString();
        }
      };
    } else if (exact instanceof Integer small) {
      return new IntNode(small) {
        @Override
        public String toString() {
          return asString();
        }
      };
    }
    return new LongNode(exact.longValue()) {
      @Override
      public String toString() {
        return asString();
      }
    };
  }
}
