package dev.understudy.server;

import jakarta.validation.ConstraintViolation;
import jakarta.validation.Validation;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The only class that names Jakarta Validation. The validator is immutable and slow to make, so one
 * serves all.
 */
final class JakartaValidation {
  private static @Nullable Validator validator;

  private JakartaValidation() {}

  static Map<String, List<String>> check(Object value, boolean refused) {
    Map<String, List<String>> errors = new HashMap<>();
    for (ConstraintViolation<Object> violation : violations(value, refused)) {
      // A provider ends the path to a collection's item with a node such as "<list element>".
      String field = violation.getPropertyPath().toString().replaceAll("\\.?<[^>]*>|\\[]", "");
      errors.computeIfAbsent(field, name -> new ArrayList<>()).add(violation.getMessage());
    }
    errors.values().forEach(Collections::sort);
    return errors;
  }

  /**
   * A constraint on several fields may throw when one is missing. That counts as invalid input if
   * some field is invalid by itself, and otherwise as a bug in the constraint.
   */
  private static Set<ConstraintViolation<Object>> violations(Object value, boolean refused) {
    try {
      return validator().validate(value);
    } catch (ValidationException e) {
      if (!tripped(e)) {
        throw e;
      }
      Set<ConstraintViolation<Object>> found = new HashSet<>();
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        found.addAll(validator().validateProperty(value, component.getName()));
      }
      if (found.isEmpty() && !refused) {
        throw e;
      }
      return found;
    }
  }

  private static boolean tripped(@Nullable Throwable failure) {
    return failure != null
        && (failure instanceof NullPointerException || tripped(failure.getCause()));
  }

  private static synchronized Validator validator() {
    if (validator == null) {
      try {
        validator = Validation.buildDefaultValidatorFactory().getValidator();
      } catch (ValidationException e) {
        throw new IllegalStateException(
            "Checking constraints needs a Jakarta Validation provider; add org.hibernate.validator:hibernate-validator and org.glassfish.expressly:expressly to the class path, and in a named module require jakarta.el",
            e);
      }
    }
    return validator;
  }
}
