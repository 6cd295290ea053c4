package dev.understudy.junit;

import dev.understudy.server.AppContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Replaces a {@link AppContext#component component} of the application, with a mock for instance.
 * On a field, its value replaces the component of the field's type for all tests of the class. On a
 * test or a class, it names the fields or methods that give the replacements.
 *
 * <p>An application lives no longer than its replacements: one from an instance field is started
 * for each test instance, so make the field static to share the application.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.TYPE, ElementType.METHOD})
public @interface Replace {
  /**
   * Names of fields, or of methods without parameters, in the test's class or one around it. Empty
   * on a field.
   */
  String[] value() default {};
}
