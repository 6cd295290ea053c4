package dev.understudy.http.internal.json;

import dev.understudy.http.internal.json.JsonBinding.ClassScreen;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a Jackson for each call: the project's Jackson 3, else its Jackson 2, else a private
 * Jackson 3. One that meets a class which it would map wrongly declines, and the call starts again
 * on the next. Each is loaded on first use.
 */
public final class JsonBindings {
  /** Joined at run time, so that the standalone jar's relocation leaves it the project's own. */
  private static final String HOST_JACKSON_3 =
      String.join(".", JsonBindings.class.getPackageName(), "Jackson3Binding");

  private static final Candidate JACKSON_3 =
      new Candidate(
          () ->
              create(
                  Class.forName(HOST_JACKSON_3),
                  (type, writing) -> screenForJackson3(type, writing, true)));
  private static final Candidate JACKSON_2 =
      new Candidate(() -> new Jackson2Binding(JsonBindings::screenForJackson2));
  private static final Candidate PRIVATE =
      new Candidate(
          () ->
              create(
                  PrivateJacksonLoader.binding(HOST_JACKSON_3),
                  (type, writing) -> screenForJackson3(type, writing, false)));

  private JsonBindings() {}

  /**
   * Runs a call on the first Jackson that accepts its classes.
   *
   * @throws IllegalStateException if none does
   */
  public static <T extends @Nullable Object> T call(Function<JsonBinding, T> call) {
    Set<String> reasons = new LinkedHashSet<>();
    for (Candidate candidate : List.of(JACKSON_3, JACKSON_2, PRIVATE)) {
      JsonBinding binding = candidate.get();
      try {
        if (binding != null) {
          return call.apply(binding);
        }
      } catch (NoClassDefFoundError | IncompatibleClassChangeError mismatch) {
        reasons.add(mismatch.toString());
      } catch (RuntimeException failure) {
        reasons.add(Declined.reasonIn(failure));
      }
    }
    if (reasons.isEmpty()) {
      reasons.add(
          PRIVATE.failure
              + ". Give Jackson's modules matching versions, or depend on"
              + " dev.understudy:understudy-standalone, which has a Jackson of its own");
    }
    throw new IllegalStateException(
        "No Jackson in this project can map the value: "
            + String.join("; ", reasons)
            + ". Found "
            + JacksonClasses.versions()
            + ". A JsonCodec of your own can take Jackson's place.");
  }

  private static JsonBinding create(Class<?> type, ClassScreen screen)
      throws ReflectiveOperationException {
    return (JsonBinding) type.getConstructor(ClassScreen.class).newInstance(screen);
  }

  private static void screenForJackson3(Class<?> type, boolean writing, boolean hosts) {
    JacksonClasses.Traits traits = JacksonClasses.traits(type);
    if (traits.forJackson2() && !traits.forJackson3() && JACKSON_2.get() != null) {
      throw new Declined(type.getName() + " is written for Jackson 2");
    }
    String language = traits.language();
    if (language != null && !(hosts ? JACKSON_3 : PRIVATE).hasModule(language)) {
      declineWithoutModule(type, language, writing, JACKSON_2);
    }
  }

  private static void screenForJackson2(Class<?> type, boolean writing) {
    JacksonClasses.Traits traits = JacksonClasses.traits(type);
    String language = traits.language();
    if (traits.forJackson3() && !traits.forJackson2()) {
      throw new Declined(type.getName() + " is written for Jackson 3");
    } else if (type.getName().startsWith("java.time.") && !JACKSON_2.hasModule("JavaTime")) {
      throw new Declined("Jackson 2 needs jackson-datatype-jsr310 for " + type.getName());
    } else if (type.getName().startsWith("java.util.Optional") && !JACKSON_2.hasModule("Jdk8")) {
      throw new Declined("Jackson 2 needs jackson-datatype-jdk8 for " + type.getName());
    } else if (language != null && !JACKSON_2.hasModule(language)) {
      declineWithoutModule(type, language, writing, PRIVATE);
    }
  }

  /** Without a module, a Kotlin class is at least written correctly, but a Scala one is not. */
  private static void declineWithoutModule(
      Class<?> type, String language, boolean writing, Candidate other) {
    if ((writing && JacksonClasses.traits(type).needsScalaModule())
        || (other == JACKSON_2 && other.hasModule(language))) {
      throw new Declined(type.getName() + " needs Jackson's " + language + " module");
    }
  }

  private static final class Declined extends RuntimeException {
    private static final long serialVersionUID = 1;

    Declined(String reason) {
      super(reason, null, false, false);
    }

    /** Looks through Jackson's wrappers, and throws again any other failure. */
    static String reasonIn(RuntimeException failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof Declined) {
          return String.valueOf(cause.getMessage());
        }
      }
      throw failure;
    }
  }

  private static final class Candidate {
    private final Callable<JsonBinding> loader;
    private volatile @Nullable JsonBinding binding;
    private volatile @Nullable Throwable failure;

    Candidate(Callable<JsonBinding> loader) {
      this.loader = loader;
    }

    /** Null if this Jackson is absent or cannot run. Racing threads may each load one. */
    @Nullable JsonBinding get() {
      if (binding == null && failure == null) {
        try {
          JsonBinding loaded = loader.call();
          loaded.write(Map.of("probe", new ArrayList<>(List.of(1))));
          binding = loaded;
        } catch (Exception | LinkageError e) {
          failure = e.getCause() == null ? e : e.getCause();
        }
      }
      return binding;
    }

    boolean hasModule(String name) {
      JsonBinding loaded = get();
      return loaded != null && loaded.hasModule(name);
    }
  }
}
