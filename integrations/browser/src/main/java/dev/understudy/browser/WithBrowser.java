package dev.understudy.browser;

import dev.understudy.junit.Scope;
import dev.understudy.junit.WithServer;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;
import org.openqa.selenium.WebDriver;

/**
 * Lets tests, and set-up and tear-down methods, take a {@link Browser} or its {@link WebDriver}.
 * Its relative URLs go to the {@link WithServer server}. If it is not installed, the tests are
 * skipped with the reason; a test that fails leaves a screenshot and the page's source.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(BrowserExtension.class)
@SuppressWarnings("exports") // Only JUnit uses the extension.
public @interface WithBrowser {
  /** One of {@link Browser}'s constants. */
  String value() default Browser.HTML_UNIT;

  /**
   * How long it lives. A shared browser keeps its page and cookies, and parallel tests take turns
   * with it.
   */
  Scope scope() default Scope.TEST;
}
