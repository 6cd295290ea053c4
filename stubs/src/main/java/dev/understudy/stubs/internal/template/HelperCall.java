package dev.understudy.stubs.internal.template;

import com.github.jknack.handlebars.Context;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.TagType;
import dev.understudy.stubs.internal.match.BoundedWriter;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One call of a helper, with its arguments. The call and each rendering of its block count as
 * steps.
 */
final class HelperCall extends Options {
  /** This many characters of input count as one step. */
  private static final int READ_PER_STEP = 4096;

  /** The first argument, or the current context if there is none. */
  final @Nullable Object subject;

  final RenderContext renderContext;
  private long blockLength;

  HelperCall(@Nullable Object subject, Options options) {
    super(
        options.handlebars,
        options.helperName,
        options.tagType,
        options.context,
        options.fn,
        options.inverse,
        options.params,
        options.hash,
        options.blockParams);
    this.subject = subject;
    this.renderContext = RenderContext.of(options.context);
  }

  @Nullable Object run(HelperFunction body) throws IOException {
    renderContext.countSteps(
        1 + (subject instanceof CharSequence text ? text.length() / READ_PER_STEP : 0));
    Object result;
    try {
      result = body.apply(this);
    } catch (HelperArgumentException e) {
      result = "[ERROR: " + e.getMessage() + "]";
    }
    renderContext.countOutput(result);
    // Handlebars' buffer has no useful toString().
    return result instanceof Buffer text ? text.subSequence(0, text.length()).toString() : result;
  }

  /** Every way to render a block ends up here. */
  @Override
  public CharSequence apply(
      com.github.jknack.handlebars.Template block, Context scope, List<Object> values)
      throws IOException {
    renderContext.countSteps(1);
    BoundedWriter writer = new BoundedWriter(renderContext.limits(), RenderContext.OUTPUT);
    block.apply(
        blockParams.isEmpty() ? scope : Context.newBlockParamContext(scope, blockParams, values),
        writer);
    String text = writer.toString();
    blockLength += text.length();
    renderContext.checkLength(blockLength);
    return text;
  }

  boolean isBlock() {
    return tagType == TagType.SECTION;
  }

  /** Whether the tag has a first argument, which may still be null. */
  @SuppressWarnings("ReferenceEquality") // Handlebars passes the context itself in its place.
  boolean hasSubject() {
    return subject != context.model();
  }

  /** The first argument as text; without a value, the template fails. */
  String text() {
    return required(subject, "first").toString();
  }

  /** The block's text if this is a block, else the first argument's. */
  String blockOrText() throws IOException {
    return isBlock() ? fn(subject).toString() : text();
  }

  /** An argument after the first, counted from 0. */
  @Nullable Object argument(int index) {
    return index < params.length ? params[index] : null;
  }

  /** The value itself; without one, the template fails. */
  Object required(@Nullable Object value, String which) {
    if (value == null) {
      throw new IllegalArgumentException(
          "the " + which + " argument of " + helperName + " has no value");
    }
    return value;
  }

  @Nullable String option(String name) {
    Object value = hash.get(name);
    return value == null ? null : value.toString();
  }

  String option(String name, String fallback) {
    return Objects.requireNonNullElse(option(name), fallback);
  }

  boolean isSet(String flag) {
    return Boolean.TRUE.equals(hash.get(flag));
  }

  int intOption(String name, int fallback) {
    Object value = hash.get(name);
    return value == null ? fallback : toInt(value);
  }

  static int toInt(Object value) {
    return value instanceof Number number
        ? (int) number.doubleValue()
        : Integer.parseInt(value.toString());
  }

  /** Returns the value; or, given a name, assigns it to that variable and returns null. */
  @Nullable Object returnOrAssign(@Nullable Object name, @Nullable Object value) {
    if (name == null) {
      return value;
    }
    context.data(name.toString(), value);
    return null;
  }

  /** For a block, its text if the test passed; else the test's result. */
  Object conditional(boolean passed) throws IOException {
    if (!isBlock()) {
      return passed;
    }
    return passed ? fn() : "";
  }
}
