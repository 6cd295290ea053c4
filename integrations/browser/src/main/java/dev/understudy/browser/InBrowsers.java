package dev.understudy.browser;

import dev.understudy.junit.Scope;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * In place of {@code @Test}: runs the test once in each browser, named after it, as if it had
 * {@link WithBrowser}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@TestTemplate
@ExtendWith({BrowserInvocations.class, BrowserExtension.class})
@SuppressWarnings("exports") // Only JUnit uses the extension.
public @interface InBrowsers {
  /** Some of {@link Browser}'s constants; by default, all. */
  String[] value() default {};

  /** How long each browser lives. */
  Scope scope() default Scope.TEST;
}
