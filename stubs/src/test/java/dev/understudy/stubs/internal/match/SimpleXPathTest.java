package dev.understudy.stubs.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A path after a space means the same, but is left to the JDK. */
class SimpleXPathTest {
  private final Random random = new Random(18);

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String element(int depth) {
    String name = any("a", "b", "p:a", "q:b", "ab");
    StringBuilder text =
        new StringBuilder(
            "<"
                + name
                + any("", "", " a='1'", " a='2' p:a='3'", " q:b='4'", " xmlns='urn:p'")
                + ">");
    for (int i = depth == 0 ? 0 : random.nextInt(4); i > 0; i--) {
      text.append(
          random.nextInt(3) > 0
              ? element(depth - 1)
              : random.nextInt(20) == 0 ? "<![CDATA[c]]>" : any("x", " ", "<!-- c -->", "&amp;"));
    }
    return text + "</" + name + ">";
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void simplePathsFindWhatTheJdkFinds(boolean withNamespaces) {
    Map<String, String> namespaces = withNamespaces ? Map.of("n", "urn:p") : Map.of();
    String prefixed = withNamespaces ? "n:a" : "ab";
    int found = 0;
    for (int round = 0; round < 3000; round++) {
      String xml = "<a xmlns:p='urn:p' xmlns:q='urn:q'>" + element(3) + element(2) + "</a>";
      StringBuilder path = new StringBuilder();
      for (int i = random.nextInt(3); i >= 0; i--) {
        path.append(any("/", "/", "//"))
            .append(any("a", "b", "*", prefixed, "*[local-name()='a']"));
      }
      path.append(any("", "", "/text()", "//text()", "/@a", "//@b", "/@" + prefixed, "/@p"));
      MatchInput value = MatchInput.of(xml, Limits.defaults());
      List<Object> ours =
          new XPathQuery(path.toString(), namespaces, Limits.defaults()).evaluate(value);
      assertThat(ours)
          .as("%s in %s", path, xml)
          .isEqualTo(new XPathQuery(" " + path, namespaces, Limits.defaults()).evaluate(value));
      found += SimpleXPath.compile(path.toString(), namespaces) == null ? 0 : ours.size();
    }
    assertThat(found).isGreaterThan(1000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void checksOfTheDeadlineChangeNoResult(boolean withNamespaces) throws Exception {
    Map<String, String> namespaces = withNamespaces ? Map.of("n", "urn:p") : Map.of();
    XPath plain = XPathFactory.newDefaultInstance().newXPath();
    int found = 0;
    for (int round = 0; round < 3000; round++) {
      String xml = "<a xmlns:p='urn:p' xmlns:q='urn:q'>" + element(3) + element(2) + "</a>";
      String path = any("%s", "(%s)[2]", "2*%s/@a", "1 or%s", "%s|/a/b").formatted(path());
      MatchInput value = MatchInput.of(xml, Limits.defaults());
      Object expected =
          plain
              .evaluateExpression(path, XmlDocuments.of(value, withNamespaces).orElseThrow())
              .value();
      List<Object> all = new ArrayList<>();
      if (expected instanceof XPathNodes nodes) {
        nodes.forEach(all::add);
        found += all.size();
      } else {
        all.add(expected);
      }
      assertThat(new XPathQuery(" " + path, namespaces, Limits.defaults()).evaluate(value))
          .as("%s in %s", path, xml)
          .isEqualTo(all);
    }
    assertThat(found).isGreaterThan(300);
  }

  private String path() {
    StringBuilder path = new StringBuilder();
    for (int i = random.nextInt(3); i >= 0; i--) {
      path.append(any("/", "//", "//", "/descendant::", "/following::", "/ancestor::"))
          .append(any("a", "b", "*"))
          .append(any("", "", "[@a='1']", "[b]", "[1]", "[last()]", "[.//b]", "[text()='x']"))
          .append(any("", "", "", "[contains(.,'x')]", "[a[@a]]", "[not(//ab[b])]"));
    }
    return path.toString();
  }
}
