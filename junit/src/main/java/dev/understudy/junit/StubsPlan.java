package dev.understudy.junit;

import dev.understudy.junit.internal.AnnotationLevel;
import dev.understudy.junit.internal.SharedFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * The stub server that the annotations around a test or class ask for.
 *
 * @param owner empty if each test has its own, and the context is not yet a test's
 */
record StubsPlan(ExtensionContext context, WithStubs asked, Optional<ExtensionContext> owner) {
  private static final String RECORD = "understudy.stubs.record";
  private static final String OFF =
      "recording is off (by CI or "
          + RECORD
          + "); run the test elsewhere first, and commit the folder";

  static Optional<StubsPlan> of(ExtensionContext context) {
    return AnnotationLevel.nearest(context, WithStubs.class)
        .map(
            level -> {
              WithStubs asked = level.find(WithStubs.class).orElseThrow();
              return new StubsPlan(context, asked, asked.scope().owner(level, context));
            });
  }

  String setting() {
    return asked.setting();
  }

  /** The server, started if need be. A test gets it to itself and freshly reset. */
  StubsFixture fixture() {
    return SharedFixture.remember(context, StubsFixture.class, "in use", this::findOrStart);
  }

  private StubsFixture findOrStart() {
    ExtensionContext holder =
        owner.orElseThrow(
            () ->
                new ExtensionConfigurationException(
                    "Each test has its own stub server, so there is none here; take it in the test or in @BeforeEach, or use Scope.CLASS"));
    if (!asked.target().isEmpty() && asked.value().isEmpty()) {
      throw new ExtensionConfigurationException(
          "@WithStubs has a target but no folder to record into; name one, such as src/test/resources/stubs");
    }
    Optional<Path> folder =
        Optional.of(asked.value())
            .filter(name -> !name.isEmpty())
            .map(name -> Path.of(name).toAbsolutePath().normalize());
    Optional<String> target =
        Optional.of(asked.target()).filter(url -> !url.isEmpty() && mayRecord()).map(this::expand);
    if (folder.isPresent() && target.isEmpty() && !Files.isDirectory(folder.get())) {
      throw new ExtensionConfigurationException(
          "There is no stub folder "
              + folder.get()
              + (asked.target().isEmpty() ? "" : ", and " + OFF));
    }
    List<Object> key = List.of(folder, target, asked.port());
    boolean inTest = context.getTestMethod().isPresent();
    // Servers of their own still compete for a fixed port, or for a folder that they record into.
    if (inTest && asked.port() != 0) {
      SharedFixture.lockForTest(context, context.getRoot(), asked.port());
    }
    if (inTest && target.isPresent()) {
      SharedFixture.lockForTest(context, context.getRoot(), folder);
    }
    StubsFixture fixture =
        SharedFixture.get(
            holder,
            StubsFixture.class,
            key,
            () -> new StubsFixture(folder, target, asked.port()),
            StubsFixture::close);
    if (inTest && !holder.equals(context)) {
      SharedFixture.lockForTest(context, holder, key);
      fixture.reset();
    }
    return fixture;
  }

  /** Fails a test that has made a call for which there is no stub, or will be none on replay. */
  void verify(StubsFixture fixture) {
    try {
      if (asked.failOnUnmatched()) {
        fixture.stubs().verifyNoMisses();
      }
    } catch (AssertionError miss) {
      throw asked.target().isEmpty()
          ? miss
          : new AssertionError(
              "A call is not recorded, and " + OFF + ".\n" + miss.getMessage(), miss);
    }
    fixture.verify();
  }

  private String expand(String target) {
    return Pattern.compile("\\$\\{([^}]+)}")
        .matcher(target)
        .replaceAll(
            name ->
                Matcher.quoteReplacement(
                    context
                        .getConfigurationParameter(name.group(1))
                        .or(() -> Optional.ofNullable(System.getenv(name.group(1))))
                        .orElseThrow(
                            () ->
                                new ExtensionConfigurationException(
                                    "The target of @WithStubs needs "
                                        + name.group(1)
                                        + "; set it as a system property, a JUnit configuration parameter or an environment variable"))));
  }

  private boolean mayRecord() {
    String ci = Objects.requireNonNullElse(System.getenv("CI"), "");
    return context
        .getConfigurationParameter(RECORD, Boolean::parseBoolean)
        .orElse(ci.isEmpty() || ci.equalsIgnoreCase("false"));
  }
}
