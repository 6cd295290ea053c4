package dev.understudy.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Overrides settings of the application for a class or a test. Overrides add up from the outermost
 * class to the test, and the nearest wins.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Configure {
  /**
   * Each is {@code path=value}. The value is plain text, so a URL needs no quotes; one that starts
   * with a bracket, brace, quote or <code>${</code> is HOCON.
   */
  String[] value();
}
