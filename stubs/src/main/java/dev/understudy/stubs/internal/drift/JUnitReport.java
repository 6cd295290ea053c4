package dev.understudy.stubs.internal.drift;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Writes verdicts in the report format that CI servers read. */
public final class JUnitReport {
  private JUnitReport() {}

  public static byte[] of(List<DriftVerdict> verdicts) {
    Document document = XmlParser.parse("<testsuite name=\"drift\"/>", Limits.defaults());
    Element suite = document.getDocumentElement();
    suite.setAttribute("tests", Integer.toString(verdicts.size()));
    suite.setAttribute("failures", count(verdicts, DriftVerdict.Kind.DRIFTED));
    suite.setAttribute("errors", count(verdicts, DriftVerdict.Kind.FAILED));
    suite.setAttribute("skipped", count(verdicts, DriftVerdict.Kind.SKIPPED));
    suite.setAttribute(
        "time",
        seconds(verdicts.stream().map(DriftVerdict::took).reduce(Duration.ZERO, Duration::plus)));
    for (DriftVerdict verdict : verdicts) {
      Element test = document.createElement("testcase");
      test.setAttribute("name", xmlSafe(verdict.stub()));
      test.setAttribute(
          "classname",
          xmlSafe(String.valueOf(verdict.file().getFileName()).replaceFirst("\\.\\w+$", "")));
      test.setAttribute("time", seconds(verdict.took()));
      if (verdict.kind() != DriftVerdict.Kind.AGREES) {
        Element problem =
            document.createElement(
                verdict.kind() == DriftVerdict.Kind.DRIFTED
                    ? "failure"
                    : verdict.kind() == DriftVerdict.Kind.FAILED ? "error" : "skipped");
        problem.setAttribute("message", xmlSafe(verdict.details().get(0)));
        problem.setTextContent(xmlSafe(String.join("\n", verdict.details())));
        test.appendChild(problem);
      }
      suite.appendChild(document.createTextNode("\n  "));
      suite.appendChild(test);
    }
    suite.appendChild(document.createTextNode("\n"));
    return XmlParser.write(document);
  }

  private static String count(List<DriftVerdict> verdicts, DriftVerdict.Kind kind) {
    return Long.toString(verdicts.stream().filter(verdict -> verdict.kind() == kind).count());
  }

  private static String seconds(Duration duration) {
    return String.format(Locale.ROOT, "%.3f", duration.toMillis() / 1000.0);
  }

  /** Without the characters that XML 1.0 has no way to write. */
  private static String xmlSafe(String text) {
    return text.replaceAll("[^\\n\\x20-\\x{D7FF}\\x{E000}-\\x{FFFD}\\x{10000}-\\x{10FFFF}]", "?");
  }
}
