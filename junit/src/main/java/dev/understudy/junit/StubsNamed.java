package dev.understudy.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says which of several stub servers a {@code Stubs}, {@code StubServer} or {@code Client}
 * parameter belongs to.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.PARAMETER)
public @interface StubsNamed {
  /** The server's {@link WithStubs#name() name}. */
  String value();
}
