package dev.understudy.stubs.internal.har;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Headers;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns one entry into messages. Whatever cannot be done fails with an {@link
 * IllegalArgumentException} whose message is the reason.
 */
final class HarEntry {
  /** The place of a file's content in a multipart body, where Chrome leaves it out. */
  private static final Pattern EMPTY_FILE =
      Pattern.compile(
          "(?i)filename=\"[^\"\\r\\n]++\"[^\\r\\n]*+\\r\\n(?:[^\\r\\n]++\\r\\n){0,8}+\\r\\n(?=\\r\\n--)");

  private static final Pattern NOT_FORM_ENCODED =
      Pattern.compile("[^\\w.~*!'()+%-]|%(?!\\p{XDigit}{2})");

  private static final int FIREFOX_BODY_LIMIT = 1 << 20;

  private HarEntry() {}

  /** The request. An uploaded file that the export lacks becomes {@link Redactor#ANY}. */
  static Request request(DefinitionNode request, HarBodies bodies) {
    Url url =
        Url.of(request.get("url").text().strip()).withFragment(null).withoutUserInfo().escaped();
    Headers headers = headers(request);
    DefinitionNode data = request.get("postData");
    String type = headers.first("Content-Type").orElseGet(() -> data.get("mimeType").text(""));
    Body body = Body.wrap(bodies.read(data, type, headers));
    if (body.length() == 0 && !data.get("params").items().isEmpty()) {
      body =
          fromParameters(
              data.get("params").items(),
              MediaType.parse(type),
              request.get("bodySize").decimal(0));
      type = body.contentType().filter(own -> own.startsWith("multipart/")).orElse(type);
    } else if (body.length() == 0 && request.get("bodySize").decimal(0) > 0) {
      throw new IllegalArgumentException("the export lacks the request's body");
    } else if (MediaType.parse(type).isMultipart()
        && request.get("bodySize").decimal(0) != body.length()) {
      String text = new String(body.bytes(), ISO_8859_1);
      body =
          Body.wrap(
              EMPTY_FILE
                  .matcher(text)
                  .replaceAll(found -> Matcher.quoteReplacement(found.group() + Redactor.ANY))
                  .getBytes(ISO_8859_1));
    }
    if (body.length() > 0 && !type.isEmpty()) {
      headers = headers.with("Content-Type", type);
    }
    return Request.of(request.get("method").text().strip(), url)
        .withBody(body)
        .withHeaders(labelled(headers, body));
  }

  private static Body fromParameters(List<DefinitionNode> parameters, MediaType type, double size) {
    if (type.isMultipart()) {
      return Body.multipart(
          Multipart.of(parameters.stream().map(HarEntry::part).toArray(Part[]::new)));
    } else if (parameters.stream()
        .anyMatch(parameter -> parameter.has("fileName") && !parameter.has("value"))) {
      throw new IllegalArgumentException("the export lacks the uploaded file");
    }
    // Some tools list the parameters as they were sent, and others decode them.
    List<String> pairs = new ArrayList<>();
    boolean encoded = true;
    for (DefinitionNode parameter : parameters) {
      String name = parameter.get("name").text();
      String value = parameter.get("value").text("");
      encoded &= !NOT_FORM_ENCODED.matcher(name + value).find();
      pairs.add(name + "=" + value);
    }
    String asListed = String.join("&", pairs);
    if (encoded && (size > 0 ? size == asListed.length() : asListed.contains("%"))) {
      return Body.text(asListed);
    }
    Form form = Form.empty();
    for (DefinitionNode parameter : parameters) {
      form = form.withAdded(parameter.get("name").text(), parameter.get("value").text(""));
    }
    return Body.form(form);
  }

  private static Part part(DefinitionNode parameter) {
    String name = parameter.get("name").text();
    String value = parameter.get("value").text("");
    if (value.equals("(binary)")
        || (value.isEmpty() && !parameter.get("fileName").text("").isEmpty())) {
      value = Redactor.ANY;
    }
    return parameter.has("fileName")
        ? Part.file(
            name,
            parameter.get("fileName").text(),
            Body.text(value, parameter.get("contentType").text("text/plain")))
        : Part.field(name, value);
  }

  /** The answer. For a 304 its body is what the browser had cached, if the export has that. */
  static Response response(DefinitionNode response, String method, HarBodies bodies) {
    int status = response.get("status").integer(0);
    if (status <= 0) {
      throw new IllegalArgumentException(
          "it got no answer"
              + (response.get("_error").isText()
                  ? " (" + response.get("_error").text() + ")"
                  : " (blocked, cancelled or failed)"));
    } else if (status < 200) {
      throw new IllegalArgumentException(
          "status " + status + " switches protocols or is no final answer");
    }
    DefinitionNode content = response.get("content");
    Headers headers = headers(response);
    if (status / 100 == 3 && headers.contains("Non-Authoritative-Reason")) {
      throw new IllegalArgumentException("the browser made this redirect itself");
    }
    String type = headers.first("Content-Type").orElseGet(() -> content.get("mimeType").text(""));
    boolean bodiless = method.equals("HEAD") || status == 204;
    Body body = bodiless ? Body.empty() : Body.wrap(bodies.read(content, type, headers));
    if (body.length() == 0 && !bodiless && status / 100 != 3 && isBodyMissing(response, headers)) {
      throw new IllegalArgumentException("the export lacks the answer's body; export with content");
    } else if (body.length() == FIREFOX_BODY_LIMIT
        && (content.get("size").decimal(0) > FIREFOX_BODY_LIMIT
            || headers.first("Content-Length").filter(HarEntry::isOverFirefoxLimit).isPresent())) {
      throw new IllegalArgumentException(
          "the export cuts its body at 1 MiB; in Firefox, set"
              + " devtools.netmonitor.responseBodyLimit to 0");
    }
    if (body.length() > 0
        && !type.isEmpty()
        && !type.equals("x-unknown")
        && !headers.contains("Content-Type")) {
      headers = headers.with("Content-Type", type);
    }
    String redirect = response.get("redirectURL").text("");
    if (status / 100 == 3 && !redirect.isEmpty() && !headers.contains("Location")) {
      headers = headers.with("Location", redirect);
    }
    String reason = response.get("statusText").text("").strip();
    Response answer =
        Response.of(status, body)
            .withHeaders(method.equals("HEAD") ? headers : labelled(headers, body));
    return reason.isEmpty() || reason.startsWith("HTTP/") ? answer : answer.withStatusText(reason);
  }

  private static boolean isOverFirefoxLimit(String length) {
    return length.matches("\\d{1,18}") && Long.parseLong(length) > FIREFOX_BODY_LIMIT;
  }

  /** Whether an empty body stands for one that was not kept, or did not arrive. */
  private static boolean isBodyMissing(DefinitionNode response, Headers headers) {
    DefinitionNode content = response.get("content");
    double size = content.get("size").decimal(0);
    String length = headers.first("Content-Length").orElse("");
    if (size > 0 || length.equals("0") || content.has("text") || content.has("_file")) {
      return size > 0;
    }
    return !length.isEmpty()
        || size < 0
        || (content.has("comment") && !content.has("size"))
        || Stream.of("_error", "_failureText")
            .map(response::get)
            .anyMatch(failure -> failure.isText() && !failure.text().isEmpty());
  }

  /**
   * Exports hold bodies decoded under the headers that they had on the wire. The few that keep gzip
   * show it in their first bytes.
   */
  private static Headers labelled(Headers headers, Body body) {
    boolean stillCoded =
        body.isBuffered()
            && body.length() > 2
            && body.byteBuffer().getShort() == (short) 0x1F8B
            && ContentCodings.of(headers).equals(List.of("gzip"));
    Headers plain = stillCoded ? headers : decoded(headers);
    return plain.contains("Content-Length")
        ? plain.with("Content-Length", Long.toString(body.length()))
        : plain;
  }

  /** The checksums of a coded body are those of its coded bytes. */
  private static Headers decoded(Headers headers) {
    Headers plain = headers.without("Content-Encoding");
    return ContentCodings.of(headers).isEmpty() ? plain : Checksums.without(plain);
  }

  /** Pseudo-headers are dropped. Firefox joins repeated fields with line ends. */
  private static Headers headers(DefinitionNode message) {
    Headers.Builder headers = Headers.builder();
    for (DefinitionNode header : message.get("headers").items()) {
      String name = header.get("name").text("").strip();
      if (HttpSyntax.isToken(name)) {
        for (String value : header.get("value").text("").strip().split("[\r\n]+", -1)) {
          // A header is bytes, which exports show as UTF-8.
          headers.add(name, new String(value.strip().getBytes(UTF_8), ISO_8859_1));
        }
      }
    }
    return headers.build();
  }
}
