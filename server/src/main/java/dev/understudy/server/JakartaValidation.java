package dev.understudy.server;

import jakarta.validation.ConstraintViolation;
import jakarta.validation.Validation;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The only class that names Jakarta Validation. The validator is immutable and slow to make, so one
 * serves all.
 */
final class JakartaValidation {
  private static @Nullable Validator validator;

  private JakartaValidation() {}

  static Map<String, List<String>> check(Object value) {
    Map<String, List<String>> errors = new HashMap<>();
    for (ConstraintViolation<Object> violation : validator().validate(value)) {
      // A provider ends the path to a collection's item with a node such as "<list element>".
      String field = violation.getPropertyPath().toString().replaceAll("\\.?<[^>]*>|\\[]", "");
      errors.computeIfAbsent(field, name -> new ArrayList<>()).add(violation.getMessage());
    }
    errors.values().forEach(Collections::sort);
    return errors;
  }

  private static synchronized Validator validator() {
    if (validator == null) {
      try {
        validator = Validation.buildDefaultValidatorFactory().getValidator();
      } catch (ValidationException e) {
        throw new IllegalStateException(
            "Checking constraints needs a Jakarta Validation provider; add org.hibernate.validator:hibernate-validator and org.glassfish.expressly:expressly to the class path",
            e);
      }
    }
    return validator;
  }
}
