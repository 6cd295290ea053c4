package dev.understudy.stubs.internal.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.Patterns;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TemplatesTest {
  private static final Limits SMALL =
      Limits.defaults()
          .with(Limit.TEMPLATE_STEPS, 10_000)
          .with(Limit.BUFFERED_BODY, 100_000)
          .with(Limit.REGEX_STEPS, 100_000);
  private static final Templates TEMPLATES =
      new Templates(SMALL, List.of("java\\.specification\\..*"));

  private static String render(String source, String body) {
    return TEMPLATES
        .compile(source)
        .render(
            TemplateModel.forResponse(
                Patterns.posted(body), Patterns.pattern("{}"), "id", Map.of()));
  }

  @Test
  void aWebhookSeesTheOriginalRequest() {
    TemplateModel model =
        TemplateModel.forWebhook(
            Patterns.posted("{\"a\": 1}"), Patterns.pattern("{}"), "id", Map.of("p", "x"));
    assertThat(
            TEMPLATES
                .compile(
                    "{{jsonPath originalRequest.body '$.a'}} {{parameters.p}} [{{request.url}}]")
                .render(model))
        .isEqualTo("1 x []");
  }

  @Test
  void knowsWhetherItIsConstantAndWhetherItNeedsTheBody() {
    assertThat(TEMPLATES.compile("{\"a\":{\"b\":1}} {{").isConstant()).isTrue();
    assertThat(
            Stream.of(
                "{{request.body}}",
                "{{request.parts.a}}",
                "{{request.bodyAsBase64}}",
                "{{#each request}}{{/each}}",
                "{{request}}",
                "{{this}}",
                "{{lookup this x}}"))
        .allMatch(source -> TEMPLATES.compile(source).needsBody());
    assertThat(
            Stream.of(
                "{{request.url}} body",
                "<body>{{now}}</body><body>{{request.path}} request {{now}}"))
        .noneMatch(source -> TEMPLATES.compile(source).needsBody());
  }

  @Test
  void aProblemNamesItsLine() {
    assertThat(TEMPLATES.compile("a\nb {{size 'a'}}\n{{nope 1}}").problem())
        .contains("line 3")
        .contains("nope");
    assertThatThrownBy(() -> render("a\n{{trim nothing}}", ""))
        .isInstanceOf(TemplateException.class)
        .hasMessage("The template failed (line 2): the first argument of trim has no value");
  }

  @Test
  void requestDataIsNeverEvaluated() {
    assertThat(
            render(
                "{{request.body}} {{#assign 'x'}}{{request.body}}{{/assign}}{{x}} {{#trim}}{{request.body}}{{/trim}}",
                "{{size 'a'}}"))
        .isEqualTo("{{size 'a'}} {{size 'a'}} {{size 'a'}}");
  }

  @Test
  void reachesNoJavaMethodOutsideItsList() {
    assertThat(
            render(
                "{{request.class}}{{request.body.getClass}}{{request.body.bytes}}{{request.headers.clear}}{{request.method.class}}{{#with (xPath request.body '/a')}}{{first.ownerDocument}}{{/with}}.",
                "<a/>"))
        .isEqualTo(".");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{{> differential/operators.txt}}",
        "{{embedded 'a'}}",
        "{{precompile 'a'}}",
        "{{i18n 'a'}}",
        "{{include 'a'}}",
        "{{#*inline 'a'}}{{> a}}{{/inline}}{{> a}}"
      })
  void readsNoFileAndDoesNotRecurseForEver(String source) {
    assertThatThrownBy(() -> render(source, ""))
        .isInstanceOfAny(TemplateException.class, LimitExceededException.class);
  }

  @Test
  void readsOnlyPermittedSystemValues() {
    assertThat(render("{{systemValue type='PROPERTY' key='java.specification.version'}}", ""))
        .isEqualTo(System.getProperty("java.specification.version"));
    assertThat(render("{{systemValue key='PATH'}}", ""))
        .isEqualTo("[ERROR: Access to PATH is denied]");
    for (String xpath :
        List.of(
            "system-property('java.home')",
            "system-property ('java.home')",
            "concat(\"'\", system-property('java.home'))")) {
      assertThat(render("{{xPath '<a/>' request.body}}", xpath))
          .endsWith("is not a valid XPath expression]");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {{range 1 2000000000}} | template-steps
      {{#each (range 1 999)}}{{#each (range 1 999)}}{{/each}}{{/each}} | template-steps
      {{val (range 1 999) assign='r'}}{{#r}}{{#r}}{{/r}}{{/r}} | template-steps
      {{#each (range 1 999)}}{{request.body}}{{/each}} | buffered-body
      {{#assign 'x'}}a{{/assign}}{{#each (range 1 99)}}{{#assign 'x'}}{{x}}{{x}}{{/assign}}{{/each}} | buffered-body
      {{#each (range 1 99)}}{{val (array x x 1) assign='x'}}{{val (array 1 x x) assign='y'}}{{val (array 1 y y) assign='x'}}{{/each}} | buffered-body
      {{randomValue length=2000000000}} | buffered-body
      {{center 'a' size=2000000000}} | buffered-body
      {{stringFormat '%2000000000s' 'a'}} | buffered-body
      {{replace request.body 'a' request.body}} | buffered-body
      {{join (range 1 999) request.body}} | buffered-body
      {{arrayJoin request.body (range 1 999)}} | buffered-body
      {{matches request.body '(.*a){20}b'}} | regex-steps
      {{regexExtract request.body '(.*a){20}b'}} | regex-steps
      {{jsonPath (array request.body) '$[?(@ =~ /(.*a){20}b/)]'}} | regex-steps
      """)
  void workAndOutputAreBounded(String source, String limit) {
    assertThatThrownBy(() -> render(source, "a".repeat(1000)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining(limit);
  }

  @Test
  void partialsThatDoubleAtEachLevelAreBounded() {
    StringBuilder source = new StringBuilder("{{#*inline 'p0'}}{{nothing}}{{/inline}}");
    for (int i = 1; i <= 40; i++) {
      source.append("{{#*inline 'p%d'}}{{> p%d}}{{> p%d}}{{/inline}}".formatted(i, i - 1, i - 1));
    }
    assertThatThrownBy(() -> render(source + "{{> p40}}", ""))
        .hasMessageContaining("template-steps");
  }

  @Test
  void mathRefusesANumberTooLongToWorkWith() {
    assertThat(render("{{math request.body '+' 1}}", "1e999999999"))
        .startsWith("[ERROR: math takes numbers of up to");
  }

  @Test
  void helpersLeaveTheSharedBodyAsItWas() {
    assertThat(
            render(
                "{{jsonRemove request.body '$.a'}} {{jsonArrayAdd request.body '2' jsonPath='$.a'}} {{jsonMerge request.body '{\"a\":0}'}} {{jsonPath request.body '$.a'}}",
                "{\"a\":[1]}"))
        .isEqualTo("{} {\"a\":[1,2]} {\"a\":0} [1]");
  }
}
