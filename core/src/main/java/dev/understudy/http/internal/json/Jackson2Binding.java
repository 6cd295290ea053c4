package dev.understudy.http.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.fasterxml.jackson.databind.cfg.PackageVersion;
import com.fasterxml.jackson.databind.deser.std.UntypedObjectDeserializer;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.ClassUtil;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.ServiceConfigurationError;
import org.jspecify.annotations.Nullable;

/** The project's Jackson 2, from 2.13 on. It writes times as ISO text, as Jackson 3 does. */
@SuppressWarnings("JavaLangClash") // Jackson's Module.
final class Jackson2Binding implements JsonBinding {
  private final List<Module> modules = findModules();
  private final ClassScreen screen;
  private final ObjectMapper mapper;
  private volatile @Nullable ObjectMapper strictMapper;

  Jackson2Binding(ClassScreen screen) {
    this.screen = screen;
    this.mapper = newMapper();
  }

  private ObjectMapper newMapper() {
    return new ObjectMapper(unlimitedFactory())
        .setAnnotationIntrospector(new Introspector(screen))
        .registerModules(modules)
        .registerModule(javaCollections())
        .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
        .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  }

  /** The Scala module would otherwise read {@code Object} as Scala's maps and lists. */
  private SimpleModule javaCollections() {
    SimpleModule module = new SimpleModule("java-collections");
    return hasModule("Scala")
        ? module.addDeserializer(Object.class, new UntypedObjectDeserializer(null, null))
        : module;
  }

  /** The caller has applied its own limits. */
  private static JsonFactory unlimitedFactory() {
    try {
      return JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();
    } catch (LinkageError before215) {
      return new JsonFactory();
    }
  }

  private static List<Module> findModules() {
    try {
      return ObjectMapper.findModules(Jackson2Binding.class.getClassLoader()).stream()
          .filter(Jackson2Binding::starts)
          .toList();
    } catch (ServiceConfigurationError | LinkageError broken) {
      return List.of();
    }
  }

  /** A module made for another version must not stop the mapping of classes that do not need it. */
  private static boolean starts(Module module) {
    try {
      new ObjectMapper().registerModule(module);
      return true;
    } catch (Exception | LinkageError mismatch) { // The Scala module throws a checked one.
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
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public @Nullable Object read(String json, Type type, boolean strict) {
    ObjectMapper reader = strict ? strictMapper : mapper;
    if (reader == null) {
      // The Kotlin module calls a primitive required only with this feature.
      reader =
          newMapper()
              .registerModule(Jackson2StrictReader.module())
              .configure(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES, hasModule("Kotlin"));
      strictMapper = reader;
    }
    try (JsonParser parser = new WholeNumberParser(reader.createParser(json))) {
      return reader.readValue(parser, reader.constructType(type));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static BindingException failure(IOException e) {
    if (e instanceof JsonProcessingException json) {
      JsonLocation at = json.getLocation() == null ? JsonLocation.NA : json.getLocation();
      return new BindingException(json.getOriginalMessage(), at.getLineNr(), at.getColumnNr(), e);
    }
    return new BindingException(e.toString(), 0, 0, e);
  }

  private static final class Introspector extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    private final transient ClassScreen screen;

    Introspector(ClassScreen screen) {
      this.screen = screen;
    }

    @Override
    public @Nullable Object findSerializer(Annotated element) {
      if (element instanceof AnnotatedClass) {
        screen.check(element.getRawType(), true);
      }
      return super.findSerializer(element);
    }

    @Override
    public @Nullable Object findDeserializer(Annotated element) {
      if (element instanceof AnnotatedClass) {
        screen.check(element.getRawType(), false);
      }
      return super.findDeserializer(element);
    }

    /** Before 2.15, Jackson does not apply a naming strategy to a record's constructor. */
    @Override
    public @Nullable PropertyName findNameForDeserialization(Annotated element) {
      PropertyName given = super.findNameForDeserialization(element);
      if ((given == null || given.isEmpty())
          && PackageVersion.VERSION.getMinorVersion() < 15
          && element instanceof AnnotatedParameter parameter
          && parameter.getMember() instanceof Constructor<?> constructor
          && constructor.getDeclaringClass().isRecord()) {
        JsonNaming naming = constructor.getDeclaringClass().getAnnotation(JsonNaming.class);
        RecordComponent[] components = constructor.getDeclaringClass().getRecordComponents();
        if (naming != null && components.length == constructor.getParameterCount()) {
          String name = components[parameter.getIndex()].getName();
          return PropertyName.construct(
              ClassUtil.createInstance(naming.value(), true)
                  .nameForConstructorParameter(null, parameter, name));
        }
      }
      return given;
    }
  }

  /** Lets {@code 2.0} be read as an integer, but not {@code 2.5}. */
  static final class WholeNumberParser extends JsonParserDelegate {
    WholeNumberParser(JsonParser parser) {
      super(parser);
    }

    private JsonParser whole() throws IOException {
      if (hasToken(JsonToken.VALUE_NUMBER_FLOAT)
          && getDecimalValue().stripTrailingZeros().scale() > 0) {
        throw new JsonParseException(this, getText() + " is not a whole number");
      }
      return delegate;
    }

    @Override
    public byte getByteValue() throws IOException {
      return whole().getByteValue();
    }

    @Override
    public short getShortValue() throws IOException {
      return whole().getShortValue();
    }

    @Override
    public int getValueAsInt() throws IOException {
      return whole().getValueAsInt();
    }

    @Override
    public long getValueAsLong() throws IOException {
      return whole().getValueAsLong();
    }
  }
}
