package dev.understudy.stubs.internal.har;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a {@code content} or {@code postData} in each way that tools store one. It fails with an
 * {@link IllegalArgumentException} whose message is the reason.
 *
 * @param folder the one that holds the archive
 */
record HarBodies(Path folder) {
  /** An XML declaration's encoding, or an HTML page's charset. */
  private static final Pattern DECLARED =
      Pattern.compile(
          "(?i)(?:\\A<\\?xml\\s[^>]*?encoding|<meta\\s[^>]*?charset)\\s*=\\s*[\"']?([a-z][\\w.-]*)");

  private static final int DECLARED_WITHIN = 1024;

  byte[] read(DefinitionNode content, String type, Headers headers) {
    String text = content.get("text").text("");
    if (text.isEmpty() && content.has("_file")) {
      return beside(content.get("_file").text());
    } else if (isInPieces(content)) {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      DefinitionNode.of(Json.readData(text, Limits.defaults()))
          .items()
          .forEach(piece -> all.writeBytes(binary(content, piece.text())));
      return decompress(all.toByteArray(), headers);
    }
    return isBinary(content) ? binary(content, text) : encode(text, MediaType.parse(type));
  }

  /** Whether it is Polly's list of the pieces that came over the wire, still compressed. */
  private static boolean isInPieces(DefinitionNode content) {
    return isBinary(content) && content.get("text").text("").startsWith("[");
  }

  private static byte[] decompress(byte[] bytes, Headers headers) {
    try (InputStream in =
        BlockingDecoder.open(new ByteArrayInputStream(bytes), ContentCodings.of(headers))) {
      int most = (int) Limits.defaults().get(Limit.DECOMPRESSED_BODY);
      byte[] plain = in.readNBytes(Math.max(most, bytes.length) + 1);
      if (plain.length > Math.max(most, bytes.length)) {
        throw new IllegalArgumentException(
            "its body is over the " + Limit.DECOMPRESSED_BODY + " limit");
      }
      return plain;
    } catch (IOException e) {
      throw new IllegalArgumentException("its body cannot be decompressed: " + e.getMessage(), e);
    }
  }

  private static boolean isBinary(DefinitionNode content) {
    return isBase64(content) || content.get("_isBinary").text("").equals("true");
  }

  private static boolean isBase64(DefinitionNode content) {
    return content
        .get("encoding")
        .text(content.get("_encoding").text(""))
        .strip()
        .equalsIgnoreCase("base64");
  }

  /** Older versions of Polly write hexadecimal digits. */
  private static byte[] binary(DefinitionNode content, String text) {
    String digits = text.replaceAll("\\s+", "");
    try {
      return isBase64(content)
          ? Base64.getDecoder().decode(digits)
          : HexFormat.of().parseHex(digits);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "a body that it calls " + (isBase64(content) ? "base64" : "binary") + " is not", e);
    }
  }

  /** Playwright keeps bodies in files of their own. */
  private byte[] beside(String name) {
    try {
      Path file = folder.resolve(name).toRealPath();
      if (!file.startsWith(folder.toRealPath())) {
        throw new IllegalArgumentException(
            "its body file " + name + " is outside the archive's folder");
      }
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "its body file " + name + " cannot be read; keep it beside the archive", e);
    }
  }

  /** Turns text back into the bytes that its label, or else its own declaration, promises. */
  private static byte[] encode(String text, MediaType type) {
    if (type.charset().isPresent()) {
      return text.getBytes(type.charset().filter(own -> canHold(own, text)).orElse(UTF_8));
    }
    Matcher declared = DECLARED.matcher(text).region(0, Math.min(text.length(), DECLARED_WITHIN));
    if (!declared.find() || (declared.start() > 0 && !type.essence().contains("html"))) {
      return text.getBytes(UTF_8);
    }
    // A declaration of UTF-16 often stands in UTF-8, and so it stays.
    Optional<Charset> charset =
        Optional.of(declared.group(1))
            .filter(Charset::isSupported)
            .map(Charset::forName)
            .filter(own -> own.canEncode() && Arrays.equals("<".getBytes(own), new byte[] {'<'}));
    if (charset.isPresent() && !canHold(charset.get(), text)) {
      return (text.substring(0, declared.start(1)) + "UTF-8" + text.substring(declared.end(1)))
          .getBytes(UTF_8);
    }
    return text.getBytes(charset.orElse(UTF_8));
  }

  private static boolean canHold(Charset charset, String text) {
    return charset.equals(UTF_8) || (charset.canEncode() && charset.newEncoder().canEncode(text));
  }
}
