package dev.understudy.contracts.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Suggests a value from a field's name or format. The caller tests it against the field's rules.
 *
 * <p>{@code variant} counts from 0 and tells the items of a list apart. The same arguments always
 * give the same value.
 */
public final class PlausibleValues {
  private static final Pattern WORD_BREAK =
      Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[^\\p{L}\\p{N}]+");

  private static final Set<String> FAILURE_WORDS = Set.of("error", "errors", "failed", "failure");
  private static final Set<String> UNUSUAL_WORDS =
      Set.of(
          "more",
          "next",
          "truncated",
          "incomplete",
          "deleted",
          "archived",
          "disabled",
          "blocked",
          "locked",
          "suspended",
          "expired",
          "revoked",
          "cancelled",
          "canceled");
  private static final Pattern SPOILER =
      Pattern.compile(
          "(errors?|fault|failure|exception)( (message|msg|code|description|details?|reason))?"
              + "|(odata )?(next|continuation)( (page|token|cursor|link|url|uri|marker|offset))*");

  private PlausibleValues() {}

  /** A value of a JSON Schema or OpenAPI format, such as {@code date-time}, if it is known. */
  public static Optional<String> ofFormat(String format, String name, int variant) {
    String suffix = variant == 0 ? "" : String.valueOf(variant + 1);
    String date = "2025-03-" + (10 + variant % 19);
    return Optional.ofNullable(
        switch (format.toLowerCase(Locale.ROOT)) {
          case "date-time", "datetime" -> date + "T09:30:00Z";
          case "date" -> date;
          case "time" -> "09:" + (30 + variant % 30) + ":00Z";
          case "duration" -> "PT" + (15 + variant) + "M";
          case "email", "idn-email" -> "alex.morgan" + suffix + "@example.com";
          case "hostname", "idn-hostname" -> "api" + suffix + ".example.com";
          case "ipv4" -> "192.0.2." + (1 + variant % 250);
          case "ipv6" -> "2001:db8::" + (1 + variant % 9999);
          case "uri", "url", "iri", "uri-reference", "iri-reference", "uri-template" ->
              "https://example.com/" + slug(name) + suffix;
          case "uuid", "guid" -> uuid(name, variant);
          case "json-pointer" -> "/items/" + variant;
          case "relative-json-pointer" -> variant + "/name";
          case "regex" -> "^[a-z]+" + suffix + "$";
          case "byte", "base64", "base64url" -> "c2FtcGxl";
          case "password" -> "correct-horse" + suffix;
          case "phone", "phone-number" -> "+120255501" + (10 + variant % 90);
          case "int32", "int64", "uint32", "uint64", "integer", "snowflake" ->
              String.valueOf(1001 + variant);
          case "decimal", "double", "float", "number" -> (19 + variant) + ".99";
          default -> null;
        });
  }

  /** Text that suits a field of this name. */
  public static String text(String name, int variant) {
    List<String> words = words(name);
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    String lastTwo = words.size() < 2 ? last : words.get(words.size() - 2) + last;
    return byWord(lastTwo, name, variant)
        .or(() -> byWord(last, name, variant))
        .or(() -> byWord(last.replaceFirst("(s|\\d+)$", ""), name, variant))
        .orElseGet(
            () ->
                ("Sample " + (words.isEmpty() ? "text" : String.join(" ", words)))
                    + (variant == 0 ? "" : " " + (variant + 1)));
  }

  private static Optional<String> byWord(String word, String name, int variant) {
    String format =
        switch (word) {
          case "email", "emailaddress", "mail" -> "email";
          case "url", "uri", "href", "link", "website", "homepage" -> "uri";
          case "at", "time", "timestamp", "datetime", "created", "updated", "modified" ->
              "date-time";
          case "date", "birthday" -> "date";
          case "phone", "phonenumber", "mobile", "telephone", "fax" -> "phone";
          case "host", "hostname", "domain" -> "hostname";
          case "ip", "ipaddress" -> "ipv4";
          case "id", "identifier", "number" -> "integer";
          case "price", "amount", "total", "balance" -> "decimal";
          case "uuid", "guid", "password", "duration" -> word;
          default -> "";
        };
    if (!format.isEmpty()) {
      return ofFormat(format, name, variant);
    }
    List<String> choices =
        switch (word) {
          case "name", "fullname", "author", "owner" -> List.of("Alex Morgan", "Sam Rivera");
          case "firstname", "givenname" -> List.of("Alex", "Sam");
          case "lastname", "familyname", "surname" -> List.of("Morgan", "Rivera");
          case "username", "login", "nickname" -> List.of("alex.morgan", "sam.rivera");
          case "company", "companyname", "organization" -> List.of("Example Ltd", "Sample Inc");
          case "address", "street", "line" -> List.of("12 Main Street", "34 Park Avenue");
          case "city", "town" -> List.of("Springfield", "Riverside");
          case "zip", "zipcode", "postcode", "postalcode" -> List.of("62701", "92501");
          case "country", "countrycode" -> List.of("US", "DE");
          case "currency", "currencycode" -> List.of("USD", "EUR");
          case "language", "languagecode", "lang" -> List.of("en", "de");
          case "locale" -> List.of("en-US", "de-DE");
          case "timezone" -> List.of("America/Chicago", "Europe/Berlin");
          case "color", "colour" -> List.of("blue", "green");
          case "status" -> List.of("active", "pending");
          case "tokentype" -> List.of("Bearer");
          case "version" -> List.of("1.0.0", "1.1.0");
          case "filename" -> List.of("report.pdf", "photo.png");
          case "contenttype", "mimetype", "mediatype" -> List.of("application/pdf", "image/png");
          case "token", "key", "secret", "hash" -> List.of(uuid(name, variant).replace("-", ""));
          default -> List.of();
        };
    return choices.isEmpty()
        ? Optional.empty()
        : Optional.of(choices.get(variant % choices.size()));
  }

  /** A whole number that suits a field of this name. */
  public static long integer(String name, int variant) {
    List<String> words = words(name);
    return variant
        + switch (words.isEmpty() ? "" : words.get(words.size() - 1)) {
          case "id", "number" -> 1001L;
          case "year" -> 2025L;
          case "age" -> 34L;
          case "in", "ttl" -> 3600L;
          case "port" -> 8080L;
          case "price", "amount", "balance" -> 1999L;
          case "limit", "size" -> 20L;
          case "width", "height" -> 480L;
          case "offset", "index" -> 0L;
          case "at", "time", "timestamp", "created", "updated" -> 1_741_599_000L;
          default -> 1L;
        };
  }

  /** A flag that suits a field of this name, in an answer that reports success or failure. */
  public static boolean flag(String name, boolean success) {
    List<String> words = words(name);
    if (words.stream().anyMatch(FAILURE_WORDS::contains)) {
      return !success;
    } else if (words.equals(List.of("ok")) || words.contains("success")) {
      return success;
    }
    return words.stream().noneMatch(UNUSUAL_WORDS::contains);
  }

  /**
   * Whether a value in this field would tell a caller that its call failed, or that there is
   * another page, and so on for ever.
   */
  public static boolean spoilsSuccess(String name) {
    return SPOILER.matcher(String.join(" ", words(name))).matches();
  }

  /** A number, in decimal notation, that suits a field of this name. */
  public static String decimal(String name, int variant) {
    List<String> words = words(name);
    return switch (words.isEmpty() ? "" : words.get(words.size() - 1)) {
      case "latitude", "lat" -> (39 + variant % 50) + ".78";
      case "longitude", "lon", "lng" -> (-89 + variant % 50) + ".65";
      case "price", "amount", "total", "balance", "cost" -> (19 + variant) + ".99";
      case "rate", "ratio", "score" -> variant + ".25";
      default -> (1 + variant) + ".5";
    };
  }

  /** The lower-case words of a name such as {@code firstName} or {@code first_name}. */
  public static List<String> words(String name) {
    return WORD_BREAK
        .splitAsStream(name)
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  private static String slug(String name) {
    return String.join("-", words(name)).replaceAll("[^a-z0-9-]", "");
  }

  private static String uuid(String name, int variant) {
    Random random = new Random(UUID.nameUUIDFromBytes((name + variant).getBytes(UTF_8)).hashCode());
    long version4 = (random.nextLong() & ~0xF000L) | 0x4000L;
    return new UUID(version4, (random.nextLong() >>> 2) | Long.MIN_VALUE).toString();
  }
}
