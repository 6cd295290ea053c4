package dev.understudy.stubs.internal.template;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.token.TokenSigner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the templates of one server. Handlebars loads with the first source that has a tag.
 * Thread-safe.
 */
public final class Templates {
  private final Limits limits;
  private final List<Pattern> permittedSystemKeys;
  private final TokenSigner signer;
  private @Nullable HandlebarsEngine engine;

  /**
   * Creates a compiler.
   *
   * @param permittedSystemKeys regexes for what {@code systemValue} may read; an empty list means
   *     {@code wiremock.*}
   * @throws IllegalArgumentException if one of them is malformed
   */
  public Templates(Limits limits, List<String> permittedSystemKeys, TokenSigner signer) {
    this.signer = signer;
    this.limits = limits;
    this.permittedSystemKeys = new ArrayList<>();
    for (String key : permittedSystemKeys.isEmpty() ? List.of("wiremock.*") : permittedSystemKeys) {
      this.permittedSystemKeys.add(Pattern.compile(key, Pattern.CASE_INSENSITIVE));
    }
  }

  /** Creates a compiler whose tokens are signed with generated keys. */
  public Templates(Limits limits, List<String> permittedSystemKeys) {
    this(limits, permittedSystemKeys, new TokenSigner(Map::of));
  }

  public TokenSigner signer() {
    return signer;
  }

  /** Compiles a source. As in WireMock, a malformed one fails only when it is rendered. */
  public Template compile(String source) {
    int start = source.indexOf("{{");
    int end = source.lastIndexOf("}}") + 2;
    return start < 0 || end < start + 4
        ? new Constant(source)
        : engine().compile(source, start, end);
  }

  private synchronized HandlebarsEngine engine() {
    if (engine == null) {
      engine = new HandlebarsEngine(limits, permittedSystemKeys, signer);
    }
    return engine;
  }

  private record Constant(String text) implements Template {
    @Override
    public String render(TemplateModel model) {
      return text;
    }

    @Override
    public boolean isConstant() {
      return true;
    }

    @Override
    public boolean needsBody() {
      return false;
    }
  }
}
