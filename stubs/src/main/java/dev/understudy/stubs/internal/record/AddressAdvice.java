package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.SniffedContent;
import dev.understudy.proxy.internal.AddressRewriter;
import dev.understudy.proxy.internal.Forwarding;
import dev.understudy.stubs.internal.outcome.Advice;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Notices an exchange that depends on the proxy's or the target's address: the caller would go
 * round the proxy, or the target would refuse the call.
 */
final class AddressAdvice {
  private static final int SCANNED_BYTES = 1024 * 1024;

  /** AWS, Google Cloud and Azure list the signed headers, as HTTP message signatures do. */
  private static final Pattern SIGNED_HOST =
      Pattern.compile(
          "(?i)(SignedHeaders=|\\bheaders=\")[^&,\"]{0,1000}?(?<![a-z-])host(?![a-z-])"
              + "|\"@(authority|target-uri)\"|\\boauth_signature=");

  /** An issuer and a namespace are names, which nobody calls. */
  private static final Pattern NAME =
      Pattern.compile(
          "(\"iss(uer)?\"\\s*+:\\s*+\"|\\biss=|\\b(xmlns(:[\\w.-]++)?|(targetN|n)amespace)=[\"'])[^\"'&\\s]*+");

  private AddressAdvice() {}

  static Optional<Advice> on(RecordedExchange exchange) throws IOException {
    Forwarding how = exchange.response().attribute(Forwarding.KEY).orElse(null);
    Request request = exchange.request();
    if (how == null || !request.url().isAbsolute()) {
      return Optional.empty();
    }
    Url target = how.target();
    AddressRewriter back =
        AddressRewriter.between(target.origin(), request.url().origin()).orElse(null);
    if (back == null) {
      return Optional.empty();
    } else if (!how.hostKept() && signsHost(request)) {
      return Optional.of(
          keepHost("The caller signs this server's address, but the target sees its own", how));
    } else if (request.url().path().matches(".*/\\.well-known/(openid-configuration|oauth-.*)")) {
      // Rewriting cannot reach the issuer inside a signed token.
      return how.rewritten() || mentions(exchange, back)
          ? Optional.of(keepHost("A login would go round this server, or fail", how))
          : Optional.empty();
    } else if (how.rewritten()) {
      return Optional.empty();
    } else if (!how.hostKept()
        && request.header("Destination").filter(to -> holds(to, back.reversed())).isPresent()) {
      return Optional.of(
          new Advice(
              "Destination names this server, which the target does not know", "--rewrite-urls"));
    }
    return mentions(exchange, back)
        ? Optional.of(
            new Advice(
                "An answer holds the address "
                    + target.origin()
                    + ", and calls that follow it are not recorded",
                "--rewrite-urls"))
        : Optional.empty();
  }

  /** A public service serves only its own name, so the caller has to use that. */
  private static Advice keepHost(String reason, Forwarding how) {
    Url target = how.target();
    return target.scheme().equals("http") && !how.hostKept()
        ? new Advice(
            reason + (how.rewritten() ? ". Leave out --rewrite-urls" : ""), "--preserve-host")
        : new Advice(
            reason + ". Give the caller the target's address, and this server as its proxy",
            "--forward",
            "--intercept-tls",
            "--allow",
            target.authority());
  }

  private static boolean signsHost(Request request) {
    Headers headers = request.headers();
    String signed =
        String.join(",", headers.all("Authorization"))
            + headers.all("Signature")
            + headers.all("Signature-Input")
            + request.url().query().orElse("").replaceAll("(?i)%3B", ";");
    return SIGNED_HOST.matcher(signed).find();
  }

  private static boolean mentions(RecordedExchange exchange, AddressRewriter back)
      throws IOException {
    Headers headers = exchange.response().headers();
    for (String name : AddressRewriter.HEADERS) {
      if (headers.all(name).stream().anyMatch(value -> holds(value, back))) {
        return true;
      }
    }
    MediaType type = MediaType.of(exchange.response().body());
    if (!type.isText()) {
      return false;
    }
    try (InputStream in =
        BlockingDecoder.open(exchange.responseBody().open(), ContentCodings.of(headers))) {
      byte[] start = in.readNBytes(SCANNED_BYTES);
      Charset charset = SniffedContent.of(type, start).charset();
      return holds(new String(start, charset == null ? ISO_8859_1 : charset), back);
    } catch (UnreadableBodyException e) {
      return false;
    }
  }

  private static boolean holds(String text, AddressRewriter address) {
    return address.isIn(text) && address.isIn(NAME.matcher(text).replaceAll(""));
  }
}
