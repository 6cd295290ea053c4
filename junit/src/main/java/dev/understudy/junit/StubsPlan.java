package dev.understudy.junit;

import dev.understudy.junit.internal.AnnotationLevel;
import dev.understudy.junit.internal.FixtureContainer;
import dev.understudy.junit.internal.SharedFixture;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One stub server that the annotations around a test or class ask for.
 *
 * @param container the framework that runs the server along with its application, if there is one
 */
record StubsPlan(
    ExtensionContext context,
    WithStubs asked,
    AnnotationLevel declared,
    Optional<FixtureContainer> container) {

  /** For each name the nearest annotation, in the order of the names. */
  static List<StubsPlan> of(ExtensionContext context) {
    Map<String, StubsPlan> plans = new TreeMap<>();
    for (AnnotationLevel level : AnnotationLevel.around(context)) {
      checkNames(level);
      for (WithStubs asked : level.findAll(WithStubs.class)) {
        plans.computeIfAbsent(
            asked.name(),
            name ->
                new StubsPlan(
                    context,
                    asked,
                    level,
                    asked.setting().isEmpty() ? Optional.empty() : FixtureContainer.of(context)));
      }
    }
    return List.copyOf(plans.values());
  }

  private static void checkNames(AnnotationLevel level) {
    Set<String> names = new HashSet<>();
    for (WithStubs asked : level.element().getDeclaredAnnotationsByType(WithStubs.class)) {
      if (!names.add(asked.name())) {
        throw new ExtensionConfigurationException(
            level.element()
                + " has two @WithStubs with the name \""
                + asked.name()
                + "\"; give each a name of its own");
      }
    }
  }

  /**
   * Starts every server that the context can have. A test takes them in the order of their names,
   * so that two tests never each hold one that the other waits for.
   */
  static void startAll(ExtensionContext context) {
    for (StubsPlan plan : of(context)) {
      // Asking a container would start its application before the class's set-up has run.
      if (plan.container.isPresent() ? plan.isInTest() : plan.owner().isPresent()) {
        plan.fixture();
      }
    }
  }

  /** Empty if each test has its own server, and the context is not yet a test's. */
  Optional<ExtensionContext> owner() {
    return (container.isPresent() ? Scope.CLASS : asked.scope()).owner(declared, context);
  }

  /** The server, started if need be. A test gets it to itself and freshly reset. */
  StubsFixture fixture() {
    // A container may replace its application, and so the server, while a test is being set up.
    StubsFixture fixture = container.map(this::borrow).orElseGet(this::findOrStart);
    if (isInTest() && !fixture.equals(inUse().fixture.getAndSet(fixture))) {
      if (owner().filter(context::equals).isEmpty()) {
        SharedFixture.lockForTest(context, context.getRoot(), fixture);
        fixture.reset();
      }
    }
    return fixture;
  }

  /** Fails a test that has made a call for which there is no stub, or will be none on replay. */
  void verify() {
    Optional.ofNullable(inUse().fixture.get())
        .ifPresent(fixture -> fixture.verify(asked.failOnUnmatched()));
  }

  private record InUse(AtomicReference<StubsFixture> fixture) {}

  private InUse inUse() {
    return SharedFixture.remember(
        context, InUse.class, asked.name(), () -> new InUse(new AtomicReference<>()));
  }

  private boolean isInTest() {
    return context.getTestMethod().isPresent();
  }

  private StubsFixture.Builder settings() {
    return StubsFixture.builder(asked)
        .variables(name -> context.getConfigurationParameter(name).orElse(null));
  }

  private StubsFixture findOrStart() {
    ExtensionContext holder =
        owner()
            .orElseThrow(
                () ->
                    new ExtensionConfigurationException(
                        "Each test has its own stub server, so there is none here; take it in the test or in @BeforeEach, or use Scope.CLASS"));
    StubsFixture.Builder settings = settings();
    // Servers of their own still compete for a fixed port.
    if (isInTest() && asked.port() != 0) {
      SharedFixture.lockForTest(context, context.getRoot(), asked.port());
    }
    lockRecordingFolder(settings);
    return SharedFixture.get(
        holder,
        StubsFixture.class,
        List.of(asked.name(), settings.identity()),
        settings::start,
        StubsFixture::close);
  }

  private void lockRecordingFolder(StubsFixture.Builder settings) {
    if (isInTest()) {
      settings
          .recordingFolder()
          .ifPresent(folder -> SharedFixture.lockForTest(context, context.getRoot(), folder));
    }
  }

  private StubsFixture borrow(FixtureContainer from) {
    StubsFixture.Builder settings = settings();
    StubsFixture fixture =
        from.find(context, asked.name(), asked.setting(), StubsFixture.class)
            .filter(found -> found.isBuiltLike(settings))
            .orElseThrow(
                () ->
                    new ExtensionConfigurationException(
                        "The application context was not started with the @WithStubs of "
                            + declared.element()
                            + ", so "
                            + asked.setting()
                            + " does not lead to it; put the annotation on the test class"));
    if (context.getConfigurationParameter(StubsFixture.RECORD).isPresent()
        && fixture.records() != settings.records()) {
      throw new ExtensionConfigurationException(
          "The application context does not see JUnit's configuration parameter "
              + StubsFixture.RECORD
              + "; set it as a system property");
    }
    lockRecordingFolder(settings);
    return fixture;
  }
}
