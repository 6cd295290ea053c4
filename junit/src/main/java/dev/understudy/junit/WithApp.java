package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs an application in test mode, without a socket. Tests, constructors, and set-up and tear-down
 * methods may take a {@link TestApp}, the {@link Application}, its {@link AppContext}, its {@code
 * Config}, any of its components, and a {@link Client} whose relative URLs go to it.
 *
 * <p>The nearest of this annotation, {@link WithServer} and {@link WithoutApp} counts: on the test,
 * its class, the superclasses, then the enclosing classes.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(AppExtension.class)
@SuppressWarnings("exports") // Only JUnit uses the extension.
public @interface WithApp {
  /** The application, which needs a constructor without parameters. */
  Class<? extends AppFactory> value();

  /** How long it lives. A test with overrides of its own gets an application of its own. */
  Scope scope() default Scope.TEST;

  /** Settings to override, as in {@link Configure}. */
  String[] config() default {};
}
