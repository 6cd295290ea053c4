package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs a stub server on 127.0.0.1, for any client to call. Tests, constructors, and set-up and
 * tear-down methods may take the {@link StubServer}, its {@link Stubs} and, unless there is an
 * application too, a {@link Client} whose relative URLs go to it. Each test starts with the
 * folder's stubs alone, and fails if one of its calls matches no stub.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Repeatable(WithStubs.List.class)
@ExtendWith(StubsExtension.class)
@SuppressWarnings("exports") // Only JUnit uses the extension.
public @interface WithStubs {
  /**
   * The folder that holds {@code mappings} and {@code __files}, from the working directory; none by
   * default.
   */
  String value() default "";

  /**
   * The URL of the real service. A call that no stub in the folder answers goes there and is
   * recorded, so that the next run replays it. Nothing goes there if the environment has {@code
   * CI}, unless JUnit's configuration parameter {@code understudy.stubs.record} says otherwise.
   * <code>${name}</code> stands for a configuration parameter, system property or environment
   * variable.
   */
  String target() default "";

  /**
   * OpenAPI or WSDL files, from the working directory. A stub, call or answer that breaks them
   * fails the test. Unless there is a target, they also answer the calls that no stub does.
   */
  String[] contract() default {};

  /**
   * Tells this server from others, when the annotation is repeated. A parameter chooses one with
   * {@link StubsNamed}.
   */
  String name() default "";

  /**
   * The setting of the {@link WithApp application} that is to hold the stub server's URL. The
   * application then lives no longer than the stub server.
   *
   * <p>In a Spring test it is a property, and needs {@code understudy-spring}. The server then
   * lives as long as the application context, whatever its scope.
   */
  String setting() default "";

  /** How long the server lives. Parallel tests that share one take turns. */
  Scope scope() default Scope.TEST;

  /** The port; the default is any free one. */
  int port() default 0;

  /** Whether a call that matches no stub fails the test. */
  boolean failOnUnmatched() default true;

  /**
   * Values in recorded requests that may be any others on replay, named as for {@link
   * Stubs.Builder#varies}. Most IDs, nonces and times are found without this.
   */
  String[] varies() default {};

  /** Whether recordings answer only the very requests that were recorded. */
  boolean exact() default false;

  /** Holds a repeated annotation. The compiler writes it. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.TYPE, ElementType.METHOD})
  @ExtendWith(StubsExtension.class)
  @interface List {
    /** The stub servers. */
    WithStubs[] value();
  }
}
