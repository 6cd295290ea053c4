package dev.understudy.stubs.internal.match;

import com.networknt.schema.ExecutionContext;
import com.networknt.schema.OutputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.dialect.DefaultDialectRegistry;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.dialect.Dialects;
import com.networknt.schema.keyword.NonValidationKeyword;
import com.networknt.schema.regex.RegularExpression;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * {@code matchesJsonSchema}. A reference leads only into the schema itself or to a built-in
 * meta-schema.
 */
final class JsonSchemaMatcher implements ValueMatcher {
  private static final Logger LOG = LoggerFactory.getLogger(JsonSchemaMatcher.class);
  private static final Pattern META_SCHEMA =
      Pattern.compile("(https?://json-schema\\.org/|classpath:)draft[-/][\\w/-]+#?");

  private final Schema schema;

  private JsonSchemaMatcher(Schema schema) {
    this.schema = schema;
  }

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    DefinitionNode operand = node.get("matchesJsonSchema");
    JsonNode definition = JacksonTrees.of(JsonEquality.document(operand, limits));
    Dialect dialect = dialect(node.get("schemaVersion"));
    SchemaRegistryConfig config =
        SchemaRegistryConfig.builder()
            .regularExpressionFactory(regex -> search(new BoundedRegex(regex, 0, limits)))
            .build();
    try {
      Schema schema =
          SchemaRegistry.withDefaultDialect(
                  dialect,
                  registry ->
                      registry
                          .dialectRegistry(JsonSchemaMatcher::withNullable)
                          .nodeReader(SchemaJsonReader.INSTANCE)
                          .schemaRegistryConfig(config)
                          .schemaLoader(
                              loader ->
                                  loader
                                      .fetchRemoteResources(false)
                                      .allow(iri -> META_SCHEMA.matcher(iri.toString()).matches())))
              .getSchema(definition);
      schema.initializeValidators();
      return new JsonSchemaMatcher(schema);
    } catch (RuntimeException | StackOverflowError e) {
      // WireMock loads such a stub, so its folder must load here too.
      LOG.warn(
          "The schema at {} cannot be used, so it never matches: {}",
          operand.path(),
          e.getMessage());
      return value -> false;
    }
  }

  /** The validator logs what a regex throws, so a passed deadline is left for the next check. */
  private static RegularExpression search(BoundedRegex regex) {
    return text -> {
      try {
        return regex.isFoundIn(text);
      } catch (LimitExceededException e) {
        if (e.limit().equals(Limit.MATCH_TIME)) {
          return false;
        }
        throw e;
      }
    };
  }

  /** WireMock honours OpenAPI's {@code nullable} in every dialect. */
  private static Dialect withNullable(String dialectId, SchemaRegistry registry) {
    return SchemaJsonReader.adapt(new DefaultDialectRegistry().getDialect(dialectId, registry))
        .keyword(new NonValidationKeyword("nullable"))
        .build();
  }

  private static Dialect dialect(DefinitionNode version) {
    return switch (version.isPresent()
        ? version.oneOf("V4", "V6", "V7", "V201909", "V202012")
        : "") {
      case "V4" -> Dialects.getDraft4();
      case "V6" -> Dialects.getDraft6();
      case "V7" -> Dialects.getDraft7();
      case "V201909" -> Dialects.getDraft201909();
      default -> Dialects.getDraft202012();
    };
  }

  /**
   * A header or parameter has no type, so anything but an object, array or string is also tried as
   * text.
   */
  @Override
  public boolean matches(MatchInput value) {
    return MatchDeadline.enforce(value.limits(), () -> accepts(value));
  }

  private boolean accepts(MatchInput value) {
    if (value.isAbsent()) {
      return false;
    }
    Optional<JsonNode> json = value.as(JacksonTrees.FORMAT);
    if (json.isPresent() && accepts(json.get())) {
      return true;
    }
    return json.filter(tree -> tree.isContainer() || tree.isString()).isEmpty()
        && accepts(JacksonTrees.of(value.text()));
  }

  private boolean accepts(JsonNode tree) {
    try {
      return schema.validate(new BoundedContext(schema), tree, OutputFormat.BOOLEAN);
    } catch (LimitExceededException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError unusable) {
      return false;
    }
  }

  @Override
  public String hint(MatchInput value) {
    return MatchDeadline.enforce(value.limits(), () -> errors(value));
  }

  private String errors(MatchInput value) {
    try {
      return value
          .as(JacksonTrees.FORMAT)
          .map(
              tree ->
                  schema.validate(new BoundedContext(schema), tree, OutputFormat.DEFAULT).stream()
                      .limit(3)
                      .map(Object::toString)
                      .collect(Collectors.joining("; ")))
          .orElse("not JSON");
    } catch (RuntimeException | StackOverflowError unusable) {
      return "the schema cannot be applied";
    }
  }

  /** Checks the deadline at each keyword. */
  private static final class BoundedContext extends ExecutionContext {
    BoundedContext(Schema schema) {
      super(schema.createExecutionContext().getExecutionConfig());
    }

    @Override
    public void evaluationPathAddLast(String keyword) {
      MatchDeadline.check();
      super.evaluationPathAddLast(keyword);
    }
  }
}
