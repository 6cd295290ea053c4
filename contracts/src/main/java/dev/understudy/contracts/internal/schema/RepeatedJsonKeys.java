package dev.understudy.contracts.internal.schema;

import dev.understudy.stubs.internal.json.YamlReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Finds the keys that an object has twice, of which a tree keeps only the last. */
final class RepeatedJsonKeys {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .build();

  private RepeatedJsonKeys() {}

  /** Gives problem and line for each, in text that has been read as JSON. */
  static void report(String text, ObjIntConsumer<String> flaws) {
    Deque<Map<String, Integer>> open = new ArrayDeque<>();
    try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), text)) {
      do {
        JsonToken token = parser.nextToken();
        if (token == JsonToken.START_OBJECT) {
          open.push(new HashMap<>());
        } else if (token == JsonToken.END_OBJECT) {
          open.pop();
        } else if (token == JsonToken.PROPERTY_NAME) {
          int line = parser.currentTokenLocation().getLineNr();
          Integer earlier = open.element().put(parser.currentName(), line);
          if (earlier != null) {
            flaws.accept(YamlReader.repeatedKey(parser.currentName(), earlier), line);
          }
        }
      } while (!open.isEmpty());
    } catch (JacksonException pastJacksonsOwnLimits) {
      // The document has been read, and only warnings are lost.
    }
  }
}
