package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What OAuth 2's client credentials grant (RFC 6749, section 4.4) needs. Immutable. */
public final class ClientCredentials {
  private final Url tokenUrl;
  private final String id;
  private final String secret;
  private final Form fields;
  private final boolean inBody;

  private ClientCredentials(Url tokenUrl, String id, String secret, Form fields, boolean inBody) {
    this.tokenUrl = tokenUrl;
    this.id = id;
    this.secret = secret;
    this.fields = fields;
    this.inBody = inBody;
  }

  /**
   * Creates credentials that go to the token endpoint by Basic authentication.
   *
   * @throws IllegalArgumentException if the URL is not absolute
   */
  public static ClientCredentials of(String tokenUrl, String clientId, String clientSecret) {
    Url url = Url.of(tokenUrl).escaped();
    if (!url.isAbsolute()) {
      throw new IllegalArgumentException(
          "The token endpoint needs a whole URL, unlike \"" + url + "\"");
    }
    return new ClientCredentials(
        url,
        requireNonNull(clientId, "clientId"),
        requireNonNull(clientSecret, "clientSecret"),
        Form.of("grant_type", "client_credentials"),
        false);
  }

  /** Returns a copy that also asks for these scopes. */
  public ClientCredentials withScopes(String... scopes) {
    Form next = Form.empty();
    for (String name : fields.names()) {
      for (String value : name.equals("scope") ? List.<String>of() : fields.all(name)) {
        next = next.withAdded(name, value);
      }
    }
    String all =
        Stream.concat(fields.all("scope").stream(), Arrays.stream(scopes))
            .collect(Collectors.joining(" "));
    return new ClientCredentials(
        tokenUrl, id, secret, all.isEmpty() ? next : next.withAdded("scope", all), inBody);
  }

  /** Returns a copy that sends one more field, such as {@code audience}. */
  public ClientCredentials withParameter(String name, String value) {
    return new ClientCredentials(tokenUrl, id, secret, fields.withAdded(name, value), inBody);
  }

  /** Returns a copy that sends the ID and the secret as form fields, as some endpoints want. */
  public ClientCredentials withSecretInBody() {
    return new ClientCredentials(tokenUrl, id, secret, fields, true);
  }

  Request tokenRequest() {
    Request request = Request.of("POST", tokenUrl).withHeader("Accept", "application/json");
    if (inBody) {
      return request.withBody(
          Body.form(fields.withAdded("client_id", id).withAdded("client_secret", secret)));
    }
    // Each is form-encoded first (section 2.3.1).
    String pair = PercentEncoding.encode(id) + ":" + PercentEncoding.encode(secret);
    return request
        .withHeader(
            "Authorization", "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)))
        .withBody(Body.form(fields));
  }

  /** The client's ID and the endpoint; never the secret. */
  @Override
  public String toString() {
    return id + " at " + tokenUrl;
  }
}
