package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.json.Json;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A recorded stub, not yet saved.
 *
 * @param call the same for requests that no stub could tell apart
 * @param answer the same for answers that differ only in what changes on every call
 * @param stem the start of its files' names, with the host's folder if there is one
 * @param notes what goes under {@code metadata.understudy}
 * @param body the bytes for the {@code bodyFileName} in {@code response}, if it has one
 */
record StubDraft(
    String name,
    String call,
    String answer,
    String stem,
    int priority,
    Map<String, Object> request,
    Map<String, Object> response,
    Map<String, Object> notes,
    SpooledBody body)
    implements AutoCloseable {
  static final int VERSION = 2;

  /** The same for calls that differ only in random values; empty if it has none. */
  String family() {
    return (String) notes.getOrDefault("family", "");
  }

  @Nullable String bodyFile() {
    return (String) response.get("bodyFileName");
  }

  /**
   * The stub, with no part in a scenario. Its id follows from {@code key}, so recording again
   * changes no more than it must.
   */
  Map<String, Object> toStub(String key) {
    return Json.copy(
        Json.object(
            "id",
            id(key),
            "name",
            name,
            "priority",
            priority,
            "request",
            request,
            "response",
            response,
            "metadata",
            Json.object("understudy", notes)));
  }

  /** The same stub, made to win over one that matches less of the request. */
  StubDraft narrowed() {
    int narrower = Math.max(StubDrafter.NARROWEST_PRIORITY, priority - 1);
    return new StubDraft(name, call, answer, stem, narrower, request, response, notes, body);
  }

  /** The stub of the same heads, for a request with exactly this body. */
  StubDraft forBody(byte[] sent) {
    String other = Sha256.ofTree(List.of(call, Sha256.of(sent)));
    Map<String, Object> pattern = new LinkedHashMap<>(request);
    pattern.put(
        "bodyPatterns",
        List.of(Json.object("binaryEqualTo", Base64.getEncoder().encodeToString(sent))));
    Map<String, Object> otherNotes = new LinkedHashMap<>(notes);
    otherNotes.put("call", other);
    otherNotes.remove("family");
    String otherStem = stem.replace(call.substring(0, 8), other.substring(0, 8));
    return new StubDraft(
        name, other, answer, otherStem, priority, pattern, response, otherNotes, body);
  }

  /** A stub for the same call, with another answer. */
  StubDraft withAnswer(String identity, Map<String, Object> otherResponse, SpooledBody otherBody) {
    Map<String, Object> otherNotes = new LinkedHashMap<>(notes);
    otherNotes.put("answer", identity);
    return new StubDraft(
        name, call, identity, stem, priority, request, otherResponse, otherNotes, otherBody);
  }

  static String id(String key) {
    return UUID.nameUUIDFromBytes(key.getBytes(UTF_8)).toString();
  }

  @Override
  public void close() {
    body.close();
  }
}
