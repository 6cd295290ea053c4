package dev.understudy.stubs.internal.template;

import com.github.jknack.handlebars.Context;
import com.github.jknack.handlebars.Decorator;
import com.github.jknack.handlebars.EscapingStrategy;
import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.HandlebarsException;
import com.github.jknack.handlebars.Helper;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.io.AbstractTemplateLoader;
import com.github.jknack.handlebars.io.TemplateSource;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.BoundedWriter;
import dev.understudy.stubs.internal.token.TokenSigner;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Handlebars with our helpers and nothing else: no escaping, no files, no reflection. */
final class HandlebarsEngine {
  private static final Pattern TAG =
      Pattern.compile("\\{\\{(?:\"[^\"]*+\"|'[^']*+'|[^}\"']++|}(?!})|[\"'])*+");

  /** Finds a tag that may read the request body, directly or through its parent object. */
  private static final Pattern BODY_USE =
      Pattern.compile("body|parts|(?:equest|this|@root|\\.)[\\]/]?(?:[\\s)~]|$)");

  private static final Pattern RSA_USE = Pattern.compile("[{(~] *+jwks\\b|\\balg=['\"][RP]S");

  private final Limits limits;
  private final Handlebars handlebars;

  HandlebarsEngine(Limits limits, List<Pattern> permittedSystemKeys, TokenSigner signer) {
    this.limits = limits;
    Map<String, HelperFunction> functions = new HashMap<>();
    LibraryHelpers.addTo(functions);
    new TextHelpers(limits).addTo(functions);
    new JsonHelpers(limits).addTo(functions);
    new XmlHelpers(limits).addTo(functions);
    ListHelpers.addTo(functions);
    NumberHelpers.addTo(functions);
    DateHelpers.addTo(functions);
    RandomHelpers.addTo(functions);
    new JwtHelpers(signer).addTo(functions);
    new SystemHelpers(permittedSystemKeys).addTo(functions);
    this.handlebars = new RestrictedHandlebars(functions).with(EscapingStrategy.NOOP);
  }

  /**
   * Compiles what lies between the first tag's start and the last one's end; as in WireMock, the
   * rest stays as it is.
   */
  Template compile(String source, int start, int end) {
    String tags = source.substring(start, end);
    if (tags.contains("hostname")) {
      SystemHelpers.hostname(); // The look-up may block, which rendering must not.
    }
    if (RSA_USE.matcher(tags).find()) {
      TokenSigner.prepare();
    }
    try {
      return new Compiled(
          source.substring(0, start),
          handlebars.compileInline(tags),
          source.substring(end),
          TAG.matcher(tags).results().anyMatch(tag -> BODY_USE.matcher(tag.group()).find()),
          limits);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      return new Malformed("The template is malformed" + explain(e, source.substring(0, start)));
    }
  }

  /** Handlebars' message, with the line counted from the start of the whole source. */
  private static String explain(Throwable failure, String before) {
    if (failure instanceof HandlebarsException e && e.getError() != null) {
      long line = e.getError().line + before.chars().filter(c -> c == '\n').count();
      Throwable cause = e.getCause();
      return " (line "
          + line
          + "): "
          + (cause == null || cause.getMessage() == null
              ? e.getError().reason
              : cause.getMessage());
    }
    return ": "
        + (failure instanceof StackOverflowError ? "it nests too deeply" : failure.getMessage());
  }

  private record Compiled(
      String before,
      com.github.jknack.handlebars.Template tags,
      String after,
      boolean needsBody,
      Limits limits)
      implements Template {
    @Override
    public String render(TemplateModel model) {
      Context context = Context.newBuilder(model.root()).resolver(MemberResolver.INSTANCE).build();
      context.data(RenderContext.KEY, new RenderContext(model, limits));
      BoundedWriter text = new BoundedWriter(limits, RenderContext.OUTPUT);
      try {
        text.write(before);
        tags.apply(context, text);
        text.write(after);
        return text.toString();
      } catch (IOException | RuntimeException | StackOverflowError e) {
        for (Throwable cause = e; cause != null; cause = cause.getCause()) {
          if (cause instanceof LimitExceededException over) {
            throw over;
          }
        }
        throw new TemplateException("The template failed" + explain(e, before), e);
      }
    }
  }

  private record Malformed(String problem) implements Template {
    @Override
    public String render(TemplateModel model) {
      throw new TemplateException(problem, null);
    }

    @Override
    public boolean needsBody() {
      return false;
    }
  }

  /**
   * Offers only the given helpers, and counts each call as a step. Some of Handlebars' own read
   * files or run scripts.
   */
  private static final class RestrictedHandlebars extends Handlebars {
    private final Map<String, HelperFunction> functions;

    RestrictedHandlebars(Map<String, HelperFunction> functions) {
      super(new NoFileLoader());
      this.functions = functions;
    }

    @Override
    public <C> @Nullable Helper<C> helper(String name) {
      HelperFunction function = functions.get(name);
      return function == null
          ? null
          : (subject, options) -> new HelperCall(subject, options).run(function);
    }

    @Override
    public @Nullable Decorator decorator(String name) {
      Decorator decorator = super.decorator(name);
      if (decorator == null) {
        return null;
      }
      return (partial, given) -> {
        var metered = RenderContext.countingSteps(partial);
        decorator.apply(
            metered,
            new Options(
                this,
                name,
                given.tagType,
                given.context,
                metered,
                given.inverse,
                given.params,
                given.hash,
                given.blockParams));
      };
    }
  }

  private static final class NoFileLoader extends AbstractTemplateLoader {
    @Override
    public TemplateSource sourceAt(String location) throws FileNotFoundException {
      throw new FileNotFoundException(
          "there is no inline partial '" + location + "', and templates read no files");
    }
  }
}
