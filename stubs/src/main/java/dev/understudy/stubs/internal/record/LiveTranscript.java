package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.stubs.internal.conversation.TranscriptLine;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.HeaderJson;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The files of a conversation that is still going on: a stub, and a transcript that grows line by
 * line. They replay as they are if the process is killed. Not thread-safe.
 */
final class LiveTranscript {
  private static final String ENDING = ".jsonl";

  private final StubFolderWriter folder;
  private final OutputStream out;
  private Path file;
  private @Nullable StubDraft heads;
  private @Nullable Path stubFile;

  /** Of what was said, but not of when. */
  private final MessageDigest content = Sha256.start();

  /** Starts as a temporary file, since messages may come before the answer's head. */
  LiveTranscript(StubFolderWriter folder) throws IOException {
    this.folder = folder;
    this.file = folder.newFile();
    this.out = Files.newOutputStream(file);
  }

  /** Writes the stub that plays it. */
  void publish(StubDraft draft) throws IOException {
    heads = draft;
    String name = draft.stem() + "-unfinished-" + UUID.randomUUID().toString().substring(0, 8);
    Path target = folder.mappings().resolveSibling("__files").resolve(name + ENDING);
    Files.createDirectories(requireNonNull(target.getParent()));
    file = Files.move(file, target);
    Map<String, Object> stub = draft.toStub(name);
    // A finished recording of the same call wins.
    stub.put("priority", draft.priority() + 1);
    stub.put("response", responseWith(name + ENDING));
    stubFile = folder.mappings().resolve(name + ".json");
    folder.write(stubFile, stub);
  }

  private Map<String, Object> responseWith(String transcript) {
    Map<String, Object> response = new LinkedHashMap<>(requireNonNull(heads).response());
    response.put("bodyFileName", transcript);
    response.put("transformerParameters", Json.object("disableBodyFileTemplating", true));
    return response;
  }

  /** Writes a line that is free of secrets. */
  void append(TranscriptLine line) throws IOException {
    byte[] bytes = line.encode();
    // In slices, because the JDK copies each write through a direct buffer of its size.
    for (int at = 0; at < bytes.length; at += Sources.PIECE) {
      out.write(bytes, at, Math.min(Sources.PIECE, bytes.length - at));
    }
    StreamMessage message = line.message();
    content.update(
        (line.fromClient() + " " + message.kind() + message.code() + " " + message.data().length)
            .getBytes(UTF_8));
    content.update(message.data());
  }

  /** The stub of the whole conversation. The caller closes it. */
  StubDraft finish(Headers trailers) throws IOException {
    StubDraft draft = requireNonNull(heads);
    SpooledBody body = SpooledBody.clear(folder);
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(body);
    } catch (IOException e) {
      body.close();
      throw e;
    }
    List<Object> identity = new ArrayList<>(List.of(draft.answer(), Sha256.finish(content)));
    if (!trailers.isEmpty()) {
      draft.notes().put("trailers", HeaderJson.grouped(trailers));
      identity.add(
          HeaderJson.grouped(trailers.without(ResponseDraft.INCIDENTAL.asMatchPredicate())));
    }
    return draft.withAnswer(
        Sha256.ofTree(identity),
        responseWith(draft.stem() + "-" + body.hash().substring(0, 12) + ENDING),
        body);
  }

  /** Ends the writing, and may delete the files. */
  void close(boolean delete) {
    try {
      out.close();
      if (delete) {
        // The stub first, so that none is ever without its transcript.
        if (stubFile != null) {
          Files.deleteIfExists(stubFile);
        }
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(LiveTranscript.class).warn("Cannot delete {}", file, e);
    }
  }
}
