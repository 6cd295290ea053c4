package dev.understudy.junit;

import dev.understudy.server.AppFactory;
import dev.understudy.server.Server;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Like {@link WithApp}, behind a {@link Server} on 127.0.0.1, which can be injected too. The port
 * is a free one, unless the setting or system property {@code testserver.port} fixes it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(AppExtension.class)
@SuppressWarnings("exports") // Only JUnit uses the extension.
public @interface WithServer {
  /** The application, which needs a constructor without parameters. */
  Class<? extends AppFactory> value();

  /** How long it lives. A test with overrides of its own gets a server of its own. */
  Scope scope() default Scope.TEST;

  /** Settings to override, as in {@link Configure}. */
  String[] config() default {};

  /** Whether it speaks HTTPS, with a new certificate that the injected client trusts. */
  boolean https() default false;
}
