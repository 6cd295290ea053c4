package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** What an {@link AppFactory} builds its application from. Safe for any thread. */
public final class AppContext {
  /** What the context itself offers, so that replacing one is no mistake even if it goes unused. */
  private static final Set<Class<?>> BUILT_IN = Set.of(Client.class, Sessions.class, Clock.class);

  private final AppSettings settings;
  private final Map<Class<?>, Object> replacements;
  private final Map<Class<?>, Object> components = new ConcurrentHashMap<>();
  private final Set<Class<?>> asked = ConcurrentHashMap.newKeySet();
  private final List<Function<Class<?>, Optional<?>>> containers = new CopyOnWriteArrayList<>();
  private final Deque<AutoCloseable> hooks = new ArrayDeque<>();
  private boolean stopped;

  AppContext(AppSettings settings, Map<Class<?>, Object> replacements) {
    this.settings = settings;
    this.replacements = Map.copyOf(replacements);
    components.putAll(replacements);
  }

  /**
   * The builder's overrides, then system properties, then {@code application.conf}, then {@code
   * reference.conf}.
   */
  public Config config() {
    return settings.config();
  }

  /**
   * For a factory whose framework loads the configuration itself: the settings that the builder or
   * a test overrides, by path. The values are strings, numbers, booleans, lists and maps.
   */
  public Map<String, Object> overrides() {
    return settings.overrides().entrySet().stream()
        .map(Map.Entry::getKey)
        .filter(config()::hasPath)
        .collect(Collectors.toUnmodifiableMap(path -> path, config()::getAnyRef));
  }

  /** The mode. */
  public Mode mode() {
    return settings.mode();
  }

  /**
   * The application's client, made from its configuration on first use, and closed after its stop
   * hooks have run.
   */
  public Client client() {
    return component(Client.class, () -> owned(settings::newClient));
  }

  /** The system's clock in UTC, unless a test has replaced it. Sessions expire by it. */
  public Clock clock() {
    return component(Clock.class, Clock::systemUTC);
  }

  /**
   * The filter for sessions, as {@code understudy.session} configures it.
   *
   * @throws IllegalStateException in {@link Mode#PROD} without a secret
   */
  public Sessions sessions() {
    return component(Sessions.class, () -> settings.newSessions().withClock(clock()));
  }

  /**
   * The application's database: its own in-memory one if {@code understudy.database.in-memory} is
   * on, or else its {@code DataSource} component.
   *
   * @throws IllegalStateException if it has neither
   */
  public DataSource dataSource() {
    return component(
        DataSource.class,
        () ->
            find(DataSource.class)
                .orElseThrow(
                    () ->
                        new IllegalStateException(
                            "The application has no database; set understudy.database.in-memory = true, or make one with context.component(DataSource.class, ...)")));
  }

  /**
   * The application's one component of this type: a test's replacement, or else what {@code create}
   * makes the first time. It is not closed unless it is given to {@link #onStop}.
   */
  public <T> T component(Class<T> type, Supplier<? extends T> create) {
    asked.add(type);
    Object known = components.get(type);
    return known != null ? type.cast(known) : create(type, create);
  }

  private synchronized <T> T create(Class<T> type, Supplier<? extends T> create) {
    if (!components.containsKey(type)) {
      components.put(
          type, requireNonNull(create.get(), () -> "The component " + type.getName() + " is null"));
    }
    return type.cast(components.get(type));
  }

  /**
   * Adds a hook for when the application stops. The last added runs first, and all run even if one
   * fails.
   */
  public synchronized void onStop(AutoCloseable hook) {
    checkRunning();
    hooks.addFirst(requireNonNull(hook, "hook"));
  }

  /**
   * For a factory that builds on a container: what stands in for its components, by type. That is a
   * test's replacements, and the in-memory database.
   */
  public Map<Class<?>, Object> replacements() {
    asked.addAll(replacements.keySet());
    Map<Class<?>, Object> all = new HashMap<>(replacements);
    if (settings.hasInMemoryDatabase()) {
      all.put(DataSource.class, dataSource());
    }
    return Map.copyOf(all);
  }

  /**
   * For a factory that builds on a container: lets {@link Application#component} and the test
   * fixtures find its objects by type.
   */
  public void findComponentsIn(Function<Class<?>, Optional<?>> container) {
    containers.add(container);
  }

  <T> Optional<T> find(Class<T> type) {
    return Optional.<Object>ofNullable(components.get(type))
        .or(
            () ->
                containers.stream()
                    .flatMap(container -> container.apply(type).stream())
                    .findFirst())
        .map(type::cast);
  }

  List<String> componentNames() {
    return components.keySet().stream().map(Class::getSimpleName).sorted().toList();
  }

  Handler start(AppFactory factory) throws Exception {
    if (settings.hasInMemoryDatabase()) {
      component(
          DataSource.class,
          () -> owned(() -> new InMemoryDatabase(settings.databaseCompatibility())).dataSource());
    }
    Handler handler =
        requireNonNull(factory.create(this), "The factory returned null instead of a handler");
    for (Class<?> type : replacements.keySet()) {
      if (!asked.contains(type) && !BUILT_IN.contains(type)) {
        throw new IllegalStateException(
            "The replacement for "
                + type.getName()
                + " would have no effect: the factory never calls context.component("
                + type.getSimpleName()
                + ".class, ...). It asks for "
                + asked.stream().map(Class::getSimpleName).sorted().toList());
      }
    }
    return handler;
  }

  /** Makes something that is closed last, so that every stop hook can still use it. */
  private synchronized <T extends AutoCloseable> T owned(Supplier<T> create) {
    checkRunning();
    T resource = create.get();
    hooks.addLast(resource);
    return resource;
  }

  private void checkRunning() {
    if (stopped) {
      throw new IllegalStateException("The application has stopped");
    }
  }

  /** Runs every hook, and gives their failures. */
  List<Throwable> stop() {
    List<Throwable> failures = new ArrayList<>();
    for (AutoCloseable hook; (hook = nextHook()) != null; ) {
      try {
        hook.close();
      } catch (Throwable e) {
        failures.add(e);
      }
    }
    return failures;
  }

  private synchronized @Nullable AutoCloseable nextHook() {
    stopped = hooks.isEmpty();
    return hooks.pollFirst();
  }
}
