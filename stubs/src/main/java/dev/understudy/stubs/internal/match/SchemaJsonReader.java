package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.networknt.schema.ExecutionContext;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.ContentMediaTypeValidator;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import com.networknt.schema.serialization.NodeReader;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import tools.jackson.databind.JsonNode;

/**
 * Parses JSON for the schema validator, which would otherwise start a Jackson 3 mapper. Give it to
 * each registry; {@link JacksonTrees} says why.
 */
public final class SchemaJsonReader implements NodeReader {
  public static final SchemaJsonReader INSTANCE = new SchemaJsonReader();

  private SchemaJsonReader() {}

  @Override
  public JsonNode readTree(String text, InputFormat format) {
    Limits limits = Limits.defaults();
    return JacksonTrees.of(
        format == InputFormat.YAML ? Json.readYaml(text, limits) : Json.readStrict(text, limits));
  }

  @Override
  public JsonNode readTree(InputStream in, InputFormat format) {
    try {
      return readTree(new String(in.readAllBytes(), UTF_8), format);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a copy of a dialect in which {@code contentMediaType} parses with this reader too. */
  public static Dialect.Builder adapt(Dialect dialect) {
    Dialect.Builder copy = Dialect.builder(dialect);
    return dialect.getSpecificationVersion() == SpecificationVersion.DRAFT_7
        ? copy.keyword(new MediaTypeKeyword())
        : copy;
  }

  /** Draft 7 alone asserts this keyword. */
  private static final class MediaTypeKeyword extends AbstractKeyword {
    MediaTypeKeyword() {
      super("contentMediaType");
    }

    @Override
    public KeywordValidator newValidator(
        SchemaLocation location, JsonNode type, Schema parent, SchemaContext context) {
      if (!type.asString().equals("application/json")) {
        return new ContentMediaTypeValidator(location, type, parent, context);
      }
      boolean base64 = parent.getSchemaNode().path("contentEncoding").asString("").equals("base64");
      return new ContentMediaTypeValidator(location, type, parent, context) {
        @Override
        public void validate(ExecutionContext run, JsonNode node, JsonNode root, NodePath place) {
          if (node.isString() && !isJson(node.asString(), base64)) {
            run.addError(
                error()
                    .instanceNode(node)
                    .instanceLocation(place)
                    .evaluationPath(run.getEvaluationPath())
                    .locale(run.getExecutionConfig().getLocale())
                    .arguments("application/json")
                    .build());
          }
        }
      };
    }

    private static boolean isJson(String text, boolean base64) {
      try {
        String json = base64 ? new String(Base64.getDecoder().decode(text), UTF_8) : text;
        return json.isBlank() || INSTANCE.readTree(json, InputFormat.JSON) != null;
      } catch (RuntimeException malformed) {
        return false;
      }
    }
  }
}
