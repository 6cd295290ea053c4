package dev.understudy.junit;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigValueFactory;
import dev.understudy.junit.internal.AnnotationLevel;
import dev.understudy.junit.internal.SharedFixture;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.ReflectionSupport;

/** The application that the annotations around a test or class ask for. */
final class AppPlan {

  private enum Access {
    IN_MEMORY,
    HTTP,
    HTTPS
  }

  private final ExtensionContext context;
  private final Class<? extends AppFactory> factory;
  private final Access access;
  private final Map<String, String> settings = new LinkedHashMap<>();
  private final Map<Class<?>, ComponentReplacement> replacements = new HashMap<>();
  private final List<StubsPlan> stubs;

  /** Empty if each test has its own, and the context is not yet a test's. */
  private Optional<ExtensionContext> owner;

  private AppPlan(
      ExtensionContext context,
      AnnotationLevel declared,
      Class<? extends AppFactory> factory,
      Access access,
      Scope scope,
      String[] config) {
    this.context = context;
    this.factory = factory;
    this.access = access;
    this.owner = scope.owner(declared, context);
    context
        .getConfigurationParameter(TestApp.PORT)
        .ifPresent(port -> settings.put(TestApp.PORT, port));
    stubs =
        StubsPlan.of(context).stream().filter(plan -> !plan.asked().setting().isEmpty()).toList();
    stubs.forEach(plan -> liveNoLongerThan(plan.owner()));
    List<AnnotationLevel> around = AnnotationLevel.around(context);
    for (int i = around.size() - 1; i >= 0; i--) {
      AnnotationLevel level = around.get(i);
      if (level.equals(declared)) {
        override(config);
      }
      boolean overrides = addOverrides(level, around);
      // Overrides nested inside the declaration must not reach the other tests that share it.
      if (overrides && i < around.indexOf(declared) && (level.isMethod() || scope != Scope.RUN)) {
        liveNoLongerThan(Optional.of(level.context()));
      }
    }
    replacements.values().forEach(replacement -> liveNoLongerThan(replacement.owner(context)));
  }

  static Optional<AppPlan> of(ExtensionContext context) {
    for (AnnotationLevel level : AnnotationLevel.around(context)) {
      Optional<WithApp> app = level.find(WithApp.class);
      Optional<WithServer> server = level.find(WithServer.class);
      if (level.find(WithoutApp.class).isPresent()) {
        break;
      } else if (app.isPresent() && server.isPresent()) {
        throw new ExtensionConfigurationException(
            level.element() + " has both @WithApp and @WithServer; keep one");
      } else if (app.isPresent()) {
        WithApp asked = app.get();
        return Optional.of(
            new AppPlan(
                context, level, asked.value(), Access.IN_MEMORY, asked.scope(), asked.config()));
      } else if (server.isPresent()) {
        WithServer asked = server.get();
        Access access = asked.https() ? Access.HTTPS : Access.HTTP;
        return Optional.of(
            new AppPlan(context, level, asked.value(), access, asked.scope(), asked.config()));
      }
    }
    return Optional.empty();
  }

  private boolean addOverrides(AnnotationLevel level, List<AnnotationLevel> around) {
    Optional<Configure> configure = level.find(Configure.class);
    configure.ifPresent(found -> override(found.value()));
    List<ComponentReplacement> here = ComponentReplacement.at(level, around);
    here.forEach(replacement -> replacements.put(replacement.type(), replacement));
    return configure.isPresent() || !here.isEmpty();
  }

  private void override(String[] assignments) {
    for (String assignment : assignments) {
      String[] pair = assignment.split("=", 2);
      if (pair.length < 2 || pair[0].isBlank()) {
        throw new ExtensionConfigurationException(
            "The setting \"" + assignment + "\" must have the form path=value");
      }
      settings.remove(pair[0].strip());
      settings.put(pair[0].strip(), pair[1].strip());
    }
  }

  private void liveNoLongerThan(Optional<ExtensionContext> other) {
    owner = owner.flatMap(one -> other.map(found -> AnnotationLevel.shorter(one, found)));
  }

  boolean hasServer() {
    return access != Access.IN_MEMORY;
  }

  /** False in a class's context if each test has its own application. */
  boolean isAvailable() {
    return owner.isPresent();
  }

  boolean hasReplacements() {
    return !replacements.isEmpty();
  }

  /** The application, started if need be. A test keeps the one that it first got. */
  TestApp app() {
    return SharedFixture.remember(context, TestApp.class, "in use", this::findOrStart);
  }

  private TestApp findOrStart() {
    ExtensionContext holder =
        owner.orElseThrow(
            () ->
                new ExtensionConfigurationException(
                    "Each test has its own "
                        + factory.getSimpleName()
                        + ", so there is none here; take it in the test or in @BeforeEach, or use Scope.CLASS and static replacements"));
    Config config = ConfigFactory.empty();
    if (!stubs.isEmpty()) {
      StubsPlan.startAll(context);
    }
    for (StubsPlan plan : stubs) {
      config =
          config.withValue(
              plan.asked().setting(), ConfigValueFactory.fromAnyRef(plan.fixture().url()));
    }
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      config = parse(setting.getKey(), setting.getValue()).withFallback(config);
    }
    Config overrides = config;
    Set<Object> given =
        replacements.values().stream()
            .map(replacement -> replacement.identity(context))
            .collect(Collectors.toSet());
    return SharedFixture.get(
        holder,
        TestApp.class,
        List.of(factory, access, overrides.root().render(ConfigRenderOptions.concise()), given),
        () -> start(overrides),
        TestApp::close);
  }

  private static Config parse(String path, String value) {
    try {
      return Stream.of("[", "{", "\"", "${").anyMatch(value::startsWith)
          ? ConfigFactory.parseString(path + " = " + value)
          : ConfigValueFactory.fromAnyRef(value).atPath(path);
    } catch (ConfigException e) {
      throw new ExtensionConfigurationException(
          "The setting " + path + " is malformed: " + e.getMessage(), e);
    }
  }

  private TestApp start(Config overrides) {
    if (Arrays.stream(factory.getDeclaredConstructors())
        .noneMatch(constructor -> constructor.getParameterCount() == 0)) {
      throw new ExtensionConfigurationException(
          factory.getName()
              + " needs a constructor without parameters; if it is a nested class, make it static");
    }
    Application.Builder builder =
        TestApp.builder(ReflectionSupport.newInstance(factory)).config(overrides);
    replacements.forEach((type, replacement) -> replace(builder, type, replacement.value(context)));
    Application application = builder.start();
    return switch (access) {
      case IN_MEMORY -> TestApp.inMemory(application);
      case HTTP -> TestApp.overHttp(application);
      case HTTPS -> TestApp.overHttps(application);
    };
  }

  private static <T> void replace(Application.Builder builder, Class<T> type, Object value) {
    builder.replace(type, type.cast(value));
  }
}
