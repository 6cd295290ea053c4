package dev.understudy.contracts.internal.schema;

import com.networknt.schema.Error;
import com.networknt.schema.ExecutionConfig;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.dialect.Dialects;
import com.networknt.schema.keyword.AbstractKeyword;
import com.networknt.schema.keyword.AbstractKeywordValidator;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import com.networknt.schema.path.PathType;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.BoundedRegex;
import dev.understudy.stubs.internal.match.JacksonTrees;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A document's schemas in networknt's validator, for one direction. Thread-safe. */
@SuppressWarnings({"JavaLangClash", "AvoidCommonTypeNames"}) // The library's Error.
final class CompiledSchemas {
  /** Bounds the work on one value, which nested alternatives can make exponential. */
  private static final long MOST_STEPS = 20_000_000;

  private static final int MOST_VIOLATIONS = 20;

  private final List<SchemaNode> nodes;
  private final SchemaTranslator translator;
  private final SchemaRegistry registry;
  private final ExecutionConfig config;
  private final AtomicReferenceArray<@Nullable Schema> compiled;

  CompiledSchemas(List<SchemaNode> nodes, Direction direction, Limits limits) {
    this.nodes = nodes;
    translator = new SchemaTranslator(direction);
    compiled = new AtomicReferenceArray<>(nodes.size());
    SchemaRegistryConfig settings =
        SchemaRegistryConfig.builder()
            .pathType(PathType.JSON_POINTER)
            .locale(Locale.ENGLISH)
            // Java's Duration writes fractions and signs, which JSON Schema's grammar lacks.
            .strict("duration", false)
            .regularExpressionFactory(
                regex -> new BoundedRegex(EcmaPatterns.toJava(regex), 0, limits)::isFoundIn)
            .build();
    registry =
        SchemaRegistry.withDialect(
            Dialect.builder(Dialects.getOpenApi31())
                .keyword(new ReferenceKeyword())
                .format(new AnyDomainEmailFormat())
                .build(),
            builder -> builder.schemaRegistryConfig(settings));
    config =
        ExecutionConfig.builder()
            .locale(Locale.ENGLISH)
            .formatAssertionsEnabled(true)
            .writeOnly(direction == Direction.RESPONSE)
            .maxEvaluationSteps(MOST_STEPS)
            .build();
  }

  boolean accepts(List<SchemaNode> schemas, @Nullable Object value) {
    JsonNode tree = JacksonTrees.of(value);
    try {
      return schemas.stream().allMatch(schema -> errors(schema, tree).isEmpty());
    } catch (RuntimeException | StackOverflowError tooComplex) {
      return false;
    }
  }

  List<Violation> check(SchemaNode schema, @Nullable Object value, String place) {
    try {
      List<Error> errors = errors(schema, JacksonTrees.of(value));
      return errors.isEmpty()
          ? List.of()
          : errors.stream()
              .map(error -> violation(error, place))
              .distinct()
              .limit(MOST_VIOLATIONS)
              .toList();
    } catch (RuntimeException | StackOverflowError e) {
      String cause = e instanceof StackOverflowError ? "it is nested too deeply" : e.getMessage();
      return List.of(new Violation(place, "limit", "cannot be checked: " + cause));
    }
  }

  private static Violation violation(Error error, String place) {
    String path = error.getInstanceLocation().toString();
    String rule = error.getKeyword();
    return new Violation(
        path.isEmpty() ? place : place + " " + path,
        rule,
        rule.equals("writeOnly") ? "must not be in a response" : error.getMessage());
  }

  private List<Error> errors(SchemaNode schema, JsonNode value) {
    Evaluation evaluation = new Evaluation(config);
    evaluation.enter(schema.id, value);
    schema(schema.id).validate(evaluation, value);
    return evaluation.getErrors();
  }

  private Schema schema(int id) {
    Schema schema = compiled.get(id);
    if (schema == null) {
      schema = registry.getSchema(JacksonTrees.of(translator.translate(nodes.get(id))));
      compiled.set(id, schema);
    }
    return schema;
  }

  /**
   * Knows the references being followed. A subtype often includes the parent that lists it, which
   * would otherwise be followed without end.
   */
  private static final class Evaluation extends ExecutionContext {
    private record Visit(int id, JsonNode value) {}

    private final List<Visit> open = new ArrayList<>();

    Evaluation(ExecutionConfig config) {
      super(config);
    }

    @SuppressWarnings("ReferenceEquality") // The same place in the value, not an equal one.
    boolean enter(int id, JsonNode value) {
      for (int i = open.size() - 1; i >= 0 && open.get(i).value == value; i--) {
        if (open.get(i).id == id) {
          return false;
        }
      }
      return open.add(new Visit(id, value));
    }

    void leave() {
      open.remove(open.size() - 1);
    }
  }

  private final class ReferenceKeyword extends AbstractKeyword {
    ReferenceKeyword() {
      super(SchemaTranslator.REFERENCE);
    }

    @Override
    public KeywordValidator newValidator(
        SchemaLocation location, JsonNode target, Schema parent, SchemaContext context) {
      int id = Integer.parseInt(target.asString());
      return new AbstractKeywordValidator(this, target, location) {
        @Override
        public void validate(ExecutionContext run, JsonNode value, JsonNode root, NodePath path) {
          Evaluation evaluation = (Evaluation) run;
          if (evaluation.enter(id, value)) {
            try {
              schema(id).validate(run, value, root, path);
            } finally {
              evaluation.leave();
            }
          }
        }
      };
    }
  }
}
