package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;

import com.github.jknack.handlebars.Context;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/** The state of one rendering: its model, and the steps counted against the limit. */
final class RenderContext {
  static final String KEY = RenderContext.class.getName();
  static final String OUTPUT = "The text of the template";

  /** This many characters of output count as one step. */
  private static final int CHARACTERS_PER_STEP = 128;

  private final TemplateModel model;
  private final Limits limits;
  private long steps;

  RenderContext(TemplateModel model, Limits limits) {
    this.model = model;
    this.limits = limits;
  }

  static RenderContext of(Context context) {
    return context.data(KEY);
  }

  /** An inline partial that takes a step each time it is used. */
  static com.github.jknack.handlebars.Template countingSteps(
      com.github.jknack.handlebars.Template partial) {
    Class<com.github.jknack.handlebars.Template> type = com.github.jknack.handlebars.Template.class;
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("apply") && arguments[0] instanceof Context context) {
                of(context).countSteps(1);
              }
              try {
                return method.invoke(partial, arguments);
              } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
              }
            }));
  }

  TemplateModel model() {
    return model;
  }

  Limits limits() {
    return limits;
  }

  void countSteps(long count) {
    steps += count;
    limits.check(Limit.TEMPLATE_STEPS, steps, "The template");
  }

  /** Refuses text of this length before it is made. */
  void checkLength(long characters) {
    limits.check(Limit.BUFFERED_BODY, characters, OUTPUT);
  }

  /** Counts a helper's result against the size and step limits. */
  void countOutput(@Nullable Object result) {
    long length = TemplateData.length(result, limits.get(Limit.BUFFERED_BODY));
    checkLength(length);
    countSteps(length / CHARACTERS_PER_STEP);
  }
}
