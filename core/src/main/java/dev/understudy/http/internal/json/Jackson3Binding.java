package dev.understudy.http.internal.json;

import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.ServiceConfigurationError;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.util.JsonParserDelegate;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.cfg.MapperBuilder;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.deser.jdk.UntypedObjectDeserializer;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/**
 * Jackson 3. The classes named {@code Jackson3*} may exist twice, once for the project's Jackson
 * and once for a private one, so they use only public members of the rest of this package.
 */
public final class Jackson3Binding implements JsonBinding {
  private final List<JacksonModule> modules = findModules();
  private final ClassScreen screen;
  private final JsonMapper mapper;
  private volatile @Nullable JsonMapper strictMapper;

  public Jackson3Binding(ClassScreen screen) {
    this.screen = screen;
    this.mapper = builder().build();
  }

  private JsonMapper.Builder builder() {
    StreamReadConstraints unlimited = // The caller has applied its own limits.
        StreamReadConstraints.builder()
            .maxNestingDepth(Integer.MAX_VALUE)
            .maxStringLength(Integer.MAX_VALUE)
            .build();
    return JsonMapper.builder(JsonFactory.builder().streamReadConstraints(unlimited).build())
        .annotationIntrospector(new Introspector(screen))
        .addModules(modules)
        .addModule(javaCollections())
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES);
  }

  /** The Scala module would otherwise read {@code Object} as Scala's maps and lists. */
  private SimpleModule javaCollections() {
    SimpleModule module = new SimpleModule("java-collections");
    return hasModule("Scala")
        ? module.addDeserializer(Object.class, new UntypedObjectDeserializer(null, null))
        : module;
  }

  private static List<JacksonModule> findModules() {
    try {
      return MapperBuilder.findModules(Jackson3Binding.class.getClassLoader()).stream()
          .filter(Jackson3Binding::starts)
          .toList();
    } catch (ServiceConfigurationError | LinkageError broken) {
      return List.of();
    }
  }

  /** A module made for another version must not stop the mapping of classes that do not need it. */
  private static boolean starts(JacksonModule module) {
    try {
      JsonMapper.builder().addModule(module).build();
      return true;
    } catch (RuntimeException | LinkageError mismatch) {
      return false;
    }
  }

  @Override
  public boolean hasModule(String name) {
    return modules.stream().anyMatch(module -> module.getClass().getName().contains(name));
  }

  @Override
  public byte[] write(@Nullable Object value) {
    try {
      return mapper.writeValueAsBytes(value);
    } catch (JacksonException e) {
      throw failure(e);
    }
  }

  @Override
  public @Nullable Object read(String json, Type type, boolean strict) {
    JsonMapper reader = strict ? strictMapper : mapper;
    if (reader == null) {
      // The Kotlin module calls a primitive required only with this feature.
      reader =
          builder()
              .addModule(Jackson3StrictReader.module())
              .configure(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES, hasModule("Kotlin"))
              .build();
      strictMapper = reader;
    }
    try (JsonParser parser = new WholeNumberParser(reader.createParser(json))) {
      return reader.readValue(parser, reader.constructType(type));
    } catch (JacksonException e) {
      throw failure(e);
    }
  }

  private static BindingException failure(JacksonException e) {
    TokenStreamLocation at = e.getLocation() == null ? TokenStreamLocation.NA : e.getLocation();
    return new BindingException(e.getOriginalMessage(), at.getLineNr(), at.getColumnNr(), e);
  }

  /** Screens each class, and reads the project's annotations where they are not this Jackson's. */
  private static final class Introspector extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    private final transient ClassScreen screen;

    Introspector(ClassScreen screen) {
      this.screen = screen;
    }

    @Override
    public @Nullable Object findSerializer(MapperConfig<?> config, Annotated element) {
      if (element instanceof AnnotatedClass) {
        screen.check(element.getRawType(), true);
      }
      return super.findSerializer(config, element);
    }

    @Override
    public @Nullable Object findDeserializer(MapperConfig<?> config, Annotated element) {
      if (element instanceof AnnotatedClass) {
        screen.check(element.getRawType(), false);
      }
      return super.findDeserializer(config, element);
    }

    @Override
    protected <A extends Annotation> @Nullable A _findAnnotation(Annotated element, Class<A> type) {
      return AnnotationBridge.original(type)
          .map(original -> element.getAnnotation(original))
          .map(found -> AnnotationBridge.view(found, type))
          .orElseGet(() -> element.getAnnotation(type));
    }

    @Override
    protected boolean _hasAnnotation(Annotated element, Class<? extends Annotation> type) {
      return _findAnnotation(element, type) != null;
    }

    @Override
    protected boolean _hasOneOf(Annotated element, Class<? extends Annotation>[] types) {
      return Arrays.stream(types).anyMatch(type -> _hasAnnotation(element, type));
    }
  }

  /**
   * Lets {@code 2.0} be read as an integer, but not {@code 2.5}. Jackson's own switch admits both,
   * dropping the fraction, or neither.
   */
  static final class WholeNumberParser extends JsonParserDelegate {
    WholeNumberParser(JsonParser parser) {
      super(parser);
    }

    private JsonParser whole() {
      if (hasToken(JsonToken.VALUE_NUMBER_FLOAT)
          && getDecimalValue().stripTrailingZeros().scale() > 0) {
        throw new StreamReadException(this, getString() + " is not a whole number");
      }
      return delegate;
    }

    @Override
    public byte getByteValue() {
      return whole().getByteValue();
    }

    @Override
    public short getShortValue() {
      return whole().getShortValue();
    }

    @Override
    public int getValueAsInt() {
      return whole().getValueAsInt();
    }

    @Override
    public long getValueAsLong() {
      return whole().getValueAsLong();
    }
  }
}
