package dev.understudy.contracts.internal.schema;

import com.networknt.schema.ExecutionContext;
import com.networknt.schema.format.EmailFormat;
import java.util.regex.Pattern;

/** The library's check of an address, without its list of registered top-level domains. */
final class AnyDomainEmailFormat extends EmailFormat {
  private static final Pattern TOP_LEVEL_DOMAIN =
      Pattern.compile("\\.[A-Za-z][A-Za-z0-9-]{0,62}(?<!-)\\z");

  @Override
  public boolean matches(ExecutionContext context, String value) {
    return super.matches(context, TOP_LEVEL_DOMAIN.matcher(value).replaceFirst(".com"));
  }
}
